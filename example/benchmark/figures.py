"""figures.py RESULTS FIGURES: merges the latest run into results.csv, and draws the figures."""

import csv
import json
import statistics
import sys
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

Results = dict[str, dict[str, float]]

FAST, DIRECT = "#0072b2", "#d55e00"
STEPS = 200
BOOKKEEPING = {"family_index", "per_family_instance_index", "repetitions", "repetition_index",
               "threads", "iterations", "real_time", "cpu_time"}
PANELS = {
    "blocks/kuramoto": "Kuramoto",
    "blocks/desai-zwanzig": "Desai–Zwanzig",
    "blocks/bornholdt-rohlf": "Bornholdt–Rohlf",
    "blocks/cucker-smale": "Cucker–Smale",
    "birds/cucker-smale": "Cucker–Smale, bird network",
    "higher-order/kuramoto": "Higher-order Kuramoto",
}


def add_rows(results: Results, path: Path) -> None:
    if path.exists():
        for name, quantity, value in csv.reader(path.read_text().splitlines()):
            if name != "benchmark":
                results.setdefault(name, {})[quantity] = float(value)


def merge(folder: Path) -> tuple[Results, list[str]]:
    """Returns all results, and the benchmarks that failed their checks."""
    results: Results = {}
    add_rows(results, folder / "results.csv")
    failures = []
    for run in json.loads((folder / "latest.json").read_text())["benchmarks"]:
        name = run["name"].removesuffix("/iterations:1")
        if run.get("error_occurred"):
            failures.append(f"{name}: {run['error_message']}")
        results[name] = {key: value for key, value in run.items()
                         if isinstance(value, float) and key not in BOOKKEEPING}
    add_rows(results, folder / "latest.csv")  # Last: the scripts add to benchmarks of these names.
    add_means(results)
    with (folder / "results.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("benchmark", "quantity", "value")] + [
            (name, *item) for name, values in results.items() for item in values.items()])
    return results, failures


def add_means(results: Results) -> None:
    """The geometric means over the real networks, as the benchmark `real_networks`."""
    real = [values for name, values in results.items()
            if name.startswith("network/") and "erdos-renyi" not in name and values]
    if real:
        results["real_networks"] = {
            quantity: statistics.geometric_mean(values[quantity] for values in real)
            for quantity in real[0] if all(values.get(quantity, 0) > 0 for values in real)}


def draw_panel(axes: Axes, results: Results, series: str, unit: str) -> None:
    """Hollow marks are scaled up from fewer steps, and the dashed line is extrapolated."""
    runs = {int(name.rsplit("/", 1)[1]): values for name, values in results.items()
            if name.startswith(f"paper/{series}/")}
    scale = 1e-6 if unit == "bytes" else 1
    for method, label, colour in (("direct", "direct sum", DIRECT), ("cia", "cia_odeint", FAST)):
        sizes = sorted(size for size, values in runs.items() if f"{method}_{unit}" in values)
        if len(sizes) < 2:
            continue
        values = [scale * runs[size][f"{method}_{unit}"] for size in sizes]
        upper = len(sizes) // 2 - 1
        slope = np.polyfit(np.log(sizes[upper:]), np.log(values[upper:]), 1)[0]
        axes.loglog(sizes, values, color=colour, label=f"{label}, slope {slope:.2f}")
        for size, value in zip(sizes, values):
            scaled = unit == "s" and runs[size].get(f"{method}_steps", STEPS) < STEPS
            axes.plot(size, value, "o", color=colour, markerfacecolor="white" if scaled else colour)
        if method == "direct":
            axes.plot([sizes[-1], 10 * sizes[-1]], [values[-1], values[-1] * 10**slope], "--",
                      color=colour)
    axes.set(title=PANELS[series], xlabel="nodes N",
             ylabel="peak memory in MB" if unit == "bytes" else "seconds for 200 Euler steps")
    axes.grid(color="#e4e8eb")
    axes.spines[["top", "right"]].set_visible(False)
    if runs:
        low, high = axes.get_ylim()
        axes.set_ylim(low * (low / high) ** 0.08, high)  # Room for the legend.
        axes.legend(frameon=False, loc="lower right")
    else:
        axes.text(0.5, 0.5, "not measured", ha="center", transform=axes.transAxes)


def draw(results: Results, series: list[str], unit: str, path: Path) -> None:
    rows = (len(series) + 2) // 3
    figure, grid = plt.subplots(rows, 3, figsize=(12, 3.5 * rows), layout="constrained")
    for axes, name in zip(grid.flat, series):
        draw_panel(axes, results, name, unit)
    figure.savefig(path, dpi=100)


def main() -> None:
    matplotlib.use("agg")
    results, failures = merge(Path(sys.argv[1]))
    figures = Path(sys.argv[2])
    figures.mkdir(exist_ok=True)
    if any(name.startswith("paper/") for name in results):
        draw(results, list(PANELS), "s", figures / "time.png")
        draw(results, list(PANELS), "bytes", figures / "memory.png")
        draw(results, ["blocks/kuramoto", "blocks/cucker-smale", "higher-order/kuramoto"], "s",
             figures / "headline.png")
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
