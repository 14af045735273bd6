"""The jobs of race.py for which graph-tool has a model."""

import numpy as np
from graph_tool import Graph
from graph_tool.dynamics import KuramotoState
from job_files import SWEPT, Array, edges, node_columns, order_of, run


def kuramoto(strengths: Array, dt: float, steps: int) -> Array:
    theta, omega = node_columns()
    graph = Graph(directed=False)
    graph.add_edge_list(edges())
    ends = []
    for strength in strengths:
        state = KuramotoState(graph, omega=graph.new_vp("double", omega), w=float(strength),
                              s=graph.new_vp("double", theta))
        phases = state.get_state().a
        for _ in range(steps):
            phases += dt * state.get_diff(0)
        ends.append(np.array(phases))
    return np.array(ends)


def social(dt: float, steps: int) -> Array:
    return kuramoto(np.array([0.01]), dt, steps)


def sweep(dt: float, steps: int) -> Array:
    return order_of(kuramoto(SWEPT, dt, steps))


run(social, sweep)
