"""Tables that give a travel-time curve for each shot: in a column, in a block of rows, or under a label."""

from dataclasses import dataclass

import numpy as np

from mintrop.formats.reading import Question
from mintrop.formats.tables.fields import Fields
from mintrop.formats.tables.numerals import is_number
from mintrop.formats.tables.position_columns import is_numbered
from mintrop.formats.tables.vocabulary import ALONG, DIRECTIONS, ColumnHeading, understood
from mintrop.numerics.arrays import Floats, Ints
from mintrop.survey.errors import MintropError

_CURVE_WORDS = DIRECTIONS | {"shot", "receiver", "time", "pick", "number", "top", "base", "easting", "northing"}


@dataclass(frozen=True)
class TableCurve:
    """Some rows of one column of times. `x` is in metres, from the shot or along the line; `label` names the shot."""

    label: ColumnHeading
    rows: Ints
    column: int
    x_column: int
    x: Floats
    time: Floats


def time_columns(fields: Fields) -> list[int]:
    """The columns that each hold one shot's times. Without headings that say so, none."""
    table = fields.table
    if "time" in fields.given:
        return [fields["time"]] if "time" in fields else []
    candidates = [column for column in fields.free if table.headings[column].meanings <= _CURVE_WORDS]
    candidates = [column for column in candidates if table.is_numeric(column)]
    named = [column for column in candidates if _names_a_shot(table.headings[column])]
    timed = [column for column in candidates if "time" in table.headings[column].meanings]
    return named if len(named) > 1 else sorted({*named, *timed})


def _names_a_shot(heading: ColumnHeading) -> bool:
    if heading.meanings & DIRECTIONS or is_number(heading.text) or heading.place is not None:
        return True
    return "shot" in heading.meanings and bool(heading.numbers or heading.strange or "time" in heading.meanings)


def curves_of(fields: Fields, columns: list[int], labels: int | None) -> list[TableCurve]:
    """The curves in these columns of times, from left to right and then downward. `labels` has the shots' names."""
    table = fields.table
    found = []
    for column in columns:
        x_column = _positions_for(fields, column)
        time = table.numbers(column, required=False)
        x = table.numbers(x_column, required=False)
        for row in np.flatnonzero(np.isnan(x) & np.isfinite(time))[:1]:
            raise table.fault(int(row), f"under {table.label(x_column)}, the value is missing")
        if np.isfinite(time).any():
            numbered = x_column == fields.get("receiver_x") and is_numbered(fields, "receiver_x")
            x = (
                fields.from_stations(x_column, x)
                if numbered
                else table.metres(x_column, fields.reading.units, required=False)
            )
            for label, rows in _blocks(fields, x, labels):
                words = understood(f"{label} {table.headings[column].text * (len(columns) > 1 or not label)}".strip())
                if np.isfinite(time[rows]).any():
                    found.append((rows[0], TableCurve(words, rows, column, x_column, x[rows], time[rows])))
    if not found:
        raise MintropError(f"{table.name} has no times under {table.labels(columns)}.")
    return [curve for _, curve in sorted(found, key=lambda each: each[0] if len(columns) == 1 else 0)]


def _positions_for(fields: Fields, column: int) -> int:
    """Where positions and times stand in pairs, the nearest column of positions to the left; else the table's one."""
    table = fields.table
    own = [fields[name] for name in ("receiver_x", "offset") if name in fields]
    if not fields.given & {"receiver_x", "offset"}:
        rivals = [at for at, heading in enumerate(table.headings) if _is_position(heading) and table.is_numeric(at)]
        left = [at for at in rivals if at < column]
        kinds = [table.headings[at].meanings & ALONG for at in rivals]
        if left and kinds.count(table.headings[left[-1]].meanings & ALONG) > 1:
            return left[-1]
    if own:
        return own[0]
    if column and is_number(table.headings[column].text) and table.is_numeric(0):
        return 0
    raise Question(
        f"{table.name} has times, but no column of geophone positions or of offsets: {fields.listing}. "
        "Say which column that is.",
        receiver_x=1,
    )


def _is_position(heading: ColumnHeading) -> bool:
    return bool(heading.meanings & ALONG) and heading.meanings <= ALONG | DIRECTIONS | {"shot", "receiver"}


def has_pairs(fields: Fields) -> bool:
    """Whether several columns of positions of one kind stand side by side, each with its times."""
    headings = fields.table.headings
    kinds = [(each.meanings & ALONG, "receiver" in each.meanings) for each in headings if _is_position(each)]
    plain = [each for each in headings if _is_position(each) and each.meanings & {"shot"} and not each.numbers]
    return not plain and len(set(kinds)) < len(kinds) and sum("time" in each.meanings for each in headings) > 1


def _blocks(fields: Fields, x: Floats, labels: int | None) -> list[tuple[str, Ints]]:
    """The label and the rows of each shot. Without labels, a shot ends at a caption or where a position comes again."""
    table = fields.table
    rows = np.flatnonzero(np.isfinite(x))
    if labels is not None:
        names = np.array(table.texts(labels))[rows]
        for row in rows[names == ""][:1]:
            raise table.fault(int(row), f"under {table.label(labels)}, the value is missing")
        return [(name, rows[names == name]) for name in dict.fromkeys(names.tolist())]
    captions: dict[int, str] = {}
    for caption in table.captions:
        if understood(caption.text).meanings & {"shot", *DIRECTIONS}:
            following = int(np.searchsorted(np.array(table.lines)[rows], caption.line))
            captions[following] = f"{captions.get(following, '')} {caption.text}".strip()
    starts = [0]
    seen = set[float]()
    for index, position in enumerate(x[rows].tolist()):
        if index and (index in captions or position in seen):
            starts = [*starts, index]
            seen = set()
        seen.add(position)
    if len(starts) == 1:
        return [("", rows)]
    return [(captions.get(start, ""), part) for start, part in zip(starts, np.split(rows, starts[1:]), strict=True)]
