"""`run.py` stops in words, before it installs anything, on a system that the pinned versions have no wheels for."""

import ast
import runpy
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

ROOT = Path(__file__).parents[1]
LINUX = {"system": "Linux", "machine": "x86_64", "libc": ("glibc", "2.34")}
MAC = {"system": "Darwin", "machine": "arm64", "macos": "14.0"}
WINDOWS = {"system": "Windows", "machine": "AMD64", "build": "win-amd64"}


class InstallingBegan(Exception):
    pass


@pytest.fixture
def run_on(monkeypatch):
    """Runs `run.py` on a made-up system, as far as its first step that would install something."""
    monkeypatch.syspath_prepend(ROOT / "packaging")
    import bootstrap
    import platforms

    monkeypatch.setattr(bootstrap, "install_system_libraries", Mock(side_effect=InstallingBegan))

    def run(system, machine, python=(3, 11), kind="CPython", no_gil=0, bits=64, libc=("", ""), macos="", build=""):
        fakes = {
            "platform": SimpleNamespace(
                system=lambda: system,
                machine=lambda: machine,
                libc_ver=lambda: libc,
                mac_ver=lambda: (macos, ("", "", ""), machine),
                python_implementation=lambda: kind,
            ),
            "sysconfig": SimpleNamespace(get_platform=lambda: build, get_config_var={"Py_GIL_DISABLED": no_gil}.get),
            "sys": SimpleNamespace(version_info=(*python, 1, "final", 0), maxsize=2 ** (bits - 1) - 1, exit=sys.exit),
        }
        for name, fake in fakes.items():
            monkeypatch.setattr(platforms, name, fake)
        runpy.run_path(str(ROOT / "packaging" / "run.py"), run_name="__main__")

    return run


@pytest.mark.parametrize(
    "system",
    [
        LINUX,
        LINUX | {"python": (3, 14), "libc": ("glibc", "2.41.9000")},
        MAC,
        MAC | {"macos": "26.1"},
        WINDOWS,
        WINDOWS | {"machine": "ARM64"},  # a Python for Intel, under emulation
    ],
)
def test_a_supported_system_goes_on_to_install(run_on, system):
    with pytest.raises(InstallingBegan):
        run_on(**system)


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (LINUX | {"python": (3, 8)}, "Python 3.11 to 3.14, and this is Python 3.8"),
        (LINUX | {"python": (3, 10)}, "this is Python 3.10"),
        (WINDOWS | {"python": (3, 15)}, "this is Python 3.15"),
        (LINUX | {"python": (3, 14), "no_gil": 1}, "free-threaded"),
        (LINUX | {"kind": "PyPy"}, "this is PyPy"),
        (LINUX | {"libc": ("glibc", "2.33")}, "glibc 2.34 or later, and this Linux has glibc 2.33"),
        (LINUX | {"libc": ("glibc", "2.4")}, "has glibc 2.4"),
        (LINUX | {"libc": ("musl", "1.2.5")}, "another C library"),
        (LINUX | {"machine": "aarch64"}, "Intel or AMD on Linux, and this Python is for aarch64"),
        (LINUX | {"bits": 32}, "for 32-bit"),
        (MAC | {"machine": "x86_64"}, "Apple silicon"),
        (MAC | {"macos": "13.7.1"}, "macOS 14 or later, and this is macOS 13.7.1"),
        (WINDOWS | {"machine": "ARM64", "build": "win-arm64"}, "for arm64"),
        (WINDOWS | {"build": "win32", "bits": 32}, "for 32-bit"),
        ({"system": "FreeBSD", "machine": "amd64"}, "this is FreeBSD"),
    ],
)
def test_any_other_system_is_told_why_not(run_on, system, words):
    with pytest.raises(SystemExit, match=words):
        run_on(**system)


@pytest.mark.parametrize("name", ["run.py", "bootstrap.py", "platforms.py"])
def test_an_old_python_gets_as_far_as_the_message(name):
    """Python 3.6 must parse these files, and cannot evaluate annotations such as list[str] or str | None."""
    tree = ast.parse((ROOT / "packaging" / name).read_text("utf-8"), feature_version=(3, 6))
    annotations = [getattr(node, part, None) for node in ast.walk(tree) for part in ("annotation", "returns")]
    assert not [ast.unparse(each) for each in annotations if isinstance(each, ast.Subscript | ast.BinOp)]


def test_pip_and_the_manual_give_the_same_range_of_pythons():
    limits = runpy.run_path(str(ROOT / "packaging" / "platforms.py"))
    oldest, newest = limits["OLDEST_PYTHON"][1], limits["NEWEST_PYTHON"][1]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["requires-python"] == f">=3.{oldest},<3.{newest + 1}"
    for page in ("README.md", "docs/install.md"):
        assert f"Python 3.{oldest} to 3.{newest}" in (ROOT / page).read_text("utf-8")


def test_the_editable_install_names_its_source_without_the_accents_above_it(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    import bootstrap

    source, packages = tmp_path / "José" / "app", tmp_path / "José" / ".venv" / "Lib" / "site-packages"
    packages.mkdir(parents=True)
    (link := packages / "__editable__.mintrop-1.pth").write_text(str(source), encoding="utf-8")
    bootstrap.relative_source_paths(packages.parents[1], source)
    assert (packages / link.read_text("ascii").strip()).resolve() == source.resolve()
