"""Reads AnnData and Cell Ranger's HDF5. Given a file it prints the labels, and given a layer its entries."""

import base64
import json
import sys
from collections.abc import Iterator
from typing import Any, NoReturn, Optional

import h5py  # type: ignore[import-not-found]
import numpy as np

REFUSED = 3
BLOCK = 1 << 20
ENTRY = np.dtype([("cell", "<i4"), ("feature", "<i4"), ("count", "<f4")])


def refuse(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(REFUSED)


def damaged(node: Any, cause: str) -> NoReturn:
    refuse(f"{node.name[1:]} {cause}, so the file is damaged; save or download it again")


def text(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.15g}"
    return str(value)


def texts(values: Any) -> list[str]:
    return [text(value) for value in values[()].tolist()]


class Frame:
    """The columns of obs or var, in the encodings of all versions of anndata."""

    def __init__(self, node: Any) -> None:
        self.node = node
        if isinstance(node, h5py.Dataset):  # before 0.7
            self.index, *self.columns = node.dtype.names
        else:
            self.index = text(node.attrs.get("_index", "_index"))
            order = texts(np.atleast_1d(node.attrs.get("column-order", [])))
            self.columns = [name for name in order if name in node]

    def factor(self, name: str) -> tuple[list[str], Any]:
        """Returns the labels, of which the first is empty, and each row's."""
        column, old = self.node[name], self.node.file.get(f"uns/{name}_categories")
        if isinstance(column, h5py.Group) and "codes" in column:
            levels, codes = self.plain(column["categories"]), column["codes"][()]
        elif isinstance(column, h5py.Dataset) and "categories" in column.attrs:
            levels, codes = texts(column.file[column.attrs["categories"]]), column[()]
        elif isinstance(column, np.ndarray) and old is not None:
            levels, codes = texts(old), column
        else:
            places: dict[str, int] = {}
            codes = np.array([places.setdefault(label, len(places)) for label in self.plain(column)], int)
            levels = list(places)
        if len(codes) and not -1 <= codes.min() <= codes.max() < len(levels):
            damaged(self.node, f"has a code without a category in its column {name}")
        return ["", *levels], codes.astype("<i4") + 1

    @staticmethod
    def plain(column: Any) -> list[str]:
        if isinstance(column, h5py.Group):  # nullable
            return ["" if gap else label for label, gap in zip(texts(column["values"]), column["mask"][()])]
        return texts(column)

    def labels(self, *names: str) -> Optional[list[str]]:
        """Returns the first of these columns that there is."""
        for name in names:
            if name == self.index or name in self.columns:
                levels, codes = self.factor(name)
                return [levels[code] for code in codes.tolist()]
        return None

    def may_label(self, name: str) -> bool:
        """Leaves out measurements, such as the share of mitochondrial counts."""
        column = self.node[name]
        if isinstance(column, h5py.Group):
            return "codes" in column or "mask" in column
        if column.ndim != 1 or column.dtype.kind != "f":
            return bool(column.ndim == 1)
        values = column[()]
        return bool(np.all(np.isnan(values) | (values == np.floor(values))))


def blocks(matrix: Any) -> Iterator[tuple[Any, Any, Any]]:
    """Yields cells, features and values."""
    if isinstance(matrix, h5py.Dataset):
        height, width = matrix.chunks or (1, matrix.shape[1])  # whole chunks, so that each is unpacked once
        width = min(matrix.shape[1], width * max(BLOCK // (height * width), 1))
        height *= max(BLOCK // (height * width), 1)
        for top in range(0, matrix.shape[0], height):
            for left in range(0, matrix.shape[1], width):
                values = matrix[top : top + height, left : left + width]
                cells, features = np.nonzero(values)
                yield cells + top, features + left, values[cells, features]
        return
    starts, indices, data = matrix["indptr"][()].astype(np.int64), matrix["indices"], matrix["data"]
    by_feature = text(matrix.attrs.get("encoding-type", matrix.attrs.get("h5sparse_format"))).startswith(
        "csc"
    )
    is_whole = len(starts) == shape_of(matrix)[by_feature] + 1 and starts[-1] == len(data) == len(indices)
    if not is_whole or starts[0] != 0 or np.any(np.diff(starts) < 0):
        damaged(matrix, "has an indptr that does not fit its entries")
    for start in range(0, len(data), BLOCK):
        end = min(start + BLOCK, len(data))
        first, last = np.searchsorted(starts, [start, end - 1], side="right") - 1
        outer = np.repeat(np.arange(first, last + 1), np.diff(starts[first : last + 2].clip(start, end)))
        inner = indices[start:end]
        yield (inner, outer, data[start:end]) if by_feature else (outer, inner, data[start:end])


def shape_of(matrix: Any) -> tuple[int, ...]:
    """Returns the numbers of cells and features."""
    if isinstance(matrix, h5py.Dataset):
        return tuple(matrix.shape)
    if "shape" in matrix:  # Cell Ranger's
        return tuple(matrix["shape"][()].tolist()[::-1])
    return tuple(np.asarray(matrix.attrs.get("shape", matrix.attrs.get("h5sparse_shape"))).tolist())


def layer(matrix: Any, cells: int, names: Any, ids: Any, kinds: Any) -> dict[str, Any]:
    if shape_of(matrix) != (cells, len(names)) or any(len(x) != len(names) for x in (ids, kinds) if x):
        damaged(matrix, f"has the shape {shape_of(matrix)} for {cells} cells and {len(names)} features")
    if not cells or not names:
        refuse(f"{matrix.name[1:]} is empty; save the counts in it")
    values = next((values for _, _, values in blocks(matrix) if len(values)), np.zeros(0)).astype(float)
    strays = values[(values < 0) | (values != np.floor(values))]
    stray = f"{strays[0]:.6g}" if len(strays) else ""
    stored = int((matrix["data"] if isinstance(matrix, h5py.Group) else matrix).size)
    name = matrix.name[1:]
    return {"Name": name, "Names": names, "IDs": ids, "Kinds": kinds, "Stray": stray, "Stored": stored}


def features_of(node: Any) -> tuple[Any, Any, Any]:
    var = Frame(node)
    index = var.labels(var.index)
    symbols = var.labels("gene_symbols", "gene_symbol", "gene_name", "gene_names", "feature_name", "symbol")
    ids = var.labels("gene_ids", "gene_id", "ensembl_id")
    kinds = var.labels("feature_types", "feature_type") or []
    is_ranger = any(kind.endswith(("Expression", "Capture")) for kind in kinds)  # others list biotypes there
    return symbols or index, ids or (index if symbols else None), kinds if is_ranger else None


def describe_anndata(file: Any) -> dict[str, Any]:
    obs = Frame(file["obs"])
    barcodes, annotations = obs.labels(obs.index) or [], []
    for name in filter(obs.may_label, obs.columns):
        levels, codes = obs.factor(name)
        if len(codes) != len(barcodes):
            damaged(obs.node, f"has {len(codes)} labels in its column {name}, for {len(barcodes)} cells")
        annotations.append({"Name": name, "Levels": levels, "Codes": base64.b64encode(codes).decode()})
    places = [("X", "var"), ("raw/X", "raw/var"), ("raw.X", "raw.var")]
    places += [(f"layers/{name}", "var") for name in file.get("layers", [])]
    places = [(x, var) for x, var in places if x in file and getattr(file[x], "shape", ()) is not None]
    if not places:
        refuse("it has no X and no layer; save the counts in it")
    layers = [layer(file[x], len(barcodes), *features_of(file[var])) for x, var in places]
    return {"Barcodes": barcodes, "Layers": layers, "Annotations": annotations}


def describe(file: Any) -> dict[str, Any]:
    if "obs" in file and "var" in file:
        return describe_anndata(file)
    if "matrix/features" not in file:
        refuse("this HDF5 file lacks the obs and var of AnnData, and Cell Ranger's matrix; save it as .h5ad")
    barcodes = texts(file["matrix/barcodes"])
    features = [texts(file["matrix/features"][name]) for name in ("name", "id", "feature_type")]
    return {"Barcodes": barcodes, "Layers": [layer(file["matrix"], len(barcodes), *features)]}


def main(path: str, name: str = "") -> None:
    with h5py.File(path, "r") as file:
        if not name:
            sys.stdout.write(json.dumps(describe(file)))
            return
        for cells, features, values in blocks(file[name]):
            entries = np.empty(len(values), ENTRY)
            entries["cell"], entries["feature"], entries["count"] = cells, features, values
            sys.stdout.buffer.write(entries.tobytes())


main(*sys.argv[1:])
