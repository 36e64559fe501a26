"""Other sections beside the one on show."""

from collections.abc import Sequence

import numpy as np

from mintrop.figures.chart import Curve, Mark, as_one_curve
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import COMPARED
from mintrop.figures.quantity import Quantity
from mintrop.layered.summary import summarise
from mintrop.messages.wording import facts
from mintrop.project.results.interpretation import Results


def comparison(
    shown: Results, others: Sequence[tuple[str, Results]], own_name: str = "On show"
) -> tuple[list[Mark], Listing]:
    """The refractors of other sections, and a table of how each fits the picks."""
    marks = list[Mark]()
    x = shown.require_section().x
    own = shown.require_section().model
    colours = [COMPARED[place % len(COMPARED)] for place in range(len(others))]
    for (name, other), colour in zip(others, colours, strict=True):
        if other.section:
            at = other.section.model.outline_x(x[0], x[-1])
            marks.append(Curve(*as_one_curve(at, other.section.model.elevations(at)[1:]), colour, name, width=1.5))
    every = [(own_name, shown), *others]
    fields = [
        Field("Model", [name for name, _ in every]),
        Field("Misfit", [each.misfit for _, each in every], Quantity.TIME, tip="RMS, ray-traced"),
    ]
    depths, speeds = np.full((2, len(own.layers), len(every)), np.nan)
    for place, (_, each) in enumerate(every):
        if each.section:
            found = summarise(each.section)
            count = min(len(own.layers), len(each.section.model.layers))
            depths[:count, place] = found.depth.mean[:count]
            speeds[:count, place] = found.ray_velocity[:count]
    for index in range(len(own.layers)):
        fields += [Field(f"Depth {index + 1}", depths[index], Quantity.LENGTH, tip="Mean, where measured")] * (
            index > 0
        )
        fields.append(Field(f"V{index + 1}", speeds[index], Quantity.SPEED, 0, "Along the rays"))
    said = ((each.problem,) if each.problem else each.doubts for _, each in every)
    fields.append(Field("Remark", [" ".join(facts(one, shown.project.units) for one in each) for each in said]))
    return marks, Listing("Models", tuple(fields), ("", *colours))
