"""Whether the picks need a section's sharp boundaries, judged by a smooth tomogram of the same picks."""

from collections.abc import Iterator

import numpy as np

from mintrop.layered.section import DepthSection
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration, Length, Ordinal, Speed
from mintrop.tomography.tomogram import VelocityGrid

EQUIVALENT_MISFIT = 1.1
"""A tomogram fits alike if its RMS misfit is at most this many times that of the layers."""

DEPTH_RATIO = 1.25
"""They disagree if the tomogram reaches a refractor's velocity only this many times as deep as the refractor."""


def unsharp_boundaries(section: DepthSection, misfit: float, smooth: VelocityGrid) -> Iterator[Message]:
    """A warning for each refractor that a tomogram of about the same `misfit` (seconds) replaces by a gradient."""
    if not smooth.rms <= EQUIVALENT_MISFIT * misfit:
        return
    x = section.x
    model = section.model
    velocity = smooth.velocity_at(x, smooth.ground_at(x) - smooth.depth[:, None])
    for index, (depth, own) in enumerate(zip(model.depths(x)[1:], model.top_velocities(x)[1:], strict=True), 2):
        reached = velocity >= 0.9 * own
        there = np.median(np.where(reached.any(axis=0), smooth.depth[reached.argmax(axis=0)], np.inf))
        if there > DEPTH_RATIO * np.median(depth) + smooth.depth_edges[1]:
            where = Message("reached_nowhere")
            if np.isfinite(there):
                where = Message("reached_at", depth=Length(there))
            yield Message(
                "smooth_fits_too",
                layer=Ordinal(index),
                smooth=Duration(smooth.rms),
                layered=Duration(misfit),
                velocity=Speed(np.median(own)),
                where=where,
                depth=Length(np.median(depth)),
            )
