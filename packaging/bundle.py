"""Sets up the tools if need be, and builds the one-folder desktop bundle in dist/: python packaging/bundle.py"""

import shutil
import subprocess
import sys
from pathlib import Path

from bootstrap import KERNELS, PINS, PYTHON, ROOT, compile_kernels, install_system_libraries
from platforms import require_supported

PACKAGING = ROOT / "packaging"
WORK = ROOT / "build" / "bundle"
BUNDLE = ROOT / "dist" / "mintrop"
BUILDER = WORK / "environment" / PYTHON.parent.name / PYTHON.name
"""An environment of its own keeps the test tools, and whatever else is in .venv, out of the bundle."""
LINUX_FILES = (*(PACKAGING / "linux").iterdir(), ROOT / "resources" / "icon.svg")
WITH_SYMBOLS = ("libpython*", *(f"{name}/**/*.so" for name in ("python3*", "ezdxf", "fontTools", "kiwisolver")))
"""Stripping is kept to these, as it can damage the libraries that NumPy's and SciPy's wheels have patched."""


def _run(failure: str, *command: "str | Path") -> None:
    if subprocess.call(command, cwd=ROOT):
        sys.exit(f"{failure}; the message is above.")


def _install_tools() -> None:
    """Install PyInstaller, and Mintrop as its wheel has it."""
    if not BUILDER.exists():
        _run("The build environment could not be made", sys.executable, "-m", "venv", BUILDER.parents[1])
    pip = (BUILDER, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    _run("The build tools could not be installed", *pip, "--constraint", PINS.relative_to(ROOT), "pyinstaller", ".")


def _freeze() -> None:
    compile_kernels(BUILDER, BUILDER.parents[1] / KERNELS)
    options = ("--noconfirm", "--clean", "--log-level", "WARN", "--workpath", WORK, "--distpath", BUNDLE.parent)
    _run("PyInstaller failed", BUILDER, "-m", "PyInstaller", *options, PACKAGING / "mintrop.spec")


def _strip() -> None:
    """Take the debugging symbols out of the Linux files that have many."""
    paths = [path for pattern in WITH_SYMBOLS for path in (BUNDLE / "_internal").glob(pattern)]
    _run("The libraries could not be stripped", "strip", "--strip-unneeded", *paths)


def _finish() -> Path:
    """Put the licences and the desktop's files where a user finds them. Returns the folder to hand out."""
    if sys.platform == "darwin":
        return BUNDLE.with_name("Mintrop.app")
    shutil.copy(BUNDLE / "_internal" / "LICENCES.txt", BUNDLE)
    if sys.platform == "linux":
        _strip()
        for path in LINUX_FILES:
            shutil.copy(path, BUNDLE)
    return BUNDLE


def _megabytes(folder: Path) -> float:
    return sum(path.lstat().st_size for path in folder.rglob("*")) / 1e6


if __name__ == "__main__":
    require_supported()
    if sys.platform == "linux" and not shutil.which("objdump"):
        sys.exit("Building the bundle needs binutils. On Debian or Ubuntu run: sudo apt-get install binutils")
    install_system_libraries()
    print("Building the bundle. This takes a few minutes.", file=sys.stderr, flush=True)
    _install_tools()
    _freeze()
    built = _finish()
    print(f"{built.relative_to(ROOT)} is ready ({_megabytes(built):.0f} MB).")
