"""What the bundle holds beyond the imports that PyInstaller finds, and what it leaves out."""

import re
import runpy
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path

Entry = tuple[str, str, str]
"""A file as PyInstaller lists it: its place in the bundle, its source and its kind."""

_APP = Path(__file__).resolve().parents[1] / "app"
_LISTED = runpy.run_path(str(_APP / "mintrop" / "methods.py"))
_BROUGHT = [f"mintrop.{front_end}.{method}" for front_end in _LISTED["FRONT_ENDS"] for method in _LISTED["METHODS"]]
IMPORTED_BY_NAME = [
    *("mintrop.api", "mintrop.numerics.kernel_cache", "obspy.io.mseed.core", "obspy.io.sac.core", "disba"),
    *(
        name
        for name in _BROUGHT
        if (path := _APP / name.replace(".", "/")).is_dir() or path.with_suffix(".py").exists()
    ),
]
OBSPY_LIBRARIES = [f"{name}*.{suffix}" for name in ("*mseed", "*segy") for suffix in ("so", "pyd")]
SELF_LOCATING = ["obspy", "docx.parts", "disba"]
"""Modules that find their data by the name of their source file, which a frozen module does not know.

All of ObsPy is bundled as source, since its licence lets the user replace it.
"""

UNUSED_MODULES = [
    *("IPython", "pytest", "setuptools", "pkg_resources", "readline", "tkinter", "pydoc_data", "sqlalchemy"),
    *("obspy.clients", "obspy.signal", "obspy.taup", "PIL.AvifImagePlugin", "PIL._avif"),
    *("PySide6.QtNetwork", "PySide6.QtDBus", "PySide6.QtUiTools", "PySide6.QtDesigner", "pyqtgraph.opengl"),
    "numba.np.ufunc.tbbpool",
    "numba.np.ufunc.omppool",
]
UNUSED_FILES = [
    "*/translations/*",
    "*/plugins/egldeviceintegrations/*",
    "*/plugins/generic/*",
    *(f"*/plugins/*/*q{name}*" for name in ("eglfs", "linuxfb", "minimal", "vkkhrdisplay", "vnc", "gtk3")),
    *(f"*/plugins/*/*q{name}*" for name in ("pdf", "tga", "tiff", "wbmp", "webp", "tvirtualkeyboard")),
    "matplotlib/mpl-data/sample_data/*",
    "reportlab/fonts/*",
]
FROM_THE_DESKTOP = re.compile(
    r"lib(stdc\+\+|gcc_s|fontconfig|freetype|dbus-1|glib-2\.0|gthread-2\.0|X11|X11-xcb|z)\.so"
)
"""Libraries that every Linux desktop has, and that must match its graphics drivers and its settings."""


def kernel_modules(package: Path) -> dict[str, Path]:
    """The modules with Numba kernels. They are bundled as source, by which their compiled code is known."""
    return {
        ".".join(path.relative_to(package.parent).with_suffix("").parts): path
        for path in sorted(package.rglob("*.py"))
        if re.search(r"^@(kernel|inlined)\b", path.read_text("utf-8"), re.MULTILINE)
    }


def scipy_parts(package: Path) -> set[str]:
    """The parts of SciPy that the package uses. They are reached as attributes, and not by an import."""
    sources = "".join(path.read_text("utf-8") for path in package.rglob("*.py"))
    return set(re.findall(r"\bscipy\.[a-z]+", sources))


def needed(entries: list[Entry]) -> list[Entry]:
    """The entries without the unused files."""
    kept = [entry for entry in entries if not any(fnmatch(entry[0], pattern) for pattern in UNUSED_FILES)]
    return _without_orphans(kept) if sys.platform == "linux" else kept


def _without_orphans(entries: list[Entry]) -> list[Entry]:
    """Drop the desktop's libraries, and those that only a dropped file was linked to."""
    entries = [entry for entry in entries if not FROM_THE_DESKTOP.match(Path(entry[0]).name)]
    links = {entry: _links(entry[1]) for entry in entries if entry[2] in ("BINARY", "EXTENSION")}
    while True:
        linked = {name for entry in entries for name in links.get(entry, ())}
        kept = [entry for entry in entries if not _only_linked(entry) or Path(entry[0]).name in linked]
        if kept == entries:
            return kept
        entries = kept


def _links(binary: str) -> list[str]:
    """The libraries that a file names itself, without those that they need in turn."""
    return re.findall(r"NEEDED\s+(\S+)", subprocess.check_output(["objdump", "-p", binary], text=True))


def _only_linked(entry: Entry) -> bool:
    """Whether this is a library with a version, which Python, Qt and ctypes never load by name."""
    name = Path(entry[0]).name
    return name.startswith("lib") and ".so." in name and not name.startswith("libpython")
