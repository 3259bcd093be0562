"""Have Dask compute all that a pipeline for counts learns from an .h5ad whose X is CSR.

    python3 dask_counts.py FILE COLUMN TARGET BACKGROUND GENES FOLDER [scheduler address]

COLUMN is a categorical column of obs, and TARGET and BACKGROUND are two of its values. It writes statistics.json and
two covariances to FOLDER, for dask-counts.mjs. Every worker must see FILE at the same path. Without an address it
starts a cluster on this machine.
"""

import json
import sys
from pathlib import Path

import dask.bag
import h5py
import numpy as np
import scipy.sparse
from distributed import Client

ROWS_PER_TASK = 5000


def read(block, path, total=None):
    """A block's target rows and background rows: counts, or given a total, logarithms of the counts scaled to it."""
    start, sides = block
    with h5py.File(path, "r") as file:
        X = file["X"]
        ends = X["indptr"][start : start + len(sides) + 1]
        stored = slice(ends[0], ends[-1])
        parts = X["data"][stored].astype("f8"), X["indices"][stored], ends - ends[0]
        rows = scipy.sparse.csr_matrix(parts, shape=(len(sides), X.attrs["shape"][1]))
    rows.sum_duplicates()
    rows.eliminate_zeros()
    if total is not None:
        rows.data = np.log1p(rows.data / np.repeat(sums_of(rows), np.diff(rows.indptr)) * total)
    return [rows[sides == side] for side in (0, 1)]


def sums_of(rows):
    return np.asarray(rows.sum(axis=1)).ravel()


def column_sums(sets):
    return np.array([[np.asarray(part.sum(axis=0)).ravel() for part in (rows, rows.power(2))] for rows in sets])


def centred_products(sets, genes, means):
    centred = [rows[:, genes].toarray() - mean[genes] for rows, mean in zip(sets, means)]
    return np.array([rows.T @ rows for rows in centred])


def main(path, column, target, background, n_genes, folder):
    with h5py.File(path, "r") as file:
        if file["X"].attrs.get("encoding-type") != "csr_matrix":
            sys.exit("X must be CSR. Convert it with scipy.sparse.csr_matrix, and write the file again.")
        values = list(file[f"obs/{column}/categories"].asstr()[:])
        codes = file[f"obs/{column}/codes"][:]
    sides = np.select([codes == values.index(target), codes == values.index(background)], [0, 1], -1)
    counts = np.array([np.sum(sides == side) for side in (0, 1)])
    starts = range(0, len(sides), ROWS_PER_TASK)
    blocks = dask.bag.from_sequence([(at, sides[at : at + ROWS_PER_TASK]) for at in starts], partition_size=1)

    # Three passes, as NormalizeTotal, TopVariance and an estimator take them.
    depths = np.concatenate(blocks.map(read, path).flatten().map(sums_of).compute())
    total = np.median(depths) or np.median(depths[depths > 0])
    logs = blocks.map(read, path, total)
    sums, squares = logs.map(column_sums).fold(np.add).compute().swapaxes(0, 1)
    means = sums / counts[:, None]
    variances = np.maximum(0, squares - sums * means) / (counts[:, None] - 1)
    genes = np.sort(np.argsort(-variances.sum(axis=0), kind="stable")[: int(n_genes)])
    products = logs.map(centred_products, genes, means).fold(np.add).compute()

    sets = [{"count": int(n), "mean": m.tolist(), "variance": v.tolist()} for n, m, v in zip(counts, means, variances)]
    statistics = {"total": float(total), "genes": genes.tolist(), "sets": sets}
    Path(folder, "statistics.json").write_text(json.dumps(statistics, allow_nan=False))
    for side in 0, 1:
        np.save(Path(folder, f"covariance{side}.npy"), products[side] / (counts[side] - 1))


if __name__ == "__main__":
    local = {"host": "127.0.0.1", "n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with Client(sys.argv[7]) if len(sys.argv) > 7 else Client(**local):
        main(*sys.argv[1:7])
