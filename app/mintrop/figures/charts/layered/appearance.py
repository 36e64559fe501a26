"""What the user adds to a section's looks: the layers' own colours, and notes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mintrop.figures.chart import Curve, Drawn, Mark, Text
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


def note_marks(notes: Sequence[Note]) -> list[Mark]:
    """Each note's text, on the side away from its arrow."""
    marks: list[Mark] = []
    for note in notes:
        below = note.tip is not None and note.tip[1] > note.elevation
        anchor = (0.5, 0.5 if note.tip is None else float(not below))
        if note.tip:
            marks.append(Curve(np.array([note.x, note.tip[0]]), np.array([note.elevation, note.tip[1]]), arrow=True))
        if text := " ".join(note.text.split()):
            marks.append(Text(note.x, note.elevation, f" {text} ", anchor=anchor, boxed=True, rank=2))
    return marks
