"""Runs the tests on the Windows build of Python under Wine, one folder at a time. It is for Debian 12.

Give it folders or files of tests to run only those, or `--` and any arguments for that Python.
It needs micromamba, and the packages wine, wine64 and gcc-mingw-w64-x86-64-win32. It sets up the rest in build/wine.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE, STDOUT

from bootstrap import KERNELS, PINS, ROOT

HOME = ROOT / "build" / "wine"
WINDOWS_PYTHON = HOME / "python"
PACKAGES = WINDOWS_PYTHON / "Lib" / "site-packages"
VERSION = "3.12"
ONLY_ON_WINDOWS = ("colorama", "tzdata")
"""pip judges a dependency's conditions by the system that it runs on, and so would leave these out."""
COMPILER, OBJDUMP = "x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-objdump"

RANDOM_BYTES = """
#include <windows.h>
BOOLEAN WINAPI SystemFunction036(void *data, ULONG size);
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T size) { return SystemFunction036(data, size); }
"""
"""Libraries that are written in Rust take their random bytes from this function, which Wine 8 lacks."""
HIDDEN = 'import sys, _winapi; sys.modules["_wmi"] = None; vars(_winapi).pop("CopyFile2", None)\n'
"""Wine 8 has neither of these, and Python does without them if they are absent."""


def wine(*arguments: "str | Path") -> int:
    """Run a Windows program, and return its status. Its streams are pipes, since Wine 8 cannot use files for them."""
    environment = os.environ | {
        "WINEPREFIX": str(HOME / "prefix"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml=;ucrtbase=n,b",
        "WINEPATH": f"Z:{WINDOWS_PYTHON / 'Library' / 'bin'}",
        "PYTHONPATH": f"Z:{ROOT / 'app'}",
        "PYTHONUNBUFFERED": "1",
    }
    command = ["wine", *map(str, arguments)]
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdin=PIPE, stdout=PIPE, stderr=STDOUT) as process:
        assert process.stdin and process.stdout
        process.stdin.close()
        while text := os.read(process.stdout.fileno(), 4096):
            sys.stdout.buffer.write(text)
            sys.stdout.flush()
    return process.returncode


def build_library(name: str, suffix: str, source: str) -> None:
    """Compile a library into the folder of Python."""
    (path := HOME / f"{name}{suffix}").write_text(source)
    subprocess.run([COMPILER, "-shared", "-o", WINDOWS_PYTHON / f"{name}.dll", path, "-ladvapi32"], check=True)


def icu_exports() -> str:
    """The functions that Qt takes from the ICU of Windows, forwarded to conda-forge's, whose names have a version."""
    (library,) = (WINDOWS_PYTHON / "Library" / "bin").glob("icuuc[0-9]*.dll")
    listing = subprocess.check_output([OBJDUMP, "-p", PACKAGES / "PySide6" / "Qt6Core.dll"], text=True)
    imports = listing.split("DLL Name: icuuc.dll")[1].split("\n\n")[0]
    names = re.findall(r"^\s+[0-9a-f]+\s+\d+\s+(\w+)$", imports, re.MULTILINE)
    version = library.stem.removeprefix("icuuc")
    return "EXPORTS\n" + "".join(f"{name} = {library.stem}.{name}_{version}\n" for name in names)


def set_up() -> None:
    """Install Python, the dependencies at their pinned versions and what Wine lacks, unless that has been done."""
    if missing := [name for name in ("wine", "micromamba", COMPILER, OBJDUMP) if not shutil.which(name)]:
        sys.exit(f"These programs are missing: {', '.join(missing)}.\n{__doc__.splitlines()[-1]}")
    wanted = hashlib.sha256(PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if (stamp := HOME / "installed.txt").exists() and stamp.read_text() == wanted:
        return
    shutil.rmtree(HOME, ignore_errors=True)
    create = ["micromamba", "create", "--yes", "--quiet", "--platform", "win-64", "--channel", "conda-forge"]
    subprocess.run([*create, "--prefix", WINDOWS_PYTHON, f"python={VERSION}", "icu"], check=True)
    shutil.rmtree(WINDOWS_PYTHON / "lib", ignore_errors=True)  # it holds only pip, and would be taken for Lib
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-warn-conflicts",
        "--no-compile",
        "--constraint",
        str(PINS),
    ]
    wheels = [
        "--platform",
        "win_amd64",
        "--python-version",
        VERSION,
        "--only-binary",
        ":all:",
        "--target",
        str(PACKAGES),
    ]
    subprocess.run([*pip, *wheels, ".[dev]", *ONLY_ON_WINDOWS], check=True, cwd=ROOT)
    shutil.rmtree(PACKAGES / "mintrop")  # the tests run on the source
    (PACKAGES / "wine.pth").write_text(HIDDEN)
    build_library("bcryptprimitives", ".c", RANDOM_BYTES)
    build_library("icuuc", ".def", icu_exports())
    if wine("winecfg", "-v", "win10"):
        sys.exit("Wine could not be set to Windows 10; its message is above.")
    if wine(WINDOWS_PYTHON / "python.exe", "-m", "mintrop.rehearsal", f"Z:{WINDOWS_PYTHON / KERNELS}"):
        sys.exit("The numerical kernels could not be compiled; the message is above.")
    stamp.write_text(wanted)


def groups_of_tests() -> "list[list[str]]":
    """The files of tests in each folder."""
    folders = sorted({path.parent for path in (ROOT / "tests").rglob("test_*.py")})
    return [[str(path.relative_to(ROOT)) for path in sorted(folder.glob("test_*.py"))] for folder in folders]


if __name__ == "__main__":
    set_up()
    python = WINDOWS_PYTHON / "python.exe"
    if sys.argv[1:2] == ["--"]:
        sys.exit(wine(python, *sys.argv[2:]))
    failed = []
    for group in [[name] for name in sys.argv[1:]] or groups_of_tests():
        print(f"== {(name := os.path.commonpath(group))}", flush=True)
        if wine(python, "-m", "pytest", "-q", "--tb=short", "--disable-warnings", "-p", "no:cacheprovider", *group):
            failed.append(name)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
