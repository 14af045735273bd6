"""What the Python contestants share. Each is called as `PROGRAM JOB DT STEPS` in a job's folder."""

import sys
from collections.abc import Callable

import numpy as np

Array = np.ndarray
Job = Callable[[float, int], Array]

SWEPT = 0.0005 * np.arange(64)


def node_columns() -> Array:
    return np.loadtxt("nodes.csv", delimiter=",", skiprows=1)[:, 1:].T.copy()


def edges() -> Array:
    """Each once."""
    return np.loadtxt("network", dtype=np.int32)


def both_ways() -> tuple[Array, Array]:
    one, other = edges().T
    return np.concatenate((one, other)), np.concatenate((other, one))


def order_of(theta: Array) -> Array:
    """Of each row."""
    return np.abs(np.exp(1j * theta).mean(axis=-1))


def run(*jobs: Job) -> None:
    job = next(one for one in jobs if one.__name__ == sys.argv[1])
    job(float(sys.argv[2]), int(sys.argv[3])).tofile("result", sep="\n")
