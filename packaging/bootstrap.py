"""Sets up what `run.py` and `check.py` need: a virtual environment at the pinned versions, and Qt's libraries.

A Python as old as 3.6 must be able to import this module, so that it can be told that it is too old.
"""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from platforms import require_supported

ROOT = Path(__file__).resolve().parent.parent
PINS = ROOT / "packaging" / "constraints.txt"
ENVIRONMENT = ROOT / ".venv"
KERNELS = Path("share", "mintrop", "kernels")
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")


def set_up(extras: str = "") -> None:
    """Install whatever is missing or out of date. `extras` are optional dependencies, such as "[dev]"."""
    require_supported()
    install_system_libraries()
    wanted = hashlib.sha256(PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "installed.txt"
    if PYTHON.exists() and stamp.exists() and stamp.read_text().startswith(wanted + extras):
        return
    print("Setting up .venv. This takes a few minutes, the first time only.", file=sys.stderr, flush=True)
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit(
            "This Python cannot make virtual environments. On Debian or Ubuntu run: sudo apt-get install python3-venv"
        )
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--constraint", str(PINS.relative_to(ROOT)), "--editable", f".{extras}"], cwd=ROOT):
        sys.exit("The dependencies could not be installed; pip's message is above.")
    relative_source_paths(ENVIRONMENT, ROOT / "app")
    subprocess.call([str(PYTHON), "-m", "compileall", "-q", str(ROOT / "app")])
    compile_kernels(PYTHON, ENVIRONMENT / KERNELS)
    stamp.write_text(wanted + extras)


def compile_kernels(python: Path, folder: Path) -> None:
    """Compile the numerical kernels into a new folder, so that the first run need not."""
    shutil.rmtree(str(folder), ignore_errors=True)
    with tempfile.TemporaryDirectory() as aside:  # a folder that is half made must not be found
        made = Path(aside) / "kernels"
        if subprocess.call([str(python), "-m", "mintrop.rehearsal", str(made)], cwd=aside):
            sys.exit("The numerical kernels could not be compiled; the message is above.")
        if made.exists():
            shutil.copytree(str(made), str(folder))


def relative_source_paths(environment: Path, source: Path) -> None:
    """Make the editable install name its source without the folders above it.

    That name is written as UTF-8, but older Pythons read it in the code page of Windows, and so miss one with accents.
    """
    folders = [*environment.glob("Lib/site-packages"), *environment.glob("lib/python*/site-packages")]
    for path in (path for folder in folders for path in folder.glob("*mintrop*.pth")):
        path.write_bytes(os.path.relpath(source, path.parent).encode("ascii") + b"\n")


def install_system_libraries() -> None:
    """Install what Qt lacks if that needs no password, and otherwise print the command."""
    system = runpy.run_path(str(ROOT / "app" / "mintrop" / "gui" / "system.py"))
    missing = system["missing_libraries"]()
    if not missing:
        return
    command = system["install_command"](missing)
    prefix = _as_root() if command else None
    if prefix is not None:
        print(f"Installing Qt's system libraries: {' '.join(command)}", file=sys.stderr, flush=True)
        if command[0] == "apt-get":
            prefix += ["env", "DEBIAN_FRONTEND=noninteractive"]
            subprocess.call([*prefix, "apt-get", "update", "-qq"], stdout=sys.stderr)
        if not subprocess.call([*prefix, *command], stdout=sys.stderr):
            return
    remedy = f"Run: sudo {' '.join(command)}" if command else "Install them with your package manager."
    print(f"The window needs {', '.join(missing)}. {remedy}", file=sys.stderr)


def _as_root() -> "list[str] | None":
    """The words that run a command as root without a password, if there are any."""
    if sys.platform != "win32" and os.geteuid() == 0:
        return []
    may = shutil.which("sudo") and not subprocess.call(["sudo", "-n", "true"], stderr=subprocess.DEVNULL)
    return ["sudo", "-n"] if may else None
