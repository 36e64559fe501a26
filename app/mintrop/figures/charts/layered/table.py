"""The short table of a section, for a client."""

import numpy as np

from mintrop.figures.listing import Field, Listing
from mintrop.figures.quantity import Quantity
from mintrop.project.results.interpretation import Results
from mintrop.survey.picks import spacing

LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED


def depth_listing(results: Results, refractors: range | None = None) -> Listing:
    """A row per station: its position, and each depth with its range and velocity.

    `refractors` are the indices of the layers whose tops are given; by default all.
    """
    section = results.require_section()
    ground = results.project.line.topography
    x = section.x
    model = section.model
    refractors = refractors or range(1, len(model.layers))
    band = section.band(x)
    fields = [Field("Chainage", x, LENGTH)]
    if ground and ground.mapped:
        easting, northing = ground.map_position(x)
        fields += [Field("Easting", easting, LENGTH, 1), Field("Northing", northing, LENGTH, 1)]
    fields.append(Field("Ground level", model.ground.at(x), LENGTH))
    if refractors.start == 1:
        fields.append(Field("Velocity 1", model.velocities(x)[0], SPEED, 0))
    for index in refractors:
        fields.append(Field(f"Depth {index + 1}", model.depths(x)[index], LENGTH, 1))
        for name, side in zip(("Least", "Greatest"), band or (), strict=False):
            fields.append(Field(f"{name} depth {index + 1}", side[index - 1], LENGTH, 1))
        fields.append(Field(f"Velocity {index + 1}", model.velocities(x)[index], SPEED, 0))
    remarks = {"not measured": ~section.covered, "held by hand": section.held_at(x, spacing(x) / 2)}
    said = [
        "; ".join(f"layer {n + 1} {name}" for name, rows in remarks.items() for n in refractors if rows[n - 1, station])
        for station in np.arange(len(x))
    ]
    return Listing("Depths", (*fields, Field("Remark", said)))
