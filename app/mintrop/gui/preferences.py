"""What is remembered about the user, apart from any project."""

import json
from pathlib import Path

from PySide6.QtCore import QSettings

from mintrop.formats.names import real_path
from mintrop.gui.theme import SYSTEM

MOST_RECENT = 8


def theme_name() -> str:
    """The theme that the user chose."""
    return str(QSettings().value("theme", SYSTEM))


def set_theme_name(name: str) -> None:
    """Remember the theme."""
    QSettings().setValue("theme", name)


def recent() -> list[Path]:
    """The projects last used that still exist, the latest first."""
    try:
        return [path for path in map(Path, json.loads(str(QSettings().value("recent", "[]")))) if path.is_file()]
    except (ValueError, TypeError, OSError):
        return []


def add_recent(path: Path) -> None:
    """Put a project at the head of the recent ones."""
    paths = dict.fromkeys(map(str, [real_path(path), *recent()]))
    QSettings().setValue("recent", json.dumps(list(paths)[:MOST_RECENT]))
