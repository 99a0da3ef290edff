"""The ask/tell interface."""

import copy
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hsopt._common import batch
from hsopt._common.arguments import Seed, whole_number
from hsopt._common.batch import Sizes, has_evaluations
from hsopt._common.old_pickles import optimizer_state
from hsopt._common.pickling import State, check_version, versioned
from hsopt._common.types import Floats
from hsopt._core.native import (
    MAX_OBJECTIVES,
    SEVERAL,
    Turns,
    load_run,
    quick_ask,
    quick_done,
    quick_tell,
    read_values,
)
from hsopt._evaluation.constraints import BARE_KNOWN, Constraints
from hsopt._methods.base import Method, as_method, methods
from hsopt._search.asked import Asked
from hsopt._search.front_search import FrontSearch, read_front_size
from hsopt._search.search import Search, one_seed
from hsopt._space.space import Space, codes_of

_MOST_VALUES = 2**28  # in the points of one ask
_NOT_BOTH = "tell takes Evaluations or violations, not both"


def _objectives(objectives: object, front_size: object, method: Any, maximize: Any) -> int:
    if objectives is not None:
        count = whole_number("objectives", objectives, most=MAX_OBJECTIVES)
        if count == 1 and front_size is not None:
            raise ValueError("front_size needs several objectives")
        return count
    needs_several = as_method(method).name not in methods()
    return SEVERAL if needs_several or front_size is not None or np.ndim(maximize) else 1


class Optimizer:
    """A search whose points you evaluate yourself. The arguments are those of `minimize`, and
    `constraints` are linear ones.

    With `objectives` above 1, a `front_size`, a `maximize` flag for each objective or a method that
    needs several, it searches as `pareto` does: it is told a row of values for each point, and its
    `result` is a `Front`.

    It can be pickled or copied at any moment, and goes on with the bits of the unbroken run.

    >>> optimizer = Optimizer("smhs", [(-5, 5)] * 2, max_evals=2000, seed=1)
    >>> while not optimizer.done:
    ...     points = optimizer.ask()
    ...     optimizer.tell([x @ x for x in points])
    >>> optimizer.result.nfev
    2000
    """

    _asked: Asked | None  # made when points are first told

    def __init__(
        self,
        method: str | Method = "auto",
        bounds: Any = None,
        *,
        x0: Any = None,
        maximize: bool | Sequence[bool] = False,
        integrality: ArrayLike | None = None,
        max_evals: float | None = None,
        max_time: float | None = None,
        target: float | None = None,
        seed: Seed = None,
        rng: Seed = None,
        constraints: Any = (),
        equality_tolerance: float = 1e-6,
        tol: float | None = None,
        noisy: bool = False,
        known: Any = None,
        islands: int = 1,
        objectives: int | None = None,
        front_size: int | None = None,
    ) -> None:
        count = _objectives(objectives, front_size, method, maximize)
        size = 0 if count == 1 else read_front_size(100 if front_size is None else front_size)
        search, limits = (FrontSearch if size else Search).start(
            method,
            bounds,
            x0=x0,
            maximize=maximize,
            integrality=integrality,
            max_evals=max_evals,
            max_time=max_time,
            target=target,
            seed=one_seed(seed, rng),
            tol=tol,
            noisy=noisy,
            islands=islands,
            constraints=constraints,
            equality_tolerance=equality_tolerance,
            known=known,
            objectives=count,
            front_size=size,
        )
        if limits.nonlinear:
            raise TypeError(
                f"{limits.nonlinear[0].name} is a function, or sums choices or permutations, but "
                "an Optimizer calls none: tell it hsopt.Evaluation(value, le=..., ge=..., eq=...) "
                "instead"
            )
        self._hold(search)
        self._has_bare_known, self._tolerance = limits.has_bare_known, limits.tolerance
        self._sizes: Sizes | None = None  # of the Evaluations told so far

    @property
    @quick_done
    def done(self) -> bool:
        """Whether a stop rule applies."""
        return self._search.run.done

    @property
    def result(self) -> Any:
        """The outcome so far: a `Result`, or with several objectives a `Front`."""
        return self._search.result()

    @property
    def pending(self) -> Any:
        """The points that have been asked and not yet told."""
        return self._decoded(self._pending())

    @quick_ask
    def ask(self, count: int | None = None) -> Any:
        """The next points: an array of shape (count, dim), or a list of dicts if the variables have
        names. Until `tell`, asking again gives the same.

        With a count they are new ones, whatever is still out. They are fewer, or none, as the
        budget ends.
        """
        run = self._search.run
        if count is not None:
            most = min(whole_number("count", count, 0), _MOST_VALUES // run.dim)
            self._leave_order()
            return self._decoded(self._ask_new(most))
        if not run.in_any_order:
            points = run.ask()
            run.asked = len(points)
        elif not len(points := self._pending()):
            points = self._ask_new(run.batch_size)
        if not len(points):
            raise RuntimeError(f"the search is over: {self.result.message}")
        return self._decoded(points)

    @quick_tell
    def tell(self, values: Any, violations: ArrayLike | None = None, *, points: Any = None) -> None:
        """Takes the values of all the points that are out, in the order asked; or those of
        `points`, which may be any of them in any order.

        Each may be an `Evaluation` with the values of your constraints. Or else `violations` says
        by how much each point misses them in all, which tells the search far less.
        """
        run, ids, missed = self._search.run, None, None
        if points is not None:
            self._leave_order()
            self._asked = self._asked or Asked(run)
            ids = self._asked.ids_of(codes_of(self._search.space, points, "points"))
        elif run.in_any_order:
            ids = self._outstanding()[0]
        count = run.asked if ids is None else len(ids)
        if not count and points is None:
            raise RuntimeError("tell needs an ask before it")
        if violations is not None:
            if self._are_points(values):
                raise TypeError(
                    "tell takes the values alone, not the points and their values; or write "
                    "tell(values, points=points)"
                )
            missed = read_values(violations, count, "violations")
        if run.front_size:
            values, constraints = self._several(values, count, violations is None)
        elif self._sizes is None and not has_evaluations(values):
            values, constraints = read_values(values, count, "values"), None
        elif violations is None:
            values, constraints = self._settled(batch.of_points(values, count, "values"))
        else:
            raise TypeError(_NOT_BOTH)
        if ids is None:
            run.tell(values, missed, constraints)
        else:
            run.tell_ids(ids, values, missed, constraints)
            if self._asked:
                self._asked.remove(ids)
        run.asked = 0

    def _hold(self, search: Search) -> None:
        self._search, self._turns = search, None if search.space else Turns(search.run)
        self._asked = None

    def _ask_new(self, most: int) -> Floats:
        ids, points = self._search.run.ask_new(most)
        if self._asked:
            self._asked.add(ids, points)
        return points

    def _are_points(self, values: Any) -> bool:
        """Whether `tell` got points where it takes values, as other libraries' do."""
        if not isinstance(values, (Sequence, np.ndarray)) or not np.iterable(values):
            return False
        first = next(iter(values), None)
        if isinstance(first, Mapping):
            return True
        is_row = isinstance(first, (list, tuple, np.ndarray)) and not self._search.run.front_size
        return is_row and np.array_equal(values, self._decoded(self._pending()))

    def _pending(self) -> Floats:
        run = self._search.run
        if run.in_any_order:
            return self._outstanding()[1]
        return run.ask() if run.asked else np.empty((0, run.dim))

    def _decoded(self, points: Floats) -> Any:
        space = self._search.space
        if space is None:
            return points
        return [space.point(x) for x in points] if space.is_named else space.table(points)

    def _outstanding(self) -> tuple[NDArray[np.int64], Floats]:
        """In the order in which they were asked."""
        ids, points = self._search.run.outstanding()
        order = np.argsort(ids)
        return ids[order], points[order]

    def _leave_order(self) -> None:
        """The points of a plain `ask` stay out."""
        if not (run := self._search.run).in_any_order:
            run.ask_new(run.asked)
            run.asked = 0

    def _several(
        self, values: Any, count: int, may_constrain: bool
    ) -> tuple[Floats, Floats | None]:
        run = self._search.run
        told = batch.of_points(values, count, "values", several=True)
        if run.objectives == SEVERAL and told.values.ndim == 2:
            run.objectives = told.values.shape[1]
        told = told._replace(values=batch.widened(told.values, run.objectives))
        if self._sizes is None and not has_evaluations(values):
            return told.values, None
        if not may_constrain:
            raise TypeError(_NOT_BOTH)
        return self._settled(told)

    def _settled(self, told: batch.Batch) -> tuple[Floats, Floats | None]:
        run = self._search.run
        if self._sizes is None and told.sizes is not None:
            if any(told.sizes) and self._has_bare_known:
                raise ValueError(BARE_KNOWN)
            so_far = run.outcome()
            if any(told.sizes) and so_far.evaluations and not math.isnan(so_far.value):
                raise batch.changed(batch.NO_CONSTRAINTS, told.sizes)
            Constraints((), run.dim, self._tolerance).declare_values(run, told.sizes)
            self._sizes = told.sizes
        return told.values, batch.shaped(told, self._sizes).constraints if self._sizes else None

    def __copy__(self) -> "Optimizer":
        return copy.deepcopy(self)

    def __getstate__(self) -> State:
        search = self._search
        own = ("_search", "_turns", "_asked", "_tolerance", "_sizes", "_has_bare_known")
        return versioned(
            run=search.run.save(),
            method=search.method,
            maximize=search.maximize,
            has_target=search.has_target,
            asked=search.run.asked,
            space=search.space and search.space.state(),
            tolerance=self._tolerance,
            sizes=self._sizes,
            has_bare_known=self._has_bare_known,
            # What a subclass or the user has added.
            attributes={name: value for name, value in vars(self).items() if name not in own},
        )

    def __setstate__(self, state: State) -> None:
        check_version(state, self)
        if "version" not in state:
            state = optimizer_state(state)
        run = load_run(state["run"])
        space = Space.from_state(state["space"]) if state.get("space") else None
        kind = FrontSearch if run.front_size else Search
        self._hold(kind(run, state["method"], state["maximize"], state["has_target"], space))
        run.asked, self._sizes = state["asked"], state.get("sizes")
        self._tolerance = state.get("tolerance", 1e-6)
        self._has_bare_known = state.get("has_bare_known", False)
        vars(self).update(state["attributes"])
