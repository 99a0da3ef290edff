"""Files that earlier builds wrote must keep opening, whole."""

import dataclasses
import json
import shutil

import numpy as np
import pytest
from sample_jobs import CHECKPOINTS, OPTIONS, SAMPLES, hill, job, run_until, stored_checkpoints
from saved_runs import fields_v1, fields_v2, run_from, run_of, version_of, with_run

import hsopt
from hsopt._core import native

STORED = {name: (content, facts) for name, content, facts in stored_checkpoints()}
SMALL = SAMPLES / "0.1.0"
VERSION_1 = {path.name: path.read_bytes() for path in sorted(SMALL.glob("*.run"))}
VERSION_1 |= {name: run_of(STORED[name][0]) for name in STORED if "-v1/" in name}
LATEST = f"checkpoints-v{version_of(hsopt.Optimizer('hs', [(0, 1)])._search.run.save())}"


def test_every_method_has_a_sample_in_the_present_format():
    missing = {f"{LATEST}/{method}" for method in hsopt.methods()} - set(STORED)
    assert not missing, "run python tests/make_samples.py"


def test_autos_present_revision_has_samples_and_keeps_their_state():
    revision = fields_v2(hsopt.Optimizer("auto", [(0, 1)])._search.run.save())["auto.revision"]
    names = [name for name in STORED if f"/auto-revision{revision.item()}-" in name]
    assert names, "run python tests/make_samples.py"
    for name in names:
        run = run_of(STORED[name][0])
        stored, resumed = fields_v2(run), fields_v2(native.load_run(run).save())
        for key in stored.keys() & {"stage", "best", "results.entries", "hop.reach", "cma.mean"}:
            np.testing.assert_array_equal(resumed[key], stored[key], f"{name}: {key}")


def resume(content, facts, tmp_path):
    (tmp_path / "run.ckpt").write_bytes(content)
    problem, options = job(facts)
    return problem, *run_until(problem, None, checkpoint=tmp_path / "run.ckpt", **options)


@pytest.mark.slow_unless(
    "checkpoints-v1/auto",
    "checkpoints-v1/hs",
    "checkpoints-v1/cmaes",
    "checkpoints-v2/auto",
    "checkpoints-v2/hs",
    "checkpoints-v2/cmaes",
)
@pytest.mark.parametrize("name", STORED)
def test_a_checkpoint_goes_on_as_well_as_the_unbroken_run(name, tmp_path):
    content, facts = STORED[name]
    problem, result, values = resume(content, facts, tmp_path)
    assert (result.nfev, len(values)) == (facts["max_evals"], facts["max_evals"] - facts["stop"])
    assert result.fun == min(facts["fun"], *values)
    # New points, not the stored best: a search that had lost its state would be far behind.
    assert min(values) - problem.optimum <= 4 * (facts["final"] - problem.optimum) + 1e-6 or (
        facts["final"] == facts["fun"]
    )
    if facts["class"] != "Auto":
        error = np.median(values[:300]) - problem.optimum
        assert error == pytest.approx(facts["following"] - problem.optimum, rel=0.25)


@pytest.mark.parametrize("path", sorted(SMALL.glob("*.run")), ids=lambda path: path.stem)
def test_a_saved_run_with_every_option_opens_and_finishes(path):
    optimizer = hsopt.Optimizer(path.stem, **OPTIONS)
    run = native.load_run(path.read_bytes())
    run.extend(optimizer._search.run)  # each refuses a smaller budget, and any other difference
    optimizer._search.run.extend(run)
    optimizer._hold(dataclasses.replace(optimizer._search, run=run))
    stored = optimizer.result
    expected = json.loads((SMALL / "expected.json").read_text())[path.name]
    assert {"x": stored.x.tolist(), "fun": stored.fun, "nfev": stored.nfev} == expected
    told = 0
    while not optimizer.done:
        told += len(points := optimizer.ask())
        optimizer.tell([hill(x) for x in points])
    assert told == OPTIONS["max_evals"] - stored.nfev


@pytest.mark.parametrize("name", CHECKPOINTS)
def test_a_checkpoint_is_recognised_by_its_call(name, tmp_path):
    seen, expected = [], json.loads((SMALL / "expected.json").read_text())[f"{name}.ckpt"]
    copy = shutil.copy(SMALL / f"{name}.ckpt", tmp_path)
    result = hsopt.minimize(checkpoint=copy, callback=seen.append, **CHECKPOINTS[name])
    assert seen[0].nfev > expected["nfev"]
    assert expected["fun"] in seen[0].history[:, 1]
    assert (result.nfev, result.violation) == (2000, 0)


SETTINGS = {"method", "parameter_count", "parameter", "has_start", "history_size", "x0"}
RENAMED = {
    "best_x": ["run.best_point"],
    "vectors": [f"run.lanes.{word}" for word in ("a", "b", "c", "counter")],
    "levy.reserve": ["levy.steps"],
}


def papers_samples():
    adaptive = ("auto", "cmaes", "lshade", "lsrtde", "lbfgs", "coordinate")
    return [name for name in VERSION_1 if not name.split("/")[-1].startswith(adaptive)]


@pytest.mark.parametrize("name", papers_samples())
def test_the_resumed_state_equals_the_stored_one_field_by_field(name):
    stored = fields_v1(VERSION_1[name])
    resumed = fields_v2(native.load_run(VERSION_1[name]).save())
    counts = {key: int.from_bytes(data, "little") for key, data in stored if len(data) == 8}
    in_use = {"rows": counts["asked"], "scores": counts["told"]}
    in_use |= dict.fromkeys(
        ["memory.rows", "memory.scores", "memory.heap"], counts.get("memory.size")
    )
    in_use |= {"memory.place": counts.get("memory.size"), "levy.reserve": counts.get("levy.left")}
    in_use |= {"tabu.recent": counts.get("tabu.recent_count")}
    for key, data in stored:
        if key in SETTINGS:
            continue
        names = RENAMED.get(key) or [key if key in resumed else f"run.{key}"]
        now = np.concatenate([resumed[each] for each in names])
        before = np.frombuffer(data, now.dtype)
        is_padded = key == "best_x" or now.shape[1] > 2
        before = before.reshape(-1, -(-now.shape[1] // 4) * 4 if is_padded else now.shape[1])
        used = in_use.get(key, len(before))
        before = before[len(before) - used :] if key == "levy.reserve" else before[:used]
        assert now.tobytes() == before[:, : now.shape[1]].tobytes(), key


@pytest.mark.parametrize("name", [name for name in VERSION_1 if "auto" not in name])
def test_a_method_that_has_not_changed_keeps_its_state(name):
    resumed = fields_v2(native.load_run(VERSION_1[name]).save())
    assert "run.known.count" not in resumed


@pytest.mark.parametrize("name", [name for name in VERSION_1 if "auto" in name])
def test_autos_outcome_and_pending_points_are_kept(name):
    stored = dict(reversed(fields_v1(VERSION_1[name])))  # the engine's "best" comes first
    run = native.load_run(VERSION_1[name])
    resumed = fields_v2(run.save())
    for key in "evaluations", "iterations", "seconds", "best", "history", "asked", "told":
        assert resumed[f"run.{key}"].tobytes() == stored[key], key
    asked, told = resumed["run.asked"].item(), resumed["run.told"].item()
    if asked and "-v1/" in name:  # rows were scaled by a power of two, to a range of 1 to 2
        scale = 2 ** np.floor(np.log2(resumed["upper"] - resumed["lower"])).T
        dim = resumed["dim"].item()
        rows = np.frombuffer(stored["rows"]).reshape(-1, -(-dim // 4) * 4)[told:asked, :dim]
        np.testing.assert_array_equal(run.ask(), scale * rows)


@pytest.mark.parametrize("method", ["hs", "smhs", "fpa", "ba", "lshade", "lsrtde"])
def test_another_revision_goes_on_from_the_stored_population(method, tmp_path):
    content, facts = STORED[f"{LATEST}/{method}"]
    fields = fields_v2(run_of(content))
    fields[f"{method}.revision"] = fields[f"{method}.revision"] + 1
    (population,) = [key for key in fields if key.endswith(".rows") and key != "run.rows"]
    reseeded = native.load_run(run_from(fields))
    seeds = fields_v2(reseeded.save())["run.known.points"][1:]  # after the best point
    assert len(seeds) >= len(fields[population]) - 1
    np.testing.assert_array_equal(seeds, 128 * fields[population][: len(seeds)])
    problem, result, values = resume(with_run(content, run_from(fields)), facts, tmp_path)
    assert len(values) == facts["max_evals"] - facts["stop"]
    assert result.fun - problem.optimum < 2 * (facts["final"] - problem.optimum)


def test_nothing_spare_is_saved():
    optimizer = hsopt.Optimizer(hsopt.HS(memory_size=1000), [(0, 1)] * 5, seed=1)
    for _ in range(3):
        optimizer.tell(optimizer.ask().sum(axis=1))
    fields = fields_v2(optimizer._search.run.save())
    assert (fields["memory.rows"].shape, fields["run.points"].shape) == ((3, 5), (0, 5))
