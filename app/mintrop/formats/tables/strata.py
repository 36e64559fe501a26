"""What the description of a stratum says that it is."""

import csv
import re
from dataclasses import replace
from functools import cache

import numpy as np

from mintrop.formats.resources import installed
from mintrop.survey.boreholes import Boreholes

SOIL, ROCK = "soil", "rock"


@cache
def _kinds() -> dict[str, str]:
    with installed("resources", "strata.csv").open(encoding="utf-8") as file:
        return {word: row["kind"] for row in csv.DictReader(file) for word in row["words"].split()}


def kind_of_stratum(description: str) -> str:
    """`SOIL`, `ROCK`, or an empty text if the description names neither in English.

    A log writes the main material in capitals (BS 5930), as in "CLAY with gravel of sandstone". Otherwise the first
    material that is named counts.
    """
    if re.match(r"\W*made ground", description, re.IGNORECASE):
        return SOIL
    named = [word for word in re.findall(r"[^\W\d_]+", description) if word.lower() in _kinds()]
    main = [word for word in named if word.isupper()] or named
    return _kinds()[main[0].lower()] if main else ""


def with_guessed_rock_head(holes: Boreholes) -> Boreholes:
    """The logs with a guess at rock head: the first rock with no thicker soil under it, which a boulder has."""
    rock = np.zeros(len(holes), bool)
    kinds = np.array([kind_of_stratum(words) for words in holes.description.tolist()])
    thickness = np.nan_to_num(holes.base - holes.top)
    for name in holes.name[holes.first_rows]:
        rows = np.flatnonzero(holes.name == name)
        for place in np.flatnonzero(kinds[rows] == ROCK):
            below = rows[place:]
            balance = np.cumsum(thickness[below] * np.select([kinds[below] == ROCK, kinds[below] == SOIL], [1, -1]))
            if balance.min() >= 0:
                rock[below[0]] = True
                break
    return replace(holes, rock=rock)
