"""What the user adds to a section's looks: the layers' own colours, and notes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mintrop.figures.chart import Chart, Curve, Drawn, Mark, Text
from mintrop.figures.palette import layer_colour
from mintrop.project.appearance import Note
from mintrop.project.results.interpretation import Results


def own_colours(results: Results) -> dict[str, str]:
    """The colour that the user gave a layer, by the one that its number gives it."""
    count = len(results.section.model.layers) if results.section else 0
    styles = results.project.pick_set.appearance.styles(count)
    return {layer_colour(number): style.colour for number, style in enumerate(styles, 1) if style.colour}


def recoloured(marks: Sequence[Mark], colours: dict[str, str]) -> tuple[Mark, ...]:
    """The marks, with `own_colours` in place of the layers' usual ones."""
    return tuple(
        replace(mark, colour=colours[mark.colour])
        if isinstance(mark, Drawn | Text) and mark.colour in colours
        else mark
        for mark in marks
    )


def note_marks(notes: Sequence[Note], across: tuple[float, float]) -> list[Mark]:
    """Each note's text, on the side away from its arrow. One beyond these limits of x is written at the nearer."""
    marks: list[Mark] = []
    for note in notes:
        x = min(max(note.x, across[0]), across[1])
        below = note.tip is not None and note.tip[1] > note.elevation
        anchor = (0.5, 0.5 if note.tip is None else -0.25 if below else 1.25)
        if note.tip:
            marks.append(Curve(np.array([x, note.tip[0]]), np.array([note.elevation, note.tip[1]]), arrow=True))
        if text := " ".join(note.text.split()):
            marks.append(Text(x, note.elevation, f" {text} ", anchor=anchor, boxed=True, rank=3, clear=True))
    return marks


def room_for_notes(limits: tuple[float, float], notes: Sequence[Note]) -> tuple[float, float]:
    """Limits of elevation that also hold these notes and their arrows."""
    heights = [z for note in notes for z in (note.elevation, *(note.tip or ())[1:])]
    margin = 0.05 * (limits[1] - limits[0])
    return min([limits[0], *(z - margin for z in heights)]), max([limits[1], *(z + margin for z in heights)])


def with_notes(chart: Chart, notes: Sequence[Note]) -> Chart:
    """A chart of the ground under the line, with the user's notes on it."""
    across, up = chart.limits()
    y = replace(chart.y, limits=room_for_notes(up, notes))
    return replace(chart, y=y, marks=(*chart.marks, *note_marks(notes, across)))
