"""peers.py CIA_BENCHMARK: SciPy, graph-tool, igraph and Brian 2 on the same work, if installed.

Prints rows `benchmark,quantity,value`. The packages are python3-scipy, python3-graph-tool,
python3-igraph and python3-brian.
"""

import gzip
import json
import os
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np

Array = np.ndarray


def median_seconds(work: Callable[[], object]) -> float:
    work()
    return statistics.median(timeit.repeat(work, number=1, repeat=5))


def our_results(name: str, **environment: str) -> dict[str, float]:
    done = subprocess.run([sys.argv[1], f"--benchmark_filter={name}", "--benchmark_format=json"],
                          env=os.environ | environment, check=True, capture_output=True)
    return json.loads(done.stdout)["benchmarks"][0]


def scipy_kuramoto(links: Array, theta: Array, omega: Array) -> Callable[[], Array]:
    from scipy.sparse import csr_array

    size = len(theta)
    matrix = csr_array((np.full(len(links), 1 / size), (links[:, 1], links[:, 0])), (size, size))

    def derivative() -> Array:
        features = np.column_stack((np.sin(theta), np.cos(theta)))
        sums = matrix @ features
        return omega + sums[:, 0] * features[:, 1] - sums[:, 1] * features[:, 0]

    return derivative


def graph_tool_kuramoto(links: Array, theta: Array, omega: Array) -> Callable[[], Array]:
    from graph_tool import Graph
    from graph_tool.dynamics import KuramotoState

    graph = Graph(directed=False)
    graph.add_edge_list(links[links[:, 0] < links[:, 1]])
    state = KuramotoState(graph, omega=graph.new_vp("double", omega), w=1 / len(theta),
                          s=graph.new_vp("double", theta))
    return lambda: state.get_diff(0)


def compare_kuramoto() -> None:
    with tempfile.TemporaryDirectory() as folder:
        ours = our_results("kuramoto/export", CIA_ODEINT_EXPORT=folder)["seconds"]
        links = np.fromfile(Path(folder) / "links", np.int32).reshape(-1, 2)
        theta, omega, expected = np.fromfile(Path(folder) / "values").reshape(3, -1)
    for name, make in (("scipy", scipy_kuramoto), ("graph_tool", graph_tool_kuramoto)):
        try:
            derivative = make(links, theta, omega)
        except ImportError as error:
            print(f"{name} is left out: {error}", file=sys.stderr)
            continue
        np.testing.assert_allclose(derivative(), expected, rtol=0, atol=1e-12)
        print(f"kuramoto/peers/10000,gain_{name},{median_seconds(derivative) / ours}")


def compare_lattice() -> None:
    """The convolution alone, of both features as one complex array: SciPy's fastest way."""
    try:
        from scipy import fft
    except ImportError as error:
        print(f"SciPy is left out: {error}", file=sys.stderr)
        return
    side, sampled = 1000, 123456
    steps = np.minimum(np.arange(side), side - np.arange(side))
    kernel = 1 / (1 + np.hypot(steps[:, None], steps))
    kernel[0, 0] = 0
    spectrum = fft.fft2(kernel).real.copy()
    points = np.exp(1j * (np.arange(side**2) ** 2 % 1009)).reshape(side, side)

    def convolve() -> Array:
        waves = fft.fft2(points)
        waves *= spectrum
        return fft.ifft2(waves, overwrite_x=True)

    ours = our_results("lattice/periodic")
    np.testing.assert_allclose((convolve() / points).imag.flat[sampled] / side**2, ours["sample"],
                               rtol=1e-9)
    print(f"lattice/periodic,time_over_scipy,{ours['seconds'] / median_seconds(convolve)}")


def compare_partitioner(path: Path) -> None:
    try:
        from igraph import Graph
    except ImportError as error:
        print(f"igraph is left out: {error}", file=sys.stderr)
        return
    with gzip.open(path, "rt") as file:
        _, ends = np.unique(np.loadtxt(file, dtype=int), return_inverse=True)
    graph = Graph(ends.reshape(-1, 2).tolist()).simplify()
    theirs = median_seconds(lambda: graph.community_leiden("CPM", None, 0.5, n_iterations=10))
    ours = our_results(f"network/{path.name}")["partition_s"]
    print(f"network/{path.name},gain_igraph,{theirs / ours}")


def compare_brian(path: Path) -> None:
    """Euler steps of Kuramoto in the standalone mode, timed by Brian after it has compiled."""
    try:
        import brian2
    except ImportError as error:
        print(f"Brian is left out: {error}", file=sys.stderr)
        return
    weights = np.loadtxt(path, delimiter=",")
    size, steps, step = len(weights), 2000, 0.01
    random = np.random.default_rng(1)
    theta, omega = random.uniform(0, 2 * np.pi, size), random.normal(0, 0.01, size)
    with tempfile.TemporaryDirectory() as folder:
        brian2.set_device("cpp_standalone", directory=folder, with_output=False)
        brian2.defaultclock.dt = step * brian2.second
        nodes = brian2.NeuronGroup(size, """dtheta/dt = (omega + pull / N) / second : 1
                                            omega : 1 (constant)
                                            pull : 1""", method="euler")
        nodes.theta, nodes.omega = theta, omega
        links = brian2.Synapses(nodes, nodes, """w : 1 (constant)
                                pull_post = w * sin(theta_pre - theta_post) : 1 (summed)""")
        targets, sources = weights.nonzero()
        links.connect(i=sources, j=targets)
        links.w = weights[targets, sources]
        brian2.Network(nodes, links).run(steps * step * brian2.second, namespace={})
        theirs = brian2.device._last_run_time / steps
        reached = np.array(nodes.theta[:])
    for _ in range(steps):
        points = np.exp(1j * theta)
        theta = theta + step * (omega + (weights @ points / points).imag / size)
    np.testing.assert_allclose(reached, theta, rtol=0, atol=1e-9)
    print(f"own/euler,gain_brian,{theirs / our_results('own/euler')['seconds']}")


if __name__ == "__main__":
    compare_kuramoto()
    compare_lattice()
    networks = Path(os.environ.get("CIA_ODEINT_NETWORKS", ""))
    for compare, name in ((compare_partitioner, "ca-HepPh.txt.gz"),
                          (compare_brian, "schaefer_400_mean_connectivity_matrix.csv")):
        if (networks / name).exists():
            compare(networks / name)
