"""Writes the variables of a MAT file of version 7.3 as those of version 5: mat73.py FILE MOST_VALUES."""

import math
import struct
import sys
from collections.abc import Sequence
from typing import Any

import h5py  # type: ignore[import-not-found]
import numpy as np

INT8, UINT16, INT32, UINT32, DOUBLE, MATRIX = 1, 4, 5, 6, 9, 14
CELL, STRUCT, OBJECT, CHAR, SPARSE, NUMBERS = 1, 2, 3, 4, 5, 6
COMPLEX = 0x800
DEEPEST = 8

room = int(sys.argv[2])


def element(kind: int, data: bytes) -> bytes:
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def stored(kind: int, values: Any) -> bytes:
    return element(kind, np.asarray(values, {UINT16: "<u2", INT32: "<i4", DOUBLE: "<f8"}[kind]).tobytes())


def matrix(name: str, flags: int, shape: Sequence[int], *parts: bytes) -> bytes:
    head = [element(UINT32, struct.pack("<II", flags, 0)), stored(INT32, shape), element(INT8, name.encode())]
    return element(MATRIX, b"".join([*head, *parts]))


def numbers(name: str, flags: int, shape: Sequence[int], source: Any, *indices: Any) -> bytes:
    """Leaves out the values of what is too large, which is then refused only if it is needed."""
    global room
    if math.prod(shape) > room:
        return matrix(name, flags, shape)
    room -= math.prod(shape)
    values, parts = source[()], [stored(INT32, index[()]) for index in indices]
    if values.dtype.names:
        flags, parts = flags | COMPLEX, [*parts, stored(DOUBLE, values["real"])]
        values = values["imag"]
    return matrix(name, flags, shape, *parts, stored(UINT16 if flags == CHAR else DOUBLE, values))


def variable(node: Any, name: str, depth: int) -> bytes:
    kind = node.attrs.get("MATLAB_class", b"")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    if depth > DEEPEST or "MATLAB_object_decode" in node.attrs or not kind:
        return matrix(name, OBJECT, (1, 1))
    if node.attrs.get("MATLAB_empty"):
        return matrix(name, NUMBERS, (0, 0))
    if "MATLAB_sparse" in node.attrs:
        size, none = (int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1), np.zeros(0)
        return numbers(name, SPARSE, size, node.get("data", none), node.get("ir", none), node["jc"])
    if isinstance(node, h5py.Group):
        width = 1 + max((len(field.encode()) for field in node), default=0)
        names = element(INT8, b"".join(field.encode().ljust(width, b"\0") for field in node))
        fields = [variable(field, "", depth + 1) for field in node.values()]
        return matrix(name, STRUCT, (1, 1), stored(INT32, [width]), names, *fields)
    shape = (*node.shape[::-1], 1, 1)[: max(node.ndim, 2)]  # HDF5 lists MATLAB's axes backwards
    if kind == "cell":
        return matrix(name, CELL, shape, *(variable(node.file[at], "", depth + 1) for at in node[()].flat))
    return numbers(name, CHAR if kind == "char" else NUMBERS, shape, node)


with h5py.File(sys.argv[1], "r") as file:
    for label in file:
        if not label.startswith("#"):
            sys.stdout.buffer.write(variable(file[label], label, 0))
