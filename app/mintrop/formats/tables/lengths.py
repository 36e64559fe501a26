"""Columns of lengths for the tables that Mintrop writes."""

import numpy as np

from mintrop.numerics.arrays import Floats
from mintrop.survey.units import Units


def lengths(units: Units, **columns: Floats) -> dict[str, Floats]:
    """Columns of metres in these units, each with the unit in its name."""
    return {f"{name}_{units}": (np.ravel(values) / units.metres).round(3) + 0.0 for name, values in columns.items()}
