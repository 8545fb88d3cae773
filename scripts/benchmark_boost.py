"""Train Dormouse's booster and LightGBM with the same settings on the same split, one thread each.

Usage: benchmark_boost.py "$DORMOUSE_DATA/mouse-cerebellar" PATH/TO/boost_benchmark
Build the latter with `cargo build -p dormouse-learn --example boost_benchmark`.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import lightgbm
import numpy as np
from numpy.typing import NDArray

STAGES = ["Wake", "NREM", "REM"]
SETTINGS = {"objective": "multiclass", "num_class": 3, "lambda_l2": 1.0, "num_threads": 1, "verbose": -1}


def rows(tables: list[Path]) -> NDArray[np.float32]:
    """Each epoch's class, then its log powers."""
    cells = np.concatenate([np.loadtxt(table, dtype=str, delimiter=",", skiprows=1) for table in tables])
    classes = [STAGES.index(stage) for stage in cells[:, 1]]
    return np.column_stack([classes, np.log(cells[:, 2:].astype(float))]).astype("<f4")


def main() -> None:
    tables = sorted(Path(sys.argv[1]).glob("mouse*.csv"))
    test = rows(tables[::5])
    training = rows([table for table in tables if table not in tables[::5]])
    print(f"{len(training)} rows of {training.shape[1] - 1} columns")

    start = time.process_time()
    model = lightgbm.train(SETTINGS, lightgbm.Dataset(training[:, 1:], training[:, 0]), 100)
    seconds = time.process_time() - start
    accuracy = np.mean(np.argmax(np.asarray(model.predict(test[:, 1:])), axis=1) == test[:, 0])
    print(f"LightGBM  {seconds:.1f} CPU s  accuracy {accuracy:.4f}")

    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "training"), Path(folder, "test")]
        training.tofile(files[0])
        test.tofile(files[1])
        command = [sys.argv[2], str(training.shape[1] - 1), *map(str, files)]
        output = subprocess.check_output(command, env={**os.environ, "RAYON_NUM_THREADS": "1"})
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"Dormouse  {usage.ru_utime + usage.ru_stime:.1f} CPU s  accuracy {float(output):.4f}")


if __name__ == "__main__":
    main()
