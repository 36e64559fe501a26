"""The classes of ground in an excavation, with the range of their areas."""

import numpy as np

from mintrop.figures.chart import INK, Curve, Dash
from mintrop.figures.charts.horizons.marks import water_marks
from mintrop.figures.charts.page import Page
from mintrop.figures.charts.site.pages import LENGTH, SPEED, class_shading, shaded_chart
from mintrop.figures.listing import Field, Listing
from mintrop.figures.palette import NO_LAYER
from mintrop.figures.quantity import Quantity
from mintrop.layered.model.layers import Interface
from mintrop.project.results.interpretation import Results
from mintrop.project.results.site import THE_LAYERS, Excavation, Velocities, classes_of, digging_velocities, excavation
from mintrop.site.classes import NEGLIGIBLE
from mintrop.site.settings import Site

UNREACHED = "Beyond the survey's reach"


def floor_mark(site: Site, ground: Interface, limits: tuple[float, float]) -> Curve:
    """The floor of an excavation between these limits of x."""
    x = np.unique(np.clip([*limits, *ground.x, *(x for x, _ in site.grade)], *limits))
    return Curve(x, site.floor(x, ground.at(x)), INK, "Excavation level", 2, Dash.DASHED)


def rippability_page(results: Results) -> Page:
    """The classes, and the area of each in the excavation."""
    site = results.project.site
    table = classes_of(results)
    velocities = digging_velocities(results, site.from_tomogram)
    shading = class_shading(table, velocities.sample)
    count = len(table.names)
    summary = f"Classes: {table.source}."
    over = []
    columns = []
    if site.excavated:
        found = excavation(results)
        over = [floor_mark(site, Interface(velocities.x, velocities.ground), (velocities.x[0], velocities.x[-1]))]
        count += int(np.fmax(found.areas, found.range[1])[-1] > NEGLIGIBLE * found.areas.sum())
        summary = f"{summary} {cut_words(velocities)} {_range_words(found)}"
        columns = _columns(found, site, count)
    fields = (
        Field("Ripping class", [*table.names, UNREACHED][:count]),
        Field("From", np.r_[table.lowest, np.nan][:count], SPEED, 0, "The lowest P velocity of the class"),
        *columns,
    )
    listing = Listing("Rippability", fields, (*shading.scale.colours, NO_LAYER)[:count])
    return Page(summary, shaded_chart("Rippability", velocities, shading, [*over, *water_marks(results)]), listing)


def _columns(found: Excavation, site: Site, count: int) -> list[Field]:
    def area(name: str, values: np.ndarray, tip: str = "") -> Field:
        return Field(name, values[:count], Quantity.AREA, 0, tip)

    others = {f"Tomogram from {name.lower()}": areas for name, areas in found.tomograms.items()}
    if site.from_tomogram:
        others = dict(list(others.items())[1:]) | {name: v for name, v in found.layers.items() if name == THE_LAYERS}
    return [
        area("Area", found.areas, "In the excavation. Times a width, it is a volume"),
        Field("Share (%)", (100 * found.areas / max(found.areas.sum(), 1e-12))[:count], decimals=0),
        *(
            area(name, end, "Over the bands and the other models that fit")
            for name, end in zip(("Least", "Most"), found.range, strict=True)
        ),
        *(area(name, areas) for name, areas in others.items()),
    ]


def cut_words(velocities: Velocities) -> str:
    """Which ground the areas are of, and by which model."""
    site = velocities.results.project.site
    units = velocities.results.project.units
    x = velocities.x
    cut = velocities.ground - site.floor(x, velocities.ground)
    if not (cut > 0).any():
        return "The excavation's floor is nowhere under the ground of this line, so there is nothing to dig."
    where = "between the end stations"
    first = 1.5 * x[0] - 0.5 * x[1]
    last = 1.5 * x[-1] - 0.5 * x[-2]
    if np.isnan(cut).any():
        ends = np.clip([site.grade[0][0], site.grade[-1][0]], first, last)
        where = f"from {LENGTH.text(ends[0], units, 1)} to {LENGTH.text(ends[1], units, 1)} along the line"
    floor = "the grade line" if site.level is None else f"elevation {LENGTH.text(site.level, units)}"
    depth = LENGTH.text(np.nanmax(cut), units, 1)
    what = f"down to {depth} under the ground" if site.depth else f"above {floor}: a cut up to {depth} deep"
    source = "depths to each velocity" if velocities.averaged else "tomogram" if velocities.from_tomogram else "layers"
    words = f"Areas are from the {source}, {where} and {what}."
    beyond = max(first - site.grade[0][0], 0) + max(site.grade[-1][0] - last, 0) if site.grade else 0
    outside = f" The grade line runs {LENGTH.text(beyond, units, 1)} beyond the stations, and that part is not counted."
    return words + outside * bool(beyond > 0.05)


def _range_words(found: Excavation) -> str:
    layered = max(len(found.layers) - 1, 0)
    tomograms = len(found.tomograms)
    sources = [
        *["the edges of the 95 % bands"] * bool(found.bands),
        *[f"{layered} other layered model{'s' * (layered > 1)}"] * bool(layered),
        *[f"{tomograms} tomogram{'s' * (tomograms > 1)}"] * bool(tomograms),
    ]
    if np.isnan(found.range[0]).all():
        return "They have no range, as there are no bands and no other model."
    return f"Least and Most are over {', '.join(sources[:-1])}{' and ' * (len(sources) > 1)}{sources[-1]}."
