"""Writes a simulated screen in each HDF5 layout, and a MAT file of version 7.3: write_hdf5.py FOLDER."""

import os
import sys
from pathlib import Path

import h5py
import numpy as np

os.chdir(sys.argv[1])
TEXT = h5py.string_dtype()
genes = [line.split("\t")[1] for line in Path("features.tsv").read_text().splitlines()]
barcodes = Path("barcodes.tsv").read_text().split()
guides = [line.split(",")[2] for line in Path("protospacer_calls_per_cell.csv").read_text().split()[1:]]
levels, codes = np.unique(guides, return_inverse=True)
entries = np.loadtxt("matrix.mtx", int, skiprows=3)
counts = np.zeros((len(barcodes), len(genes)), "f4")
counts[entries[:, 1] - 1, entries[:, 0] - 1] = entries[:, 2]


def put(group, name, labels):
    return group.create_dataset(name, data=[str(label) for label in labels], dtype=TEXT)


def sparse(file, name, values, kind="csr"):
    group, lines = file.create_group(name), values if kind == "csr" else values.T
    group.attrs.update({"encoding-type": f"{kind}_matrix", "shape": values.shape})
    group["data"], group["indices"] = lines[lines != 0], np.nonzero(lines)[1]
    group["indptr"] = np.r_[0, np.cumsum((lines != 0).sum(axis=1))]
    return group


def frame(file, name, index, columns=()):
    group = file.create_group(name)
    group.attrs.update({"_index": "_index", "column-order": np.array(columns, TEXT)})
    put(group, "_index", index)
    return group


def anndata(name, encoding="categorical"):
    file = h5py.File(name + ".h5ad", "w")
    frame(file, "var", genes)
    obs = frame(file, "obs", barcodes, ["guide", "share"])
    obs["share"] = np.linspace(0, 1, len(barcodes))
    if encoding == "categorical":
        obs["guide/codes"] = codes.astype("i1")
        put(obs, "guide/categories", levels)
    elif encoding == "referenced":
        obs["guide"] = codes
        obs["guide"].attrs["categories"] = put(obs, "__categories/guide", levels).ref
    elif encoding == "nullable":
        obs["guide/mask"] = np.zeros(len(guides), bool)
        put(obs, "guide/values", guides)
    else:
        put(obs, "guide", guides)
    return file


with anndata("csr") as f:
    sparse(f, "X", counts)
with anndata("csc_layer", "referenced") as f:
    sparse(f, "X", np.log1p(counts))
    sparse(f, "layers/counts", counts, "csc")
with anndata("dense_raw", "nullable") as f:
    f["X"] = np.log1p(counts)
    f.create_dataset("raw/X", data=counts.astype("u2"), chunks=(100, 7), compression="gzip")
    frame(f, "raw/var", genes)
with anndata("normalised", "plain") as f:
    f["X"], f["layers/mine"] = np.log1p(counts), counts
with anndata("outside") as f:
    sparse(f, "X", counts)["indices"][-1] = len(genes)
with h5py.File("compound.h5ad", "w") as f:
    f["X"], f["var"] = counts, np.array([(gene,) for gene in genes], [("index", "S9")])
    f["obs"] = np.array(list(zip(barcodes, codes)), [("index", "S20"), ("guide", "i1")])
    put(f, "uns/guide_categories", levels)
with h5py.File("ranger.h5", "w") as f:
    matrix = sparse(f, "matrix", counts.astype("i4"))
    matrix.attrs.clear()
    matrix["shape"] = counts.shape[::-1]
    put(matrix, "barcodes", barcodes)
    for field, cells in {
        "name": genes,
        "id": genes,
        "feature_type": ["Gene Expression"] * len(genes),
    }.items():
        put(matrix, "features/" + field, cells)


def variable(node, kind):
    node.attrs["MATLAB_class"] = np.bytes_(kind)
    return node


with h5py.File("responses.mat", "w", userblock_size=512) as f:
    study = variable(f.create_group("study"), "struct")
    variable(study.create_dataset("G", data=np.array([[1, 2], [0, 3.5]]).T), "double")
    names = [f.create_dataset("#refs#/" + n, data=[[ord(c)] for c in n], dtype="u2") for n in ("Raf", "Mék")]
    references = [[variable(name, "char").ref for name in names]]
    variable(study.create_dataset("names", data=references, dtype=h5py.ref_dtype), "cell")
    variable(f.create_dataset("vast", shape=(1 << 15, 1 << 15), dtype="f8", chunks=True), "double")
    thin = variable(f.create_group("thin"), "double")
    thin.attrs["MATLAB_sparse"] = 2
    thin["data"], thin["ir"], thin["jc"] = [4.0, 5.0, 6.0], [0, 1, 1], [0, 2, 3]
with open("responses.mat", "r+b") as f:
    f.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
