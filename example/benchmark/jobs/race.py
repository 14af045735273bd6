"""race.py BUILD [JOB]...: whole jobs, from the files to the result, by cia_sim and by others.

Every contestant is a process on one thread that takes the same Euler steps, and its result is
checked against cia_sim's. Prints rows `benchmark,quantity,value`, with the seconds of each.
"""

import importlib.util
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

NETWORKS = Path(os.environ.get("CIA_ODEINT_NETWORKS", "")).resolve()
ONE_THREAD = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def write_nodes(folder: Path, size: int, first: int = 0, **ranges: tuple[float, float]) -> None:
    random = np.random.default_rng(1)
    columns = [np.arange(size) + first] + [random.uniform(*ends, size) for ends in ranges.values()]
    np.savetxt(folder / "nodes.csv", np.column_stack(columns), ["%d"] + ["%.9f"] * len(ranges), ",",
               header=",".join(["node", *ranges]), comments="")


def write_edges(folder: Path, ends: np.ndarray) -> int:
    """Each edge once, between nodes that count from 0. Returns the number of nodes."""
    labels, numbers = np.unique(ends[ends[:, 0] != ends[:, 1]], return_inverse=True)
    np.savetxt(folder / "network", np.unique(np.sort(numbers.reshape(-1, 2)), axis=0), "%d")
    return len(labels)


def oscillators_on(name: str) -> Callable[[Path], None]:
    def write(folder: Path) -> None:
        size = write_edges(folder, np.loadtxt(NETWORKS / name, int, usecols=(0, 1)))
        write_nodes(folder, size, theta=(0, 6.28), omega=(-0.2, 0.2))

    return write


def write_epidemic(folder: Path) -> None:
    """Chung and Lu's graph of about 1e6 nodes, with degrees whose tail has the exponent 3."""
    random = np.random.default_rng(1)
    ends = random.permutation(10**6)[(10**6 * random.random((5 * 10**6, 2))**2).astype(int)]
    write_nodes(folder, write_edges(folder, ends), x=(0, 0.01))


def write_connectome(folder: Path) -> None:
    for name, source in (("network", "weights"), ("lengths", "distances")):
        matrix = np.loadtxt(NETWORKS / f"gavg_SC_{source}.txt.gz")
        np.savetxt(folder / name, matrix, "%.9g")
    write_nodes(folder, len(matrix), 1, x=(-0.5, 0.5), y=(-0.5, 0.5))


@dataclass
class Job:
    write: Callable[[Path], None]
    arguments: str
    dt: float
    steps: int
    peers: str
    tolerance: float = 1e-8


def flock_of(birds: int, steps: int, peers: str) -> Job:
    return Job(lambda folder: write_nodes(folder, birds, s1=(-5, 5), s2=(-5, 5), v1=(-1, 1),
                                          v2=(-1, 1)),
               f"cucker-smale --complete {birds} --set K=1 beta=0.5", 0.05, steps, peers, 1e-5)


JOBS = {
    "social": Job(oscillators_on("facebook_combined.txt.gz"),
                  "kuramoto --network network --set K=0.01 normalisation=none",
                  0.0125, 1600, "scipy graph_tool brian2"),
    "epidemic": Job(write_epidemic, "sis --network network --set beta=0.05",
                    0.01, 400, "scipy brian2"),
    "connectome": Job(write_connectome,
                      "hopf-connectome --network network --lengths lengths --delays rounded",
                      0.1, 10000, "scipy"),
    "chimera": Job(lambda folder: write_nodes(folder, 256**2, theta=(0, 6.28), omega=(0, 0)),
                   "kuramoto --lattice 256x256 --kernel 'exp(-r / 8)' "
                   "--set alpha=0.6 normalisation=in-strength", 0.05, 1000, "scipy"),
    "flock/4000": flock_of(4000, 200, "scipy brian2"),
    "flock/40000": flock_of(40000, 10, "scipy"),
    "sweep": Job(oscillators_on("aves-wildbird-network.edges"),
                 "kuramoto --network network --set normalisation=none --sweep K=0:0.0315:64 "
                 "--every 50", 0.025, 2000, "scipy graph_tool brian2"),
}


def seconds_of(command: list[str], folder: Path) -> float:
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, env=ONE_THREAD, check=True, capture_output=True)
    return time.perf_counter() - start


def race(name: str, job: Job, build: Path, folder: Path) -> None:
    task = [name.split("/")[0], str(job.dt), str(job.steps)]
    commands = {"cia_sim": [str(build / "cia_sim"), "run", *shlex.split(job.arguments), "--nodes",
                            "nodes.csv", "--stepper", "euler", "--dt", str(job.dt), "--t-end",
                            str(job.dt * job.steps), "--out", "out"],
                "by_hand": [str(build / "cia_benchmark_by_hand"), *task]}
    for peer in job.peers.split():
        if importlib.util.find_spec(peer) is None:
            print(f"{peer} is left out: it is not installed", file=sys.stderr)
            continue
        script = Path(__file__).resolve().with_name(f"with_{peer.removesuffix('2')}.py")
        commands[peer] = [sys.executable, "-B", str(script), *task]
    times: dict[str, list[float]] = {who: [] for who in commands}
    for _ in range(5):
        for who, command in commands.items():
            if sum(times[who]) > 10:
                continue
            times[who].append(seconds_of(command, folder))
            if len(times[who]) > 1:
                continue
            if who == "cia_sim":
                path = folder / "out" / ("sweep.csv" if name == "sweep" else "final.csv")
                table = np.loadtxt(path, delimiter=",", skiprows=1)
                ours = table[:, 1] if name == "sweep" else table[:, 1:].ravel()
            else:
                np.testing.assert_allclose(np.loadtxt(folder / "result"), ours, rtol=0,
                                           atol=job.tolerance, err_msg=f"{name} by {who}")
                (folder / "result").unlink()
    for who, seconds in times.items():
        print(f"jobs/{name},seconds_{who},{statistics.median(seconds)}", flush=True)


def main() -> None:
    for name in sys.argv[2:] or JOBS:
        with tempfile.TemporaryDirectory() as folder:
            try:
                JOBS[name].write(Path(folder))
            except OSError as error:
                print(f"the job {name} is left out: {error}", file=sys.stderr)
                continue
            race(name, JOBS[name], Path(sys.argv[1]).resolve(), Path(folder))


if __name__ == "__main__":
    main()
