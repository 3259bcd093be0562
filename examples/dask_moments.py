"""Compute a data set's moments with Dask, and print them as JSON for fitMoments.

    python3 dask_moments.py 'target-*.csv' [scheduler address] > target.json

Without an address it starts a cluster on this machine.
"""

import json
import sys

import dask
import dask.array as da
import dask.dataframe as dd
from distributed import Client

if __name__ == "__main__":
    local = {"host": "127.0.0.1", "n_workers": 2, "dashboard_address": None}
    with Client(sys.argv[2]) if len(sys.argv) > 2 else Client(**local):
        frame = dd.read_csv(sys.argv[1], dtype="float64", float_precision="round_trip")
        rows = frame.to_dask_array(lengths=True)
        # da.cov centres first, so it stays accurate under large means.
        mean, covariance = dask.compute(rows.mean(axis=0), da.cov(rows, rowvar=False))
    moments = {"count": len(rows), "columns": list(frame.columns), "mean": mean.tolist(), "covariance": covariance.tolist()}
    json.dump(moments, sys.stdout, allow_nan=False)
