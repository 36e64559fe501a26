"""The calculator of the head coefficient."""

from dataclasses import replace

import numpy as np

from mintrop.amplitudes.coefficient import ElasticMedium, head_coefficient, impedance_ratio
from mintrop.figures.chart import ACCENT, MUTED, Axis, Chart, Curve, Dash, Points
from mintrop.figures.charts.page import Page
from mintrop.figures.listing import Field, Listing
from mintrop.figures.quantity import Quantity
from mintrop.layered.model.layers import FASTEST


def calculator_page(cover: ElasticMedium, refractor: ElasticMedium) -> Page:
    """The head coefficient of two layers, and how it changes with the refractor's velocity."""
    value, ratio = head_coefficient(cover, refractor), impedance_ratio(cover, refractor)
    speeds = np.geomspace(max(refractor.p / 2.5, (3 * cover.p + refractor.p) / 4), min(2 * refractor.p, FASTEST), 60)
    others = [replace(refractor, p=speed, s=refractor.s * speed / refractor.p) for speed in speeds.tolist()]
    marks = (
        Curve(speeds, value * refractor.p / speeds, MUTED, "In proportion to ρ1 V1 / (ρ2 V2)", dash=Dash.DASHED),
        Curve(speeds, np.array([head_coefficient(cover, other) for other in others]), label="Exact", width=2),
        Points(np.array([refractor.p]), np.array([value]), ACCENT, "These layers", size=10),
    )
    chart = Chart("Head coefficient", Axis("Refractor P velocity", Quantity.SPEED), Axis("Head coefficient"), marks)
    rows = {
        "Head coefficient": value,
        "Impedance ratio, ρ1 V1 / (ρ2 V2)": ratio,
        "Critical angle, degrees": float(np.degrees(np.arcsin(cover.p / refractor.p))),
    }
    listing = Listing(
        chart.title, (Field("Quantity", list(rows)), Field("Value", np.array([*rows.values()]), decimals=4))
    )
    summary = f"The head coefficient is {value:.4g}, and the impedance ratio {ratio:.4g}. "
    return Page(summary + "The curve keeps the refractor's density and Poisson's ratio.", chart, listing)
