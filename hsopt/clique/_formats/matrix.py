"""Adjacency matrices as text, with or without labels. Any entry but zero is an edge."""

import math

import numpy as np
from numpy.typing import NDArray

from hsopt._files.error_cells import ERROR_CELL, error_fault
from hsopt._files.left_out import counted, named
from hsopt.clique._formats import long_matrix
from hsopt.clique._formats.evidence import Evidence
from hsopt.clique._formats.matrix_entries import entry
from hsopt.clique._formats.matrix_shape import (
    Shape,
    are_numbered,
    best_shape,
    cells_of,
    has_labels_on_two_sides,
    is_total,
)
from hsopt.clique._formats.names import declared_labels, two_sides
from hsopt.clique._formats.rows import Sample, trimmed
from hsopt.clique._formats.source import Source, format_option
from hsopt.clique._graph import Graph, Labels, Pairs, check_size, from_file

_ZERO, _ONE, _WEIGHT, _UNKNOWN = range(4)
_MOST_REMEMBERED = 1000


def weigh(sample: Sample) -> Evidence:
    if len(sample.rows) > 20 and all(len(row.cells) == 2 for row in sample.rows):
        return Evidence.NONE
    shape = best_shape(sample)
    damaged = Evidence.LIKELY if has_labels_on_two_sides(sample) else Evidence.NONE
    return max(shape.evidence if shape else Evidence.NONE, damaged, long_matrix.weigh(sample))


class _Classes(dict[str, int]):
    """What kind of entry each cell is. Most matrices spell theirs in two ways."""

    def __missing__(self, cell: str) -> int:
        try:
            value = float(cell)
        except ValueError:
            value = entry(cell)
        kind = _ZERO if value == 0 else _ONE if value == 1 else _WEIGHT
        if not math.isfinite(value):
            kind = _UNKNOWN
        if len(self) < _MOST_REMEMBERED:
            self[cell] = kind
        return kind


class _Entries:
    """The rows of a matrix, as they are read."""

    def __init__(self, source: Source, shape: Shape, two_kinds: bool) -> None:
        self._source, self._shape, self._two_kinds = source, shape, two_kinds
        self._classes = _Classes()
        self._positions = {name: j for j, name in enumerate(shape.column_names or ())}
        self._count = 0
        self.names: dict[str, int] = {}  # of the rows, with the index of each one's line
        self.neighbors: list[NDArray[np.uint32]] = []
        self.weighted = False
        self.blank_diagonal = self.zero_diagonal = True  # the zeros being written out

    def add(self, index: int, cells: list[str]) -> None:
        shape, row, name = self._shape, len(self.neighbors), ""
        if row == shape.width and not self._two_kinds:
            raise self._source.fault(index, _not_square(f"this is row {row + 1}", shape.width))
        if shape.has_row_names:
            name, cells = cells[0], cells[1:]
            if not name or self.names.setdefault(name, index) != index:
                raise self._source.fault(index, f"a row needs a label of its own, not {name!r}")
        used = len(trimmed(cells))
        if used > shape.width or len(cells) < (row if shape.lower else shape.width):
            raise self._source.fault(
                index, f"expected {shape.width} entries in a row of the matrix, found {used}"
            )
        kinds = np.frombuffer(bytearray(map(self._classes.__getitem__, cells[:used])), np.uint8)
        diagonal = self._positions.get(name, row)
        for column in np.flatnonzero(kinds == _UNKNOWN).tolist():
            if column != diagonal or self._two_kinds:
                raise self._source.fault(index, _bad_entry(cells[column], column))
            kinds[column] = _ZERO
        is_blank = diagonal >= used or not cells[diagonal]
        self.blank_diagonal &= is_blank
        self.zero_diagonal &= not is_blank and kinds[diagonal] == _ZERO
        self.weighted = self.weighted or bool((kinds == _WEIGHT).any())
        self.neighbors.append(np.flatnonzero(kinds).astype(np.uint32))
        self._count += len(self.neighbors[-1])
        check_size(shape.width, self._count // 2, self._source.place(index))

    def pairs(self) -> Pairs:
        rows = np.arange(len(self.neighbors), dtype=np.uint32)
        return np.column_stack(
            [np.repeat(rows, list(map(len, self.neighbors))), np.concatenate(self.neighbors)]
        )


def _not_square(rows: str, width: int) -> str:
    return (
        f"{rows} of a matrix with {width:,} columns; if its rows and columns are different "
        f"vertices, give {format_option('bipartite')}; for an edge list, --columns or columns="
    )


def _bad_entry(cell: str, column: int) -> str:
    cause = (
        error_fault(cell) if ERROR_CELL.fullmatch(cell) else f"{cell[:40]!r} is no finite number"
    )
    return f"in entry {column + 1} of the matrix's row, {cause}; write 0 for no edge"


def _square_labels(source: Source, shape: Shape, entries: _Entries, pairs: Pairs) -> Labels:
    """Also puts the columns of `pairs` in the order of the rows."""
    rows, columns = list(entries.names), shape.column_names or []
    if len(entries.neighbors) < shape.width:
        raise source.cut_short(_not_square(f"{len(entries.neighbors):,} rows", shape.width))
    if rows and set(rows) == set(columns):
        position = {name: i for i, name in enumerate(rows)}
        pairs[:, 1] = np.array([position[name] for name in columns], np.uint32)[pairs[:, 1]]
    elif columns:  # R respells the names of columns, but keeps their order
        for name, column in zip(rows, columns, strict=False):
            if name != column and name in columns:
                raise source.fault(
                    entries.names[name],
                    f"the rows and the columns have different labels, and {name!r} is out of place",
                )
    return declared_labels(rows or columns) or range(shape.width)


def _doubt_labels(source: Source, shape: Shape, entries: _Entries) -> None:
    """The first row of a symmetric matrix equals its first column, as labels do."""
    names = list(entries.names)
    if not (shape.blank_corner and shape.column_names and names and entries.weighted):
        return
    values = np.array([entry(name) for name in names + shape.column_names])
    if np.isnan(values).any() or are_numbered(names):
        return
    doubt = (
        "the first row and column could be labels or weights; write a word in the top-left cell "
        "if they are labels, and 0 if they are weights"
    )
    if entries.blank_diagonal or (values % 1).any():
        raise source.fault(shape.start - 1, doubt)
    first_row = cells_of(source.lines[shape.start], shape.delimiter)[shape.margin + 1 :]
    is_spelled_alike = any(map(str.isdigit, first_row))
    if is_spelled_alike and (np.diff(values[: len(names)]) < 0).any():
        source.doubts.append(f"{source.place(shape.start - 1)}{doubt}. They were taken for labels")


def _refuse_shifted(source: Source, shape: Shape, entries: _Entries) -> None:
    """One triangle without its diagonal has an empty first row or column, as a margin is."""
    above = source.lines[shape.start - 1] if shape.start else "-"
    is_below_blanks = shape.delimiter in above and not any(cells_of(above, shape.delimiter))
    has_labels = shape.column_names or shape.has_row_names
    if (shape.blank_corner or is_below_blanks) and not (has_labels or entries.zero_diagonal):
        raise source.fault(
            shape.start,
            "the empty first row or column could be a margin or a vertex; remove a margin, or "
            "else write 0 all along the matrix's diagonal",
        )


def read(sample: Sample, format: str | None = None) -> Graph:
    """A `format`, "matrix" or "bipartite", is the user's word."""
    source, shape = sample.source, best_shape(sample)
    evidence = shape.evidence if shape else Evidence.NONE
    only_way = format == "matrix" and not (shape and shape.square) and long_matrix.fits(sample)
    if only_way or (format != "bipartite" and long_matrix.weigh(sample) > evidence):
        return long_matrix.read(sample)
    if shape is None or (format is None and not evidence):
        raise source.fault(
            sample.rows[0].index if sample.rows else 0,
            "expected a matrix from here on: rows of equal length, any labels in the first row "
            "and the first column, and nothing between them; for an edge list, give --columns",
        )
    two_kinds = format == "bipartite" or (format is None and shape.two_kinds)
    entries, totals = _Entries(source, shape, two_kinds), []
    for index, line in (source if shape.has_empty_rows else sample).lines_from(shape.start):
        cells = cells_of(line, shape.delimiter)
        if not (any(cells) or (shape.has_empty_rows and len(cells) == shape.width)):
            continue
        cells = cells[shape.margin :] or [""]
        if shape.column_names and shape.has_row_names and is_total(cells[0]):
            totals.append(index + 1)
        else:
            entries.add(index, cells[: shape.width + 1] if shape.total_column else cells)
    if not entries.neighbors:
        raise source.fault(shape.start, "found totals, but no row of the matrix")
    pairs, height = entries.pairs(), len(entries.neighbors)
    left_out = ["the weights"] * entries.weighted
    left_out += named("line", [index + 1 for index in shape.titles], "title")
    left_out += named("line", totals, "totals") + ["the column of totals"] * shape.total_column
    sides = [
        side for side, has in [("rows", entries.names), ("columns", shape.column_names)] if has
    ]
    labelled = f"labelled {' and '.join(sides)}" if sides else "vertices numbered from 0"
    loops = int(np.count_nonzero(pairs[:, 0] == pairs[:, 1]))
    if two_kinds:
        if format is None and height == shape.width and not loops:
            raise source.fault(
                shape.start,
                "the rows and the columns have different labels; they could be the same vertices "
                f"({format_option('matrix')}) or two sides ({format_option('bipartite')})",
            )
        labels = two_sides(
            declared_labels(list(entries.names)) or range(height),
            declared_labels(shape.column_names or []) or range(shape.width),
        )
        pairs[:, 1] += height
        taken_for = f"a bipartite matrix of {height:,} by {shape.width:,}, {labelled}"
        return from_file(labels, pairs, "bipartite", taken_for, left_out)
    labels = _square_labels(source, shape, entries, pairs)
    below, above = pairs[pairs[:, 0] > pairs[:, 1]], pairs[pairs[:, 0] < pairs[:, 1]]
    is_symmetric = _same_edges(below, above, height)
    _doubt_labels(source, shape, entries)
    if not (is_symmetric and len(above)):
        _refuse_shifted(source, shape, entries)
    if is_symmetric:
        pairs = above
    else:
        pairs = np.vstack([above, below])
        left_out += ["the directions"] * (len(above) > 0 and len(below) > 0)
    left_out += counted(loops, "loop")
    taken_for = f"an adjacency matrix, {labelled}"
    return from_file(labels, pairs, "matrix", taken_for, left_out, count_repeats=False)


def _same_edges(below: Pairs, above: Pairs, side: int) -> bool:
    def keys(low: NDArray[np.uint32], high: NDArray[np.uint32]) -> NDArray[np.int64]:
        return np.sort(low.astype(np.int64) * side + high)

    return np.array_equal(keys(*below.T[::-1]), keys(*above.T))
