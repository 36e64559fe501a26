"""What the description of a stratum says that it is."""

import csv
import re
from functools import cache

from mintrop.formats.resources import installed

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
    named = [word for word in re.findall(r"[^\W\d_]+", description) if word.lower() in _kinds()]
    main = [word for word in named if word.isupper()] or named
    return _kinds()[main[0].lower()] if main else ""
