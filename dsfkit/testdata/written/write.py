"""Writes the files beside it with NumPy, SciPy, pandas and openpyxl. All are simulated."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
from scipy import io, signal, sparse

NAMES = ["TP53", "MDM2", "ATM"]
G = np.arange(18.0).reshape(2, 3, 3) / 8 + 4 * np.eye(3)
CONTROL = np.array([10.0, 20.0, 30.0])
OMEGA = np.array([0.0, 0.5, 2.0, 3.0])
HERE = Path(__file__).parent


def arrays():
    names = np.array(NAMES, dtype=object)
    np.savez(HERE / "named.npz", G=G, names=NAMES)
    np.savez_compressed(HERE / "fortran.npz", G=np.asfortranarray(G), nodes=NAMES, notes=[1, 2])
    np.savez(HERE / "levels.npz", G=G + CONTROL[:, None], control=CONTROL, names=NAMES)
    io.savemat(HERE / "stacked.mat", {"G": np.moveaxis(G, 0, -1), "names": names})
    io.savemat(
        HERE / "numbered.mat", {"G1": G[0], "G2": G[1].astype("f4"), "genes": NAMES}, do_compression=True
    )
    design = np.hstack([-np.eye(3), 2 * np.eye(3)])
    spider = {"Y": np.hstack([-G[0], 2 * G[1]]), "P": sparse.csc_matrix(design), "names": names}
    io.savemat(HERE / "spider.mat", {"dataset": spider}, do_compression=True)
    plain = {"Y": spider["Y"].tolist(), "P": design.tolist(), "names": NAMES}
    (HERE / "spider.json").write_text(json.dumps({"obj_data": plain}))
    spectra = G / (1 + 1j * OMEGA[:, None, None, None])
    np.savez(HERE / "complex.npz", G=spectra, omega=OMEGA, names=NAMES)
    matlab = {"G": spectra.transpose(2, 3, 0, 1), "w": OMEGA, "names": names}
    io.savemat(HERE / "complex.mat", matlab, do_compression=True)
    rows = [(NAMES[j], NAMES[i], k + 1, OMEGA[f], z) for (f, k, i, j), z in np.ndenumerate(spectra)]
    pd.DataFrame(rows, columns=["perturbed", "measured", "replicate", "omega", "value"]).to_csv(
        HERE / "complex.csv"
    )


def tables():
    sheets = [pd.DataFrame(g, NAMES, ["si" + name for name in NAMES]) for g in G]
    wide = pd.concat(sheets, axis=1, keys=["rep1", "rep2"]).swaplevel(axis=1)
    wide.to_csv(HERE / "two_header_rows.csv")
    pd.concat(sheets, axis=1).T.to_csv(HERE / "turned.tsv", sep="\t")
    pd.concat(sheets, axis=1).to_csv(HERE / "german.csv", sep=";", decimal=",", encoding="utf-16")
    rows = [(NAMES[j], NAMES[i], k + 1, x) for (k, i, j), x in np.ndenumerate(G)]
    pd.DataFrame(rows, columns=["knockdown", "gene", "rep", "log2FC"]).to_csv(HERE / "long.csv")
    wide.to_excel(HERE / "merged_cells.xlsx")
    with pd.ExcelWriter(HERE / "plates.xlsx") as book:
        pd.DataFrame({"about": ["Simulated plates"]}).to_excel(book, sheet_name="notes", index=False)
        for k, sheet in enumerate(sheets):
            levels = sheet.add(CONTROL, axis=0).assign(WT=CONTROL)
            levels.iloc[::-1, ::-1].iloc[::-1].to_excel(
                book, sheet_name=f"plate {k + 1}", startrow=2, startcol=1
            )
    book = openpyxl.load_workbook(HERE / "plates.xlsx")
    for sheet in book.worksheets[1:]:
        sheet["A1"] = "Levels after 48 h"
        for row in sheet.iter_rows():
            for cell in row:
                cell.number_format = "0"
    book.save(HERE / "plates.xlsx")


def system():
    rng = np.random.default_rng(1)
    a = rng.normal(size=(5, 5)) - np.diag([3, 4, 5, 3, 40])
    b, c, d = rng.normal(size=(5, 3)), np.eye(3, 5), np.zeros((3, 3))
    times, points = np.linspace(0, 3, 7), np.array([0, 2j, 0.3 + 1j])
    steps = [signal.step((a, b[:, [j]], c, d[:, [j]]), T=times)[1] for j in range(3)]
    ratios = [signal.ss2tf(a, b, c, d, input=j) for j in range(3)]
    g = np.array(
        [[[np.polyval(n[i], s) / np.polyval(m, s) for n, m in ratios] for i in range(3)] for s in points]
    )
    io.savemat(HERE / "system.mat", {"A": a, "B": b, "C": c, "D": d})
    answers = {"times": times, "steps": np.stack(steps, axis=-1), "re": g.real, "im": g.imag}
    (HERE / "system_answers.json").write_text(json.dumps({key: x.tolist() for key, x in answers.items()}))


arrays()
tables()
system()
