"""The report's head-wave amplitudes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mintrop.figures.charts.amplitudes.pages import PAGES
from mintrop.figures.report.blocks import Block, Paragraph
from mintrop.figures.report.scope import Part, ReportScope
from mintrop.project.results.amplitudes import Amplitudes
from mintrop.project.results.interpretation import Results

RISING = (
    " Here velocity rises with depth. Minus times then give it where the longest rays turn, which can be several times "
    "that at the top of the layer."
)


def _amplitudes(job: ReportScope, results: Results) -> Iterator[Block]:
    found = Amplitudes(results)
    product, velocity = PAGES["Product"](found), PAGES["Velocity"](found)
    yield Paragraph(
        "A head wave is louder where the refractor is weaker. The velocities in this part come from the slope of the "
        "minus times, which is another method than the section's and rests on fewer picks. They show where the "
        "velocity changes, and are not the layer's velocity in the summary."
        + RISING
        * any(layer.gradient.power > 0 for layer in results.require_section().model.layers)
    )
    yield from job.page(results, product, 2.3, f"The amplitude product of layer {found.refractor.number}")
    yield from job.page(results, replace(velocity, summary=""), 2.3, "Its velocity by minus times")


def _measured(results: Results) -> bool:
    return bool(np.isfinite(results.project.picks.amplitude).any())


PARTS = {50: Part("amplitudes", "Head-wave amplitudes", _amplitudes, _measured)}
