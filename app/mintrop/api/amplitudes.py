"""Head-wave amplitudes."""

from dataclasses import dataclass

import numpy as np

from mintrop.api.inputs import Answers, File, Records, project_of_records, warn
from mintrop.figures.charts.amplitudes.parts import cautions
from mintrop.numerics.arrays import Floats
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.picks import set_layer_count
from mintrop.project.results.amplitudes import Amplitudes
from mintrop.project.results.interpretation import interpret
from mintrop.survey.picks import Picks


@dataclass(frozen=True, eq=False)
class AmplitudeProducts:
    """Forward times reverse head-wave amplitudes of the refractor that is layer number `layer`, at the stations `x`.

    `product` has spreading and the strength of each blow removed, and is over its median along the line. `scatter` is
    one standard deviation of its pairs of shots, as a factor.
    """

    layer: int
    x: Floats
    product: Floats
    scatter: Floats


def amplitude_products(
    records: Records,
    picks: Picks,
    *,
    refractor: int | None = None,
    layers: int | None = None,
    smooth: bool = False,
    geometry: File | None = None,
    topography: File | None = None,
    reading: Answers = None,
) -> AmplitudeProducts:
    """The amplitude product along the line, which is high where the refractor is slow or light.

    Parameters
    ----------
    records
        A record file, a folder of them or a list of either; or ObsPy streams as `read_records` gives them.
    picks
        First breaks on those records, matched to their traces by file and channel, or else by position.
    refractor
        The number of the layer whose head wave is used, from 2. With None it is the best reversed one.
    layers
        The number of layers, from 2 to 5. With None it is found from the picks.
    smooth
        Whether a spike at one station is replaced by its neighbours' product.
    geometry
        A geometry table, which replaces the positions in the headers of files.
    topography
        A table of distance and elevation, on which the shots and geophones are laid.
    reading
        How to read the files, where they leave something open, such as {"spacing": 2} or {"time": "T (ms)"}.
    """
    attached = attach_picks(project_of_records(records, geometry, topography, reading), picks, "The picks")
    results = interpret(set_layer_count(attached.value, layers))
    found = Amplitudes(results, None if refractor is None else refractor - 1, smooth)
    warn([*attached.notes, *cautions(found)])
    return AmplitudeProducts(found.refractor.number, found.products.x, found.product, np.exp(found.products.scatter))
