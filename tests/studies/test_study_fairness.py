"""What would make a report quietly wrong: copies, unprinted digits, wrong optima, too few runs."""

# ruff: noqa: NPY002

import random
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from study_solvers import assert_same_runs, bowl, draws_globally, random_search

import hsopt
from hsopt import studies
from hsopt.problems import classic
from hsopt.studies import Function, StudyWarning

BOX = [(-2, 3)] * 2
BOWL = Function(bowl, BOX, optimum=0)

pytestmark = pytest.mark.filterwarnings("error::hsopt.studies.StudyWarning")


def small(methods, problems=BOWL, runs=5, max_evals=20, **options):
    return hsopt.study(methods, problems, runs, max_evals, **{"workers": 1, **options})


def kinds(study):
    return [caveat.kind for caveat in study.caveats(study.compare())]


def states():
    return np.random.get_state()[1].tolist(), np.random.get_state()[2], random.getstate()


def test_a_solver_that_draws_globally_gets_its_seed_on_any_workers():
    before, alone = states(), small(draws_globally, runs=51)
    assert len(np.unique(alone.values)) == 51
    for seed, point in zip(alone.seeds[0, 0].tolist(), alone.points(0, 0), strict=True):
        numpy, python = np.random.RandomState(seed), random.Random(seed)
        tried = [[numpy.uniform(-2, 3), python.uniform(-2, 3)] for _ in range(20)]
        assert point.tolist() == min(tried, key=lambda x: bowl(np.array(x)))
    assert_same_runs(small(draws_globally, runs=51, workers=8), alone)
    with ThreadPoolExecutor(4) as threads:
        assert_same_runs(small(draws_globally, runs=51, workers=threads), alone)
    assert states() == before


def test_threads_that_meet_while_drawing_are_run_again_alone():
    meeting, calls = threading.Barrier(2, timeout=60), []

    def meets(*arguments):
        calls.append(1)
        if len(calls) <= 2:
            meeting.wait()
        draws_globally(*arguments)

    with ThreadPoolExecutor(2) as threads:
        together = small({"m": meets}, runs=2, workers=threads)
    assert len(calls) == 4
    assert_same_runs(together, small({"m": draws_globally}, runs=2))


def test_threads_that_do_not_draw_go_side_by_side():
    meeting = threading.Barrier(2, timeout=60)

    def meets(*arguments):
        meeting.wait()
        random_search(*arguments)

    with ThreadPoolExecutor(2) as threads:
        assert not small(meets, runs=4, workers=threads).failures


def test_a_noisy_function_is_seeded_for_hsopts_methods_too():
    noisy = Function(lambda x: bowl(x) + np.random.rand() + random.random(), BOX)
    assert_same_runs(small("hs", noisy), small("hs", noisy, workers=2))


def test_a_solver_may_run_a_study_of_its_own():
    def nested(*arguments):
        small(draws_globally, runs=1)
        draws_globally(*arguments)

    assert_same_runs(small({"m": nested}), small({"m": draws_globally}))


def test_copies_are_named():
    def few_seeds(fun, bounds, max_evals, seed):
        random_search(fun, bounds, max_evals, seed % 7)

    with pytest.warns(StudyWarning, match="few_seeds made only 7 distinct of 51 runs on bowl"):
        study = small([few_seeds, random_search], runs=51)
    assert kinds(study) == ["copies"]
    for format in ("text", "markdown", "latex", "html"):
        assert "made only 7 distinct" in study.table(format)


def test_runs_that_only_end_alike_are_no_copies():
    assert not kinds(small(["hs", random_search], Function(lambda x: 1.0, BOX)))


def test_a_run_that_has_tried_every_point_did_not_give_up():
    study = small(["auto"], Function(lambda x: float(x[0]), [hsopt.Permutation(3)]))
    assert study.nfev.max() == 6
    assert "budget" not in kinds(study)


def test_little_of_the_budget_is_named_unless_the_run_was_solved():
    def gives_up(fun, bounds, max_evals, seed):
        random_search(fun, bounds, 12, seed)

    with pytest.warns(StudyWarning, match=r"gives_up stopped unsolved in 5 runs.* 1\.2% of the"):
        small([gives_up, random_search], max_evals=1000)
    assert small(gives_up, max_evals=1000, tolerance=100).nfev.max() == 12


@pytest.mark.parametrize("tolerance", [0, 1e-8])
def test_a_value_below_the_optimum_is_named(tolerance):
    with pytest.warns(StudyWarning, match="5 runs ended below the stated optimum of 3; hs reached"):
        small("hs", Function(bowl, BOX, optimum=3), tolerance=tolerance)
    rounding = Function(lambda x: 3000 - 1e-12, BOX, optimum=3000)
    assert not small("hs", rounding, tolerance=tolerance).caveats()


def test_too_few_runs_give_no_verdict_and_say_so():
    def ends_at(x):
        return lambda fun, *_: fun([x, x])

    methods = {"good": ends_at(1), "bad": ends_at(3)}
    few = small(methods, runs=3, max_evals=1)
    assert few.compare().tests["bad"]["bowl"] == ("tie", pytest.approx(0.1))
    assert kinds(few) == ["runs"]
    assert "each method needs at least 4 runs" in " ".join(few.table().split())
    enough = small(methods, runs=4, max_evals=1)
    assert (enough.compare().tests["bad"]["bowl"].verdict, kinds(enough)) == ("win", [])


def against(tmp_path, value, table):
    """A study whose 51 runs all end at `value` on f, beside a paper's table."""
    problems = {name: Function(lambda x: value, BOX, optimum=0) for name in "fg"}
    study = small("hs", problems, runs=51, max_evals=1)
    (tmp_path / "paper.csv").write_text(table)
    study.add_published(tmp_path / "paper.csv")
    return study


@pytest.mark.parametrize(
    ("ours", "theirs", "beside", "verdict"),
    [
        (329.4574747107, "329.4574747", "1.5", "tie"),
        (329.4574746607, "329.4574747", "1.5", "tie"),
        (329.4574748107, "329.4574747", "1.5", "loss"),
        (329.4574747107, "3.29E+02", "1.52345E+00", "tie"),
        (329.4574747107, "329,46", "1,5", "tie"),
        (329.4574747107, "329.4574747000", "1.5", "loss"),
        (329.4574747107, "329.4574747", repr(1 / 3), "loss"),  # a program printed every digit
        (200.3, "200", "329.4574747", "loss"),  # its zeros were dropped
        (200.00000001, "200", "329.4574747", "tie"),
        (0.003, "0.00", "17.25", "tie"),
        (0.003, "0.00E+00", "1.72E+01", "loss"),
        (0.003, "0", "17", "loss"),
    ],
)
def test_results_are_compared_at_the_digits_that_were_printed(
    tmp_path, ours, theirs, beside, verdict
):
    study = against(tmp_path, ours, "problem;error\n" + f"f;{theirs}\ng;{beside}\n" * 51)
    comparison = study.compare()
    assert comparison.tests["paper"]["f"].verdict == verdict
    assert comparison.effects["paper"]["f"] == (0.5 if verdict == "tie" else 0)
    assert comparison.standings["f"] == {"hs": float(verdict == "loss"), "paper": 0}
    assert comparison.samples["hs", "f"].summary.mean == ours


def test_a_printed_mean_is_ranked_at_its_digits(tmp_path):
    table = "problem,mean,std\nf,3.2946E+02,1.23456789E-13\ng,3.2945E+02,0\n"
    comparison = against(tmp_path, 329.4574747107, table).compare()
    assert comparison.ranks.mean_ranks.tolist() == [1.75, 1.25]
    assert comparison.signed_ranks["paper"][:2] == (0.5, 2.5)


def test_a_published_error_below_zero_is_named(tmp_path):
    (caveat,) = against(tmp_path, 1.0, "problem,mean\nf,-3\ng,-1e-13\n").caveats()
    assert caveat.text.endswith("errors below 0, which no run can have, for paper on f.")


def test_each_dimension_is_ranked_apart(tmp_path):
    def good_in(dim):
        return lambda fun, bounds, *_: fun(np.full(len(bounds), 1 + (len(bounds) != dim)))

    problems = [classic(name, dim) for dim in (2, 3) for name in ("sphere", "schwefel_1_2")]
    study = small({"two": good_in(2), "three": good_in(3)}, problems, max_evals=1)
    (tmp_path / "paper.csv").write_text("dim,problem,mean\n3,sphere,99\n3,schwefel_1_2,99\n")
    study.add_published(tmp_path / "paper.csv")
    two, three = study.compare().by_dimension.values()
    assert (two.ranks.mean_ranks.tolist(), three.ranks.mean_ranks.tolist()) == ([1, 2], [2, 1, 3])
    assert (two.scores, three.scores) == ({"three": (2, 0, 0)}, {"three": (0, 0, 2)})
    assert (two.u_scores, three.u_scores) == ({"two": 50, "three": 0}, {"two": 0, "three": 50})
    assert "Ranking, D = 2." in study.table()
    assert "Ranking." not in study.table()
    assert not small("hs", "classic", runs=1).compare().by_dimension


@pytest.mark.parametrize(
    "budget", ["30D", "30 * d", "2:60,3:9e1", {2: 60, 3: 90, 5: 1}, lambda dim: 30 * dim]
)
def test_a_budget_for_each_dimension(budget):
    study = small("hs", [classic("sphere", 2), classic("sphere", 3)], 1, budget)
    assert study.nfev.ravel().tolist() == study.budgets.tolist() == [60, 90]


@pytest.mark.parametrize(
    ("budget", "message"),
    [
        ({3: 90}, "no budget for 2 variables; it has 3"),
        ("lots", "such as 1000D"),
        ("0D", "least 1"),
    ],
)
def test_a_bad_budget_is_explained(budget, message):
    with pytest.raises(ValueError, match=message):
        small("hs", max_evals=budget)


def test_cec2017_is_read_by_the_organisers_numbers(tmp_path):
    study = small("hs", "cec2017", runs=1, max_evals=1, dim=10)
    assert study.problems == [f"cec2017:{number}" for number in (1, *range(3, 31))]
    path = tmp_path / "paper.csv"
    path.write_text("function,mean\n" + "".join(f"F{n},{n}\n" for n in range(1, 30)))
    with pytest.raises(ValueError, match="run from 1 to 29"):
        study.add_published(path)
    path.write_text("function,mean\nF2,2\nF3,3\nCEC2017_F30,30\ncec2014:5,5\n")
    study.add_published(path)
    means = {p: s.summary.mean for (m, p), s in study.compare().samples.items() if m == "paper"}
    assert means == {"cec2017:3": 3, "cec2017:30": 30}
    assert studies.suite("cec2017:2", 10)[0].optimum == 200
