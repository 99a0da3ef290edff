"""Pickles of earlier releases load, and new ones depend on no private name."""

import dataclasses
import importlib
import json
import pickle
import pickletools
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from sample_objects import BUDGET, MAKERS, SEARCH, facts, hill, optimizer

import hsopt
from hsopt._common.old_pickles import HOMES
from hsopt._evaluation.runner import Runner

SAMPLES = Path(__file__).parents[1] / "samples" / "0.1.0" / "pickles"
FACTS = json.loads((SAMPLES / "facts.json").read_text())


def released(name):
    pytest.importorskip("numpy", "1.26.1", "older ones cannot read the arrays of NumPy 2")
    return pickle.loads((SAMPLES / f"{name}.pickle").read_bytes())


def assert_holds(found, stored):
    """`found` may have gained fields."""
    if isinstance(stored, dict):
        for key, item in stored.items():
            assert_holds(found[key], item)
    elif isinstance(stored, list):
        for one, other in zip(found, stored, strict=True):
            assert_holds(one, other)
    else:
        assert found == (pytest.approx(stored, rel=1e-9) if isinstance(stored, float) else stored)


@pytest.mark.parametrize("name", FACTS)
def test_a_released_pickle_holds_what_it_held(name):
    assert_holds(facts(released(name)), FACTS[name])


@pytest.mark.slow_unless("optimizer", "result")
@pytest.mark.parametrize("name", FACTS)
def test_a_released_pickle_loads_before_hsopt_is_imported(name, python):
    script = "import pickle, sys; pickle.loads(open(sys.argv[1], 'rb').read())"
    done = python("-c", script, SAMPLES / f"{name}.pickle")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("name", [name for name in FACTS if name.startswith("optimizer")])
def test_a_released_optimizer_finishes_its_budget(name):
    resumed = released(name)
    before = resumed.result
    if "asked" in name:
        resumed.tell(hill(released(name).ask()))
    else:
        with pytest.raises(RuntimeError, match="needs an ask"):
            resumed.tell([0.0])
    while not resumed.done:
        resumed.tell(hill(resumed.ask()))
    result = resumed.result
    assert before.nfev < result.nfev == BUDGET
    assert result.fun > min(before.fun, -1e-9)
    assert result.message.endswith("The target was not reached.")


def test_every_released_name_leads_to_its_successor():
    for module, (home, names) in HOMES.items():
        for name in names.split():
            found = pickle.loads(f"c{module}\n{name}\n.".encode())
            assert found is getattr(importlib.import_module(home), name)


@pytest.mark.parametrize("name", MAKERS)
def test_a_new_pickle_names_nothing_private(name):
    made = MAKERS[name]()
    content = pickle.dumps(made)
    words = [word for _, word, _ in pickletools.genops(content) if isinstance(word, str)]
    assert not [word for word in words if word.startswith("hsopt.") and "._" in word]
    assert not {"_search", "_asked", "_terms", "_records", "_labels"} & set(words)
    assert_holds(facts(pickle.loads(content)), facts(made))


def test_a_field_that_a_pickle_lacks_gets_its_default():
    @dataclasses.dataclass(frozen=True)
    class Later(hsopt.Result):
        error: float = 0.5
        notes: list = dataclasses.field(default_factory=list)

    earlier, later = released("result"), Later.__new__(Later)
    later.__setstate__(earlier.__getstate__())
    assert (later.fun, later.error, later.notes) == (earlier.fun, 0.5, [])


def test_an_optimizer_keeps_the_attributes_that_it_was_given():
    made = optimizer("hs", asked=False)
    made.label = "mine"
    assert pickle.loads(pickle.dumps(made)).label == "mine"


@pytest.mark.parametrize("name", ["optimizer", "result"])
def test_a_later_version_is_refused(name):
    made = released(name)
    with pytest.raises(ValueError, match="version 2 and needs a newer hsopt"):
        made.__setstate__(made.__getstate__() | {"version": 2})


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the sample has 3.11's bytecode")
def test_a_released_checkpoint_knows_its_objective_by_the_fingerprint(tmp_path, monkeypatch):
    """The fingerprint covers private classes that have moved since."""
    monkeypatch.setattr(Runner, "evaluate", lambda *_: pytest.fail("it had to be evaluated"))
    path = shutil.copy(SAMPLES / "constrained.ckpt", tmp_path)
    counts = []
    result = hsopt.minimize(
        **SEARCH, checkpoint=path, callback=lambda so_far: counts.append(so_far.nit)
    )
    assert counts[0] > 10
    assert result.nfev == BUDGET
    assert np.isfinite(result.fun)
