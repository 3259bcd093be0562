"""Time one benchmark job in a Python peer that is already importable.

    run.py --probe
    run.py PEER JOB DATA_DIR WORKLOAD REPEATS

The last line printed is JSON: the versions and the BLAS in use for --probe, else
{"seconds": [...]} or, with exit status 1, {"error": "..."}. The caller's environment
picks the BLAS kernel and thread count.
"""

import contextlib
import importlib
import importlib.metadata
import io
import json
import platform
import sys
import time
import warnings
from functools import partial
from pathlib import Path

MODULES = {"contrastive": "contrastive", "gcpca": "generalized_contrastive_PCA"}
WARM_UP_ROWS, WARM_UP_COLS = 100, 20


def cpca(peer, target, background, **options):
    """Return the scores; `contrastive` does not expose its loadings."""
    rows, cols = len(target) + len(background), target.shape[1]
    model = peer.CPCA()
    # On wide data the default reduction to 1,000 dimensions fails. Reducing to one
    # dimension for each row loses nothing, and avoids the cols x cols covariances.
    model.fit(target, background, preprocess_with_pca_dim=min(rows, cols))
    return model.transform(model.get_fg(), **options)


def gcpca(peer, target, background, **options):
    """Return the scores and loadings of a dense gcPCA."""
    model = peer.gcPCA(**options)
    model.fit(target, background)
    return model.Ra_scores_, model.Rb_scores_, model.loadings_


def sparse_gcpca(peer, target, background, **options):
    """Return the scores and loadings at each of the default lasso penalties."""
    model = peer.sparse_gcPCA(**options)
    model.fit(target, background)
    return model.Ra_scores_, model.Rb_scores_, model.sparse_loadings_


JOBS = {
    "contrastive": {
        "cpca-manual": partial(cpca, alpha_selection="manual", alpha_value=2.0),
        "cpca-auto": cpca,
    },
    "gcpca": {
        "gcpca-v4": partial(gcpca, method="v4"),
        "gcpca-v4.1": partial(gcpca, method="v4.1"),
        "gcpca-shuffles": partial(gcpca, method="v4", Nshuffle=20),
        "sparse-gcpca": partial(sparse_gcpca, method="v4", Nsparse=2),
    },
}


def installed_version(module):
    """Return a module's version, or None when it cannot be imported."""
    try:
        importlib.import_module(module)
        return importlib.metadata.version(module)
    except importlib.metadata.PackageNotFoundError:
        return "unknown"
    except ImportError:
        return None


def describe_blas():
    """Describe numpy's BLAS; each field is None where threadpoolctl cannot tell."""
    try:
        import numpy  # Loads the library that threadpoolctl then finds.
        from threadpoolctl import threadpool_info

        pools = threadpool_info()
    except ImportError:
        pools = []
    blas = next((pool for pool in pools if pool["user_api"] == "blas"), {})
    return {
        "library": f"{blas['internal_api']} {blas['version']}" if blas else None,
        "kernel": blas.get("architecture"),
        "threads": blas.get("num_threads"),
    }


def probe():
    """Report the interpreter, its BLAS and each peer's version."""
    return {
        "runtime": f"Python {platform.python_version()}",
        "blas": describe_blas(),
        "peers": {peer: installed_version(module) for peer, module in MODULES.items()},
    }


def read_workload(directory, name):
    """Read the target and background: row-major little-endian doubles."""
    import numpy

    cols = json.loads(Path(directory, f"{name}.json").read_text())["cols"]
    return [
        numpy.fromfile(Path(directory, f"{name}.{side}.f64"), dtype="<f8").reshape(-1, cols)
        for side in ("target", "background")
    ]


def time_job(peer, job, directory, workload, repeats):
    """Time each repeat, after a small fit that pays for lazy imports and numba's compiler."""
    if job not in JOBS.get(peer, {}):
        raise ValueError(f"peer {peer} has no job {job}")
    fit = partial(JOBS[peer][job], importlib.import_module(MODULES[peer]))
    pair = read_workload(directory, workload)
    fit(*(data[:WARM_UP_ROWS, :WARM_UP_COLS].copy() for data in pair))
    seconds = []
    for _ in range(int(repeats)):
        start = time.perf_counter()
        fit(*pair)
        seconds.append(time.perf_counter() - start)
    return {"seconds": seconds}


def main(args):
    """Run the command line, with the peers' own printing and warnings silenced."""
    warnings.simplefilter("ignore")
    with contextlib.redirect_stdout(io.StringIO()):
        if args == ["--probe"]:
            return probe()
        if len(args) == 5:
            return time_job(*args)
    raise ValueError("usage: run.py --probe | PEER JOB DATA_DIR WORKLOAD REPEATS")


if __name__ == "__main__":
    try:
        print(json.dumps(main(sys.argv[1:])))
    except Exception as error:
        print(json.dumps({"error": f"{type(error).__name__}: {error}"}))
        sys.exit(1)
