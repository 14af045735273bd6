"""The jobs of race.py that Brian 2 can do, in its standalone mode.

It has no delays for continuous states, and the lattice has too many links to list.
"""

import tempfile

import brian2
import numpy as np
from job_files import SWEPT, Array, both_ways, node_columns, order_of, run


def simulate(equations: str, sums: str, values: dict[str, Array], ends: tuple[Array, Array] | None,
             dt: float, steps: int) -> dict[str, Array]:
    """Without `ends`, all nodes are linked."""
    with tempfile.TemporaryDirectory() as folder:
        brian2.set_device("cpp_standalone", directory=folder, with_output=False)
        brian2.defaultclock.dt = dt * brian2.second
        nodes = brian2.NeuronGroup(len(next(iter(values.values()))), equations, method="euler")
        for name, column in values.items():
            setattr(nodes, name, column)
        links = brian2.Synapses(nodes, nodes, sums)
        if ends is None:
            links.connect()
        else:
            order = np.argsort(ends[1], kind="stable")  # Its sums are faster by receiver.
            links.connect(i=ends[0][order], j=ends[1][order])
        brian2.Network(nodes, links).run(steps * dt * brian2.second, namespace={})
        return {name: np.array(getattr(nodes, name)[:]) for name in values}


def kuramoto(strengths: Array, dt: float, steps: int) -> Array:
    """A copy of the network for each strength."""
    theta, omega = node_columns()
    copies = len(strengths)
    sources, targets = ((end + len(theta) * np.arange(copies)[:, None]).ravel()
                        for end in both_ways())
    return simulate("""dtheta/dt = (omega + K * pull) / second : 1
                       omega : 1 (constant)
                       K : 1 (constant)
                       pull : 1""", "pull_post = sin(theta_pre - theta_post) : 1 (summed)",
                    {"theta": np.tile(theta, copies), "omega": np.tile(omega, copies),
                     "K": np.repeat(strengths, len(theta))},
                    (sources, targets), dt, steps)["theta"].reshape(copies, -1)


def social(dt: float, steps: int) -> Array:
    return kuramoto(np.array([0.01]), dt, steps)


def sweep(dt: float, steps: int) -> Array:
    return order_of(kuramoto(SWEPT, dt, steps))


def epidemic(dt: float, steps: int) -> Array:
    return simulate("dx/dt = (0.05 * (1 - x) * heard - x) / second : 1\nheard : 1",
                    "heard_post = x_pre : 1 (summed)", {"x": node_columns()[0]}, both_ways(),
                    dt, steps)["x"]


def flock(dt: float, steps: int) -> Array:
    equations = """dx/dt = u / second : 1
                   dy/dt = v / second : 1
                   du/dt = pull_u / N / second : 1
                   dv/dt = pull_v / N / second : 1
                   pull_u : 1
                   pull_v : 1"""
    sums = """phi = 1 / sqrt(1 + (x_pre - x_post)**2 + (y_pre - y_post)**2) : 1
              pull_u_post = phi * (u_pre - u_post) : 1 (summed)
              pull_v_post = phi * (v_pre - v_post) : 1 (summed)"""
    reached = simulate(equations, sums, dict(zip("xyuv", node_columns())), None, dt, steps)
    return np.column_stack(list(reached.values()))


run(social, sweep, epidemic, flock)
