"""Prints the tables of docs/benchmarks/camera.md and docs/papers/camera.md.

python bench/camera/camera_quality.py thesis --runs 50
python bench/camera/camera_quality.py default files views --data FOLDER
"""

import argparse
import math
import time
from pathlib import Path

import numpy as np
from board_scenes import SIZE, scene

import hsopt
from hsopt import camera

COUNTS = (5, 10, 50, 100, 200, 300, 400, 500)
THESIS_MEANS = {  # Tables 5.9 to 5.13
    "hs": (2.81, 1.995, 1.761, 1.51, 1.32, 1.213, 0.917, 0.876),
    "hs-sa": (2.428, 1.752, 1.45, 1.347, 1.198, 1.093, 0.85, 0.802),
    "tphs": (2.368, 1.71, 1.435, 1.39, 1.30, 1.20, 0.901, 0.861),
    "smhs": (2.213, 1.602, 1.40, 1.322, 1.175, 1.064, 0.78, 0.602),
    "sa": (2.658, 1.775, 1.652, 1.38, 1.252, 1.116, 0.945, 1.016),
}
FILES = (("ncc_cd.dat", None, 0.0894), ("stereo_cube.csv", 1, 1.398), ("stereo_cube.csv", 2, 1.313))


def row(*cells):
    words = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(words), "|", flush=True)


def header(*names):
    print()
    row(*names)
    print("|---" * len(names) + "|")


def statistics(run, runs):
    """Of the pixel error that run(seed) returns, and the median CPU time of a run."""
    errors, seconds = [], []
    for seed in range(runs):
        started = time.process_time()
        errors.append(run(seed))
        seconds.append(time.process_time() - started)
    spread = np.std(errors, ddof=1) if runs > 1 else math.nan
    return np.mean(errors), min(errors), max(errors), spread, f"{np.median(seconds):.2f}"


def thesis(arguments):
    for method in arguments.methods:
        print(f"\n### {method}")
        header("Points", "Mean", "Min", "Max", "SD", "The thesis's mean")
        for count, published in zip(COUNTS, THESIS_MEANS[method], strict=True):

            def run(seed, count=count, method=method):
                problem = hsopt.problems.camera(count, seed)
                found = hsopt.minimize(problem, method=method, max_evals=100_000, seed=seed)
                return found.fun / math.sqrt(count)

            row(count, *statistics(run, arguments.runs)[:-1], f"{published:g}")


def rms(world, pixels, seed):
    found = camera.calibrate(world, pixels, seed=seed)
    return math.sqrt(np.sum((found.project(world) - pixels) ** 2) / len(world))


def default(arguments):
    header("Points", "Mean", "Min", "Max", "SD", "Seconds")
    for count in COUNTS[1:]:
        row(count, *statistics(lambda s, n=count: rms(*camera.chart(n, s), s), arguments.runs))


def files(arguments):
    header("File", "Points", "Optimum", "Best", "Worst", "Seconds")
    for name, view, optimum in FILES:
        points = camera.read(arguments.data / "camera" / name, view)
        _, best, worst, _, seconds = statistics(lambda s, p=points: rms(*p, s), arguments.runs)
        label = name + (f", view {view}" if view else "")
        row(label, len(points[0]), f"{optimum:g}", f"{best:.5g}", f"{worst:.5g}", seconds)


def beside_opencv(label, worlds, pixels, size, distortion):
    import cv2

    started = time.process_time()
    ours = camera.calibrate(worlds, pixels, distortion=distortion)
    between = time.process_time()
    flags = 0 if distortion == "opencv" else cv2.CALIB_ZERO_TANGENT_DIST | cv2.CALIB_FIX_K3
    singles = ([view.astype("f4") for view in part] for part in (worlds, pixels))
    error, matrix, *_ = cv2.calibrateCamera(*singles, size, None, None, flags=flags)
    seconds = f"{between - started:.2f}", f"{time.process_time() - between:.2f}"
    errors, focals = (f"{ours.rms:.6f}", f"{error:.6f}"), (f"{ours.fx:.3f}", f"{matrix[0, 0]:.3f}")
    row(label, f"`{distortion}`", *errors, *focals, *seconds)


def views(arguments):
    zhang = camera.read_views(arguments.data / "camera" / "zhang_5views.csv")
    camera.calibrate(zhang.world, zhang.pixels)  # so that imports are not timed
    header("Points", "Lens", "rms", "OpenCV's", "fx", "OpenCV's", "Seconds", "OpenCV's")
    for distortion in ("k1,k2", "opencv"):
        beside_opencv("Zhang's 5 views of 256", zhang.world, zhang.pixels, (640, 480), distortion)
    for count in (50, 200, 800):
        board = scene(1, count, noise=0.3, side=10)
        beside_opencv(f"{count} views of 100", [board.world] * count, board.pixels, SIZE, "opencv")


def main():
    tables = {table.__name__: table for table in (thesis, default, files, views)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=tables)
    parser.add_argument("--data", type=Path, help="holds the folder camera")
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--methods", nargs="+", default=list(THESIS_MEANS), choices=THESIS_MEANS)
    arguments = parser.parse_args()
    if {"files", "views"} & set(arguments.tables) and arguments.data is None:
        parser.error("files and views need --data")
    for name in arguments.tables:
        tables[name](arguments)


if __name__ == "__main__":
    main()
