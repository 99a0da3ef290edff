"""Clique sizes on the DIMACS and BHOSLIB graphs, beside the thesis and igraph.

    python bench/clique/clique_tables.py DATA RESULTS.jsonl [auto renumbered hs-mcp hsi-mcp igraph]

Runs the named parts, skipping what RESULTS.jsonl already holds, and prints the table. DATA has
dimacs/*.clq.b, dimacs/best_known.csv, dimacs/thesis_results.csv and bhoslib/*.clq.b.
"""

import argparse
import concurrent.futures
import csv
import json
import multiprocessing
import signal
import statistics
import time
from pathlib import Path

import numpy as np

from hsopt import clique

THESIS_RUNS = 50


def read_rows(path):
    with open(path) as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def find_graphs(data):
    """The path and the best known size for each name."""
    known = read_rows(data / "dimacs" / "best_known.csv")
    paths = {name: data / "dimacs" / f"{name}.clq.b" for name in known}
    graphs = {
        name: (path, int(known[name]["best_known"]))
        for name, path in paths.items()
        if path.exists()
    }
    for path in sorted((data / "bhoslib").glob("*.clq.b")):
        graphs[path.name.removesuffix(".clq.b")] = (path, int(path.name[3:].split("-")[0]))
    return graphs


def checked(pairs, result):
    """The result's size, after counting the edges among its vertices."""
    inside = np.zeros(pairs.max() + 1, bool)
    inside[result.vertices] = True
    assert inside[pairs].all(axis=1).sum() == result.size * (result.size - 1) // 2
    return result.size


def run_auto(pairs, best, arguments):
    options = {"max_time": arguments.seconds, "target": best, "workers": 2}
    result = clique.solve(clique.Graph(pairs), seed=arguments.seed, **options)
    return {"size": checked(pairs, result), "seconds": result.seconds}


def run_renumbered(pairs, best, arguments):
    numbers = np.random.default_rng(arguments.seed).permutation(pairs.max() + 1)
    return run_auto(numbers[pairs], best, arguments)


def run_thesis(method):
    def run(pairs, best, arguments):
        graph = clique.Graph(pairs)
        results = [clique.solve(graph, method, seed, target=best) for seed in range(THESIS_RUNS)]
        top = checked(pairs, max(results, key=lambda result: result.size))
        return {"size": top, "mean": statistics.mean(result.size for result in results)}

    return run


def run_igraph(pairs, best, arguments):
    """igraph has no time limit and no partial answer, so it runs in a child with a CPU timer."""
    import igraph

    def search(sender):
        graph = igraph.Graph(edges=pairs)
        signal.setitimer(signal.ITIMER_PROF, arguments.igraph_seconds)
        started = time.perf_counter()
        size = graph.clique_number()
        signal.setitimer(signal.ITIMER_PROF, 0)
        assert size == best
        sender.send({"size": size, "seconds": time.perf_counter() - started})

    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=search, args=(sender,))
    child.start()
    child.join()
    assert child.exitcode in (0, -signal.SIGPROF)
    return receiver.recv() if receiver.poll() else {"size": None}


PARTS = {
    "auto": run_auto,
    "renumbered": run_renumbered,
    "hs-mcp": run_thesis("hs-mcp"),
    "hsi-mcp": run_thesis("hsi-mcp"),
    "igraph": run_igraph,
}


def measure(part, name, path, best, arguments):
    pairs = clique.read(path)._pairs()
    row = {"part": part, "name": name, **PARTS[part](pairs, best, arguments)}
    with open(arguments.results, "a") as file:
        print(json.dumps(row), file=file)


def load(path):
    rows = map(json.loads, path.read_text().splitlines()) if path.exists() else ()
    return {(row["part"], row["name"]): row for row in rows}


def cell(row, best):
    if row is None or row["size"] is None:
        return "" if row is None else "-"
    size = str(row["size"]) if row["size"] >= best else f"*{row['size']}*"
    if "mean" in row:
        return f"{size} | {row['mean']:.1f}"
    return f"{size} in {row['seconds']:.{3 if row['seconds'] < 1 else 1}f} s"


def print_table(graphs, results, thesis):
    for name, row in thesis.items():
        results["thesis", name] = {
            "size": int(row["hs_mcp_best"]),
            "mean": float(row["hs_mcp_mean"]),
        }
    timed = ("auto", "renumbered", "igraph")
    sizes = ("Best", "Mean", "The thesis's best", "The thesis's mean")
    for parts, titles, missing in ((timed, timed, ""), (("hs-mcp", "thesis"), sizes, " | ")):
        print("| Graph | Best known |", " | ".join(titles), "|")
        print("|---" * (2 + len(titles)) + "|")
        for name, (_, best) in graphs.items():
            cells = (cell(results.get((part, name)), best) or missing for part in parts)
            print(f"| {name} | {best} |", " | ".join(cells), "|")
        print()

    dimacs = [name for name in graphs if name in thesis]
    for part in (*PARTS, "thesis"):
        rows = {name: results[part, name] for name in dimacs if (part, name) in results}
        hits = [row for name, row in rows.items() if (row["size"] or 0) >= graphs[name][1]]
        line = f"{part}: best known on {len(hits)} of {len(rows)}"
        if part in ("auto", "renumbered"):
            line += f", {sum(row['seconds'] <= 2 for row in hits)} within 2 s"
        elif part.endswith("mcp"):
            column = part.replace("-", "_") + "_mean"
            close = sum(row["mean"] >= 0.95 * float(thesis[n][column]) for n, row in rows.items())
            line += f"; mean at least 95% of the thesis's on {close}"
        print(line)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("results", type=Path)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--igraph-seconds", type=float, default=2)
    parser.add_argument("--jobs", type=int, default=1, help="graphs at once; not for auto")
    arguments = parser.parse_args()
    graphs, done = find_graphs(arguments.data), load(arguments.results)
    with concurrent.futures.ProcessPoolExecutor(
        arguments.jobs, multiprocessing.get_context("spawn")
    ) as pool:
        jobs = [
            pool.submit(measure, part, name, *graphs[name], arguments)
            for part in arguments.parts
            for name in graphs
            if (part, name) not in done
        ]
        for job in jobs:
            job.result()
    thesis = read_rows(arguments.data / "dimacs" / "thesis_results.csv")
    print_table(graphs, load(arguments.results), thesis)


if __name__ == "__main__":
    main()
