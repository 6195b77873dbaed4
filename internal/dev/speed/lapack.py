"""Times p Cholesky factorisations of a problem's W = inv(G'G) by OpenBLAS, and prints JSON.

Arguments: dpstrf|dpotrf FILE HEADER_BYTES REPLICATES NODES
"""

from __future__ import annotations

import ctypes
import json
import sys
import time
from ctypes import byref, c_double, c_int
from pathlib import Path

import scipy_openblas32  # type: ignore[import-not-found]

TRIAL_CALLS = 10


class Factoriser:
    """One triangle of W, and a copy of it to overwrite."""

    def __init__(self, library: ctypes.CDLL, triangle: bytes, stack: bytes, nodes: int) -> None:
        self.library, self.triangle, self.order = library, triangle, c_int(nodes)
        self.w, self.copy = (c_double * nodes**2)(), (c_double * nodes**2)()
        self.pivots, self.work = (c_int * nodes)(), (c_double * (2 * nodes))()
        # Fortran sees the rows of the stacked replicates as columns.
        n, height = byref(self.order), byref(c_int(len(stack) // 8 // nodes))
        one, zero = byref(c_double(1)), byref(c_double(0))
        library.scipy_dsyrk_(triangle, b"N", n, height, one, stack, n, zero, self.w, n)
        self.call("dpotrf", self.w)
        self.call("dpotri", self.w)

    def call(self, routine: str, matrix: ctypes.Array[c_double]) -> None:
        n, status = byref(self.order), c_int()
        pivoting = (
            (self.pivots, byref(c_int()), byref(c_double(-1)), self.work) if routine == "dpstrf" else ()
        )
        getattr(self.library, f"scipy_{routine}_")(self.triangle, n, matrix, n, *pivoting, byref(status))
        if status.value != 0:
            sys.exit(f"{routine} stopped early, with status {status.value}")

    def seconds(self, routine: str, calls: int) -> float:
        """Returns the processor time of the calls, without that of copying W."""
        total = 0.0
        for _ in range(calls):
            ctypes.memmove(self.copy, self.w, ctypes.sizeof(self.w))
            start = time.process_time()
            self.call(routine, self.copy)
            total += time.process_time() - start
        return total


def main() -> None:
    routine, file = sys.argv[1:3]
    header_bytes, _, nodes = map(int, sys.argv[3:])
    library = ctypes.CDLL(str(Path(scipy_openblas32.get_lib_dir()) / "libscipy_openblas.so"))
    stack = Path(file).read_bytes()[header_bytes:]
    both = [Factoriser(library, triangle, stack, nodes) for triangle in (b"L", b"U")]
    faster = min(both, key=lambda f: min(f.seconds(routine, 1) for _ in range(TRIAL_CALLS)))
    library.scipy_openblas_get_config.restype = library.scipy_openblas_get_corename.restype = ctypes.c_char_p
    release = " ".join(library.scipy_openblas_get_config().decode().split()[:2])
    version = f"{release} with its {library.scipy_openblas_get_corename().decode()} kernels"
    print(json.dumps({"CPU": faster.seconds(routine, nodes), "Version": version}))


if __name__ == "__main__":
    main()
