"""Stores checkpoints in the installed build's format, which every later release must open.

`python tests/make_samples.py` adds a sample for each method, and each stage of `auto`, that has
none in this format and revision. Samples of a released format are never replaced.
"""

import json
import lzma
import pickle
import sys
import tempfile
from pathlib import Path

import numpy as np

import hsopt

sys.path.append(str(Path(__file__).with_name("support")))
import mixed_jobs
from fronts import SAMPLE_RUNS, sample_function, sample_options
from sample_jobs import SAMPLES, job, run_until
from saved_runs import counts_of, run_of, version_of

FOLLOWED = 300  # evaluations after the stop whose median is kept
HOP = 3  # among the kinds of run in `auto`
USUAL = {"parameters": {}, "problem": "cec2014:9", "dim": 30, "max_evals": 30_000}
VARIANTS = {
    "cmaes-diagonal": {"class": "CMAES", "problem": "rastrigin:shifted", "dim": 131},
    "cmaes-batches": {"class": "CMAES", "parameters": {"batch_size": 5}},
    "lbfgs-batches": {"class": "LBFGS", "parameters": {"batch_size": 7}},
    "lshade-batches": {"class": "LSHADE", "parameters": {"batch_size": 7, "population": 50}},
    "hs-batches": {"class": "HS", "parameters": {"batch_size": 8}},
}
AUTO_JOBS = [
    ("cec2014:8", 10, 30_000),
    ("rastrigin:shifted:rotated", 5, 6_000),
    ("rastrigin:shifted:rotated", 10, 50_000),
    ("cec2014:17", 10, 50_000),
    ("rastrigin:shifted:rotated", 16, 100_000),
]


def checkpoint_at(facts, count, folder):
    path = Path(folder, "run.ckpt")
    path.unlink(missing_ok=True)
    problem, options = job(facts)
    return run_until(problem, count, checkpoint=path, **options)[0], path.read_bytes()


def stage_of(checkpoint):
    counts = counts_of(run_of(checkpoint))
    name = f"auto-revision{counts['auto.revision']}-stage{counts['stage']}"
    if counts["stage"] not in (5, 6):
        return name
    return name + (
        "-hop" if counts["portfolio.kind"] == HOP else f"-part{counts['portfolio.part']}"
    )


def wanted_samples(folder):
    """Names, and facts that say where to stop."""
    classes = {cls.name: cls.__name__ for cls in hsopt.Method.__subclasses__()}
    wanted = {name: USUAL | {"class": classes[name], "stop": 9_011} for name in hsopt.methods()}
    wanted |= {name: USUAL | {"stop": 1_011} | changes for name, changes in VARIANTS.items()}
    for problem, dim, budget in AUTO_JOBS:
        facts = USUAL | {"class": "Auto", "problem": problem, "dim": dim, "max_evals": budget}
        path = Path(folder, "probe.ckpt")
        path.unlink(missing_ok=True)
        done, (fun, options) = 0, job(facts)
        while (stop := done + max(done // 8, 37)) < 0.9 * budget:
            run_until(fun, stop - done, checkpoint=path, **options)
            wanted.setdefault(stage_of(path.read_bytes()), facts | {"stop": stop})
            done = stop
    return wanted


def make(facts, folder):
    stopped, checkpoint = checkpoint_at(facts, facts["stop"], folder)
    problem, options = job(facts)
    whole, values = run_until(problem, None, **options)
    following = float(np.median(values[facts["stop"] :][:FOLLOWED]))
    finals = [whole.fun]
    if facts["class"] == "Auto" and whole.fun < stopped.fun:  # another stream may have less luck
        finals += [hsopt.minimize(problem, **options | {"seed": seed}).fun for seed in range(50)]
    return checkpoint, facts | {"fun": stopped.fun, "following": following, "final": max(finals)}


def make_mixed():
    """An optimizer with points out, a little way into each stage that the run reaches."""
    mixed_jobs.FOLDER.mkdir(exist_ok=True)
    index = mixed_jobs.FOLDER / "facts.json"
    made = json.loads(index.read_text()) if index.exists() else {}
    optimizer, names = mixed_jobs.new_optimizer(), []
    while not optimizer.done:
        points, stored = optimizer.ask(), pickle.dumps(optimizer)
        stage = stored[stored.index(b"mixed.stage") + len("mixed.stage") + 17]
        names.append(name := f"stage{stage}")
        if names[-3:] == [name] * 3 and name not in made:
            made[name] = mixed_jobs.facts_of(optimizer)
            (mixed_jobs.FOLDER / f"{name}.pickle.xz").write_bytes(lzma.compress(stored))
            print("made", name)
        optimizer.tell([mixed_jobs.cost(x) for x in points])
    write_index(index, made)


def main():
    make_mixed()
    with tempfile.TemporaryDirectory() as scratch:
        _, probe = checkpoint_at(USUAL | {"class": "HS"}, 1, scratch)
        folder = SAMPLES / f"checkpoints-v{version_of(run_of(probe))}"
        folder.mkdir(exist_ok=True)
        index = folder / "index.json"
        made = json.loads(index.read_text()) if index.exists() else {}
        for name, facts in wanted_samples(scratch).items():
            if name not in made:
                checkpoint, made[name] = make(facts, scratch)
                (folder / f"{name}.ckpt.xz").write_bytes(lzma.compress(checkpoint))
                print("made", name)
        make_fronts(SAMPLES / f"fronts-v{version_of(run_of(probe))}", Path(scratch, "front.ckpt"))
    write_index(index, made)


def make_fronts(folder, path):
    """The bare runs also seed the fuzzer."""
    folder.mkdir(exist_ok=True)
    index = folder / "index.json"
    made = json.loads(index.read_text()) if index.exists() else {}
    for name in SAMPLE_RUNS.keys() - made.keys():
        path.unlink(missing_ok=True)
        options = sample_options(name) | {"checkpoint": path, "keep_evaluations": True}
        front = hsopt.pareto(sample_function, callback=lambda so_far: so_far.nfev > 700, **options)
        made[name] = {"nfev": front.nfev, "least": front.fun.min(axis=0).tolist()}
        (folder / f"{name}.ckpt.xz").write_bytes(lzma.compress(path.read_bytes()))
        (folder / f"{name}.seed").write_bytes(run_of(path.read_bytes()))
        print("made", name)
    write_index(index, made)


def write_index(index, made):
    lines = (f"  {json.dumps(name)}: {json.dumps(made[name])}" for name in sorted(made))
    index.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
