"""writers.py CIA_SIM: one directed, weighted graph, as other libraries write it.

Each file must give the graph's derivative, at once or with options that cia_sim itself names.
"""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

try:
    import igraph
    import networkx as nx
    import numpy as np
    import pandas as pd
    from scipy import io, sparse
except ImportError as error:
    print(f"skipped: {error}")
    sys.exit(0)

SIZE = 7
random = np.random.default_rng(3)
SENT = random.integers(1, 40, (SIZE, SIZE)) / 8 * (random.random((SIZE, SIZE)) < 0.45)
np.fill_diagonal(SENT, 0)
NAMES = [str(node + 1) for node in range(SIZE)]
FRAME = pd.DataFrame(SENT, NAMES, NAMES)
GRAPH = nx.from_pandas_adjacency(FRAME, nx.DiGraph)
OTHER = igraph.Graph.Weighted_Adjacency(SENT.tolist())
OTHER.vs["name"] = NAMES

WRITERS = {
    "numpy.txt": lambda path: np.savetxt(path, SENT),
    "numpy.npy": lambda path: np.save(path, SENT),
    "fortran.npy": lambda path: np.save(path, np.asfortranarray(SENT, ">f4")),
    "numpy.npz": lambda path: np.savez_compressed(path, a=SENT, names=NAMES),
    "dense.mat": lambda path: io.savemat(path, {"a": SENT, "n": SIZE, "note": "x"}),
    "sparse.mat": lambda path: io.savemat(path, {"s": {"a": sparse.csc_matrix(SENT), "b": "x"}},
                                          do_compression=True),
    "dense4.mat": lambda path: io.savemat(path, {"a": SENT, "note": "x"}, format="4"),
    "sparse4.mat": lambda path: io.savemat(path, {"a": sparse.csc_matrix(SENT)}, format="4"),
    "numpy.txt.bz2": lambda path: np.savetxt(path, SENT),
    "dense.mtx": lambda path: io.mmwrite(path, SENT),
    "sparse.mtx": lambda path: io.mmwrite(path, sparse.coo_matrix(SENT)),
    **{f"{kind}.npz": lambda path, kind=kind:
       sparse.save_npz(path, sparse.coo_matrix(SENT).asformat(kind))
       for kind in ("csr", "csc", "coo", "dia", "bsr")},
    "pandas.csv": FRAME.to_csv,
    "bare.csv": lambda path: FRAME.to_csv(path, index=False),
    "edges.csv": nx.to_pandas_edgelist(GRAPH).to_csv,
    "edges.tsv": lambda path: nx.to_pandas_edgelist(GRAPH).to_csv(path, sep="\t", index=False),
    **{f"networkx.{kind}": lambda path, kind=kind: getattr(nx, f"write_{kind}")(GRAPH, path)
       for kind in ("edgelist", "weighted_edgelist", "graphml", "gml", "gexf", "pajek")},
    **{f"igraph.{kind}": lambda path, kind=kind: OTHER.write(path, kind)
       for kind in ("graphml", "graphmlz", "gml", "pajek", "ncol")},
    "igraph.txt": lambda path: OTHER.write_adjacency(path, attribute="weight"),
    "networkx.adjlist": lambda path: nx.write_adjlist(GRAPH, path),
}
OPTIONS = {"--transpose": ["--transpose"], "--directed": ["--directed"],
           "--weight-column": ["--weight-column", "3"]}


def is_right(folder, name, options, weights):
    """One Euler step of length 1 of x' = sum(x[j]). Returns what cia_sim said, too."""
    done = subprocess.run([sys.argv[1], "run", "m.model", "--network", name, "--nodes", "x.csv",
                           "--stepper", "euler", "--dt", "1", "--t-end", "1", *options],
                          cwd=folder, capture_output=True, text=True, check=False)
    start = 1.5 ** np.arange(SIZE)
    return done.returncode == 0 and np.allclose(
        pd.read_csv(folder / "cia_sim_out/final.csv").sort_values("node").x,
        start + weights.T @ start, rtol=1e-14), done.stderr


def follows_its_notes(folder, name, options, weights):
    right, said = is_right(folder, name, options, weights)
    named = (words for option, words in OPTIONS.items() if option in said and option not in options)
    return right or any(follows_its_notes(folder, name, options + words, weights)
                        for words in named)


with tempfile.TemporaryDirectory() as temporary:
    place = Path(temporary)
    (place / "m.model").write_text("state x = 0\nx' = sum(x[j])\n")
    pd.DataFrame({"node": NAMES, "x": 1.5 ** np.arange(SIZE)}).to_csv(place / "x.csv", index=False)
    for file, write in WRITERS.items():
        write(str(place / file))
    wrong = list(itertools.filterfalse(lambda file: follows_its_notes(
        place, file, [], np.sign(SENT) if file.endswith("adjlist") else SENT), WRITERS))
    print(f"{len(WRITERS) - len(wrong)} of {len(WRITERS)} files are right; wrong are {wrong}")
    sys.exit(len(wrong))
