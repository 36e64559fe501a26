"""The files that are installed with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def installed(folder: str, name: str = "") -> Path:
    """A file of `resources` or `docs`. An installed package holds them; in a checkout they stand beside `app`."""
    return (_PACKAGE if (_PACKAGE / folder).is_dir() else _PACKAGE.parents[1]) / folder / name
