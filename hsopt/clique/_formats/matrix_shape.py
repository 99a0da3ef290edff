"""Where the entries and the labels of an adjacency matrix are, and whether it is one."""

import dataclasses
import itertools
import math
import re
from collections.abc import Iterator

import numpy as np

from hsopt._files.delimiters import SPACES
from hsopt._files.numerals import is_number
from hsopt.clique._formats.evidence import Evidence
from hsopt.clique._formats.matrix_entries import (
    MISSING,
    entry,
    stands_for_entry,
    weigh_oblong,
    weigh_square,
)
from hsopt.clique._formats.rows import Row, Sample, all_cells, trimmed

PACKED = ""  # the delimiter of rows such as 01101
_MOST_TITLES = 3
_JUDGED = 40  # rows and columns
_TOTAL = re.compile(r"(?:grand |row |column )?(?:total|sum)|all|degree", re.IGNORECASE)
_BITS = re.compile(r"\s*[01]{2,}\s*")


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(label) is not None


def cells_of(line: str, delimiter: str) -> list[str]:
    return list(line.strip()) if delimiter == PACKED else all_cells(line, delimiter)


@dataclasses.dataclass(frozen=True)
class Shape:
    delimiter: str
    start: int  # the index of the first line of entries
    margin: int  # empty columns on the left
    width: int
    column_names: list[str] | None
    has_row_names: bool
    lower: bool  # row i stops at the diagonal
    titles: list[int]
    total_column: bool  # one more, after the entries
    blank_corner: bool  # the top-left cell of all, labels and margin included
    evidence: Evidence = Evidence.NONE
    square: bool = False  # as far as the sample shows
    same_names: bool = False  # on the rows and the columns
    two_kinds: bool = False  # rows and columns name different things
    has_empty_rows: bool = False  # a line of nothing but delimiters is a vertex


def _digits(names: list[str]) -> list[str]:
    return [re.sub(r"^\D*|\.0+$", "", name) for name in names]


def are_numbered(names: list[str]) -> bool:
    """As 0, 1, 2 or V1, V2, V3 are."""
    return any(_digits(names) == list(map(str, range(i, i + len(names)))) for i in (0, 1))


def _judge(shape: Shape, names: list[str], body: list[list[str]], whole: bool) -> Shape:
    """`names` are those of the rows."""
    width, columns = shape.width, shape.column_names or []
    same_names = bool(names) and set(names) <= set(columns)
    fits = len(body) == width if whole else len(body) <= width
    shape = dataclasses.replace(shape, square=fits)
    order = list(map(columns.index, names[:_JUDGED])) if same_names and fits and whole else None
    cells = [
        ["".join(row[j : j + 1]) for j in order or range(min(width, _JUDGED))]
        for row in body[:_JUDGED]
    ]
    values = np.array([list(map(entry, row)) for row in cells])
    missing = np.array([[cell.lower() in MISSING for cell in row] for row in cells])
    unknown = np.isnan(values) & ~missing
    np.fill_diagonal(unknown, False)
    in_words = not all(map(is_number, names + columns))
    filled = sum(bool(cell) for row in cells for cell in row)
    if same_names and in_words and width > 1 and 4 * unknown.sum() <= filled > 0:
        return dataclasses.replace(shape, evidence=Evidence.CERTAIN, same_names=True)
    if unknown.sum() > values.size // 12 or unknown.all(axis=0).any():
        return shape
    if np.isnan(values[:, 0]).all() or (width < 3 and np.isnan(values).any()):
        return shape
    evidence = weigh_square(values, width, in_words) if fits else weigh_oblong(values, width)
    if names and columns and set(names).isdisjoint(columns) and not any(map(is_number, names)):
        side = min(values.shape)
        block = np.nan_to_num(values[:side, :side])
        one_kind = fits and (block == block.T).all() and not block.diagonal().any()
        if not one_kind and not (fits and are_numbered(names) and are_numbered(columns)):
            if np.isin(values, (0, 1)).all() and min(values.shape) > 1:
                evidence = Evidence.LIKELY
            evidence = max(evidence, Evidence.POSSIBLE if width > 2 else Evidence.NONE)
            return dataclasses.replace(shape, evidence=evidence, two_kinds=True)
    if same_names and fits and width > 3:
        evidence = Evidence.CERTAIN
    elif not fits and not in_words and (names or columns):  # numbers may be labels or entries
        numbered = all(are_numbered(labels) for labels in (names, columns) if labels)
        evidence = min(evidence, Evidence.LIKELY if numbered else Evidence.NONE)
    return dataclasses.replace(shape, evidence=evidence, same_names=same_names and fits)


def _are_labels(names: list[str]) -> bool:
    return all(names) and len(set(names)) == len(names)


def _column_names(header: list[str], body: list[list[str]], width: int, stub: bool) -> list[str]:
    """Without the corner. Empty if the row cannot be a header."""
    if stub and (len(header) > width or not header[0]):
        corner, *header = header
        # The first row of any symmetric matrix equals its first column, as labels do.
        doubtful = is_number(corner) or (all(map(is_number, header)) and stands_for_entry(corner))
        bits = width > 3 and {cell for cells in body for cell in cells} <= {"0", "1"}
        if doubtful and not (bits and are_numbered(header)):
            return []
    return header if _are_labels(header) and len(header) >= width else []


def _try(
    rows: list[Row], delimiter: str, titles: int, has_header: bool, stub: bool, whole: bool
) -> Shape | None:
    """The shape, if the rows can have it. A stub is a column of labels."""
    above, table = rows[:titles], rows[titles:]
    if len(table) <= has_header:
        return None
    margin = min(next(j for j, cell in enumerate(row.cells) if cell) for row in table)
    body = [row.cells[margin:] for row in table[has_header:]]
    total_column = has_header and stub and is_total(trimmed(table[0].cells)[-1])
    if has_header and stub and len(body) > 1 and is_total(body[-1][0]):
        body.pop()
    names = [cells[0] for cells in body] if stub else []
    if not _are_labels(names):
        return None
    body = [cells[stub:] for cells in body]
    width = max(len(trimmed(cells)) for cells in body)
    columns = None
    if has_header:
        if not (columns := _column_names(trimmed(table[0].cells[margin:]), body, width, stub)):
            return None
        if total_column:
            columns.pop()
        width = len(columns)
    lower = len(body) > 2 and any(
        all(len(cells) == i + diagonal for i, cells in enumerate(body)) for diagonal in (0, 1)
    )
    if columns is None and (lower or (not any(body[0][:1]) and width < len(body) <= len(body[0]))):
        width = len(body)
    counts = {str(width), str(len(body))}
    if not width or any(is_number(r.cells[0]) and not _is_size(r.cells, counts) for r in above):
        return None
    if any(len(trimmed(row.cells)) >= width + stub > 2 for row in above):
        return None
    uneven = sum(len(cells) < width for cells in body)
    if (
        not lower
        and uneven > (len(body) + 6) // 10
        and not (stub and columns and delimiter != SPACES)
    ):
        return None
    start, skipped = table[has_header].index, [row.index for row in above]
    if has_header:
        first = table[0].cells[margin:]
        blank = not first[0] or len(trimmed(first)) == width
    else:
        blank = margin > 0
    shape = Shape(
        delimiter, start, margin, width, columns, stub, lower, skipped, total_column, blank
    )
    return _judge(shape, names, body, whole)


def _is_size(cells: list[str], counts: set[str]) -> bool:
    return len(trimmed(cells)) <= 2 and len(counts) == 1 and cells[0] in counts


def _shapes(sample: Sample) -> Iterator[Shape]:
    delimiters = [sample.delimiter]
    if sample.delimiter == "," and " " in sample.lines[-1][1].replace(", ", "").strip():
        delimiters.append(SPACES)  # decimal commas
    last = [line for _, line in sample.lines[-3:]]
    if sample.delimiter == SPACES:  # or rows that are mostly empty
        delimiters += [mark for mark in "\t;," if len({x.count(mark) for x in last} | {0}) == 2]
    if _BITS.fullmatch(sample.lines[-1][1]):
        delimiters = [PACKED]
    either = (False, True)
    for delimiter in delimiters:
        rows = [Row(index, cells_of(line, delimiter)) for index, line in sample.lines]
        rows = [row for row in rows if any(row.cells)]
        # Past as many rows as there are columns, more rows tell nothing new.
        del rows[max(_JUDGED, *(len(row.cells) for row in rows), 0) + _MOST_TITLES + 5 :]
        if rows and delimiter == PACKED:  # a title or a count is one cell
            lines = dict(sample.lines)
            side = len(rows[-1].cells)
            rows = [
                r if len(r.cells) == side else Row(r.index, [lines[r.index].strip()]) for r in rows
            ]
        for titles, has_header, stub in itertools.product(range(_MOST_TITLES + 1), either, either):
            if shape := _try(rows, delimiter, titles, has_header, stub, sample.whole):
                yield shape


def has_labels_on_two_sides(sample: Sample) -> bool:
    """Whether a row's words come again down a column, among entries, whatever else is amiss."""
    rows = [row.cells for row in sample.rows[:_JUDGED]]
    for top, head in enumerate(rows[: _MOST_TITLES + 1]):
        names = {cell for cell in head if cell and math.isnan(entry(cell))}
        if len(names) < 3:
            continue
        below = [cell for cells in rows[top + 1 :] for cell in cells[:_JUDGED] if cell]
        again = sum(cell in names for cell in below)
        entries = sum(not math.isnan(entry(cell)) for cell in below)
        if 3 <= again == len(names.intersection(below)) and entries > 2 * again:
            return True
    return False


def _hollow_grid(sample: Sample) -> Shape | None:
    """A square of entries around an empty diagonal, in one triangle or mirrored. Its empty rows and
    columns are vertices, and no margins."""
    lines = sample.source.lines
    delimiter = max("\t;,", key=lines[0].count)
    side = lines[0].count(delimiter) + 1
    rows = [all_cells(line, delimiter) for line in lines[: min(side, _JUDGED)]]
    count = sum(delimiter in line for line in lines)
    if side < 3 or count > side or (sample.source.complete and count < side):
        return None
    if any(len(cells) != side or cells[i] for i, cells in enumerate(rows)):
        return None
    cells = np.array([row[: len(rows)] for row in rows])
    values, filled = np.vectorize(entry)(cells), cells != ""
    if np.isnan(values).any() or not filled.any():
        return None
    if np.tril(filled).any() and np.triu(filled).any():
        is_clear = (cells == cells.T).all() and filled[0].any() and not _are_labels(rows[0][1:])
    else:  # unless a margin has moved a diagonal of zeros
        zeros = filled & (values == 0)
        is_clear = not np.diagonal(zeros | zeros.T, 1).all()
    shape = Shape(delimiter, 0, 0, side, None, False, False, [], False, False, Evidence.CERTAIN)
    return dataclasses.replace(shape, square=True, has_empty_rows=True) if is_clear else None


def best_shape(sample: Sample) -> Shape | None:
    """Of equals, the one that takes the fewest cells for labels."""

    def merit(shape: Shape) -> tuple[bool, bool, Evidence, bool]:
        possible = shape.evidence > Evidence.NONE
        return (
            possible and shape.same_names,
            possible and shape.square,
            shape.evidence,
            shape.square,
        )

    if not sample.rows:
        return None
    return _hollow_grid(sample) or max(_shapes(sample), key=merit, default=None)
