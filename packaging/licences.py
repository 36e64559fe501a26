"""Lists what a bundle holds, with versions and licence texts. It runs in the environment that builds the bundle."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

_LICENCE_FILE = re.compile(r"(.*licen[cs]e|copying|notice)(?!.*\.pyc?$)", re.IGNORECASE)
_COMMON_LICENCE = re.compile(r"/usr/share/common-licenses/[\w.+-]*\w")
_QT = (
    "Qt and Qt for Python are copyright The Qt Company Ltd. and other contributors. They are used unchanged under\n"
    "the GNU Lesser General Public License, version 3, whose text is given in full under obspy. They are separate\n"
    "libraries in the PySide6 and shiboken6 folders, and may be replaced. Their source, with the notices of the\n"
    "third-party code in them (ICU among it), is at https://code.qt.io and https://download.qt.io."
)
_REMARKS = {
    "pyside6_essentials": _QT,
    "shiboken6": _QT,
    "obspy": "ObsPy is copyright The ObsPy Development Team, and is used unchanged under the GNU Lesser General\n"
    "Public License, version 3, as is the libmseed in it. Its modules are separate files in the obspy folder, and\n"
    "may be replaced. Its source is at https://github.com/obspy/obspy.",
    "pyproj": "It comes with PROJ, and with the libraries that PROJ needs: SQLite (public domain), libtiff (whose\n"
    "licence is given under pillow), libcurl (copyright Daniel Stenberg and contributors, under the curl licence,\n"
    "https://curl.se/docs/copyright.html) and nghttp2 (copyright Tatsuhiro Tsujikawa and contributors, under the MIT\n"
    "License). PROJ's database holds the EPSG Geodetic Parameter Dataset, which belongs to the International\n"
    "Association of Oil and Gas Producers and is used under the terms at https://epsg.org/terms-of-use.html.",
    "qtawesome": "Its icon fonts have their own licences: Font Awesome and Elusive Icons the SIL Open Font License,\n"
    "Phosphor the MIT License, Material Design Icons and Remix Icon the Apache License 2.0, and Microsoft's\n"
    "Codicons Creative Commons Attribution 4.0 (https://creativecommons.org/licenses/by/4.0/). Each font is named\n"
    "under Fonts.",
}
"""What the packages' own licence files leave unsaid."""
_IN_FULL = (
    "GNU LESSER GENERAL PUBLIC LICENSE Version 3",
    "GNU GENERAL PUBLIC LICENSE Version 3",
    "SIL OPEN FONT LICENSE Version 1.1",
    "Apache License Version 2.0",
)
"""The headings of the licences that the remarks refer to, whose texts must be in the list."""


@dataclass(frozen=True)
class Part:
    """Someone else's work in the bundle."""

    name: str
    version: str
    text: str


def listing(sources: Iterable[Path]) -> str:
    """A table of the parts that these files come from, and then the licence of each."""
    bundled = {path.resolve() for path in sources if path.is_absolute()}
    parts = [_python(), *_distributions(bundled), _fonts(bundled), *_system_libraries(bundled)]
    if unlicensed := [part.name for part in parts if not part.text.strip()]:
        sys.exit(f"No licence text was found for {', '.join(unlicensed)}. Add it to packaging/licences.py.")
    table = "\n".join(f"  {part.name:<32}{part.version}" for part in parts)
    texts = [f"{part.name} {part.version}\n\n{part.text}" for part in parts]
    common = sorted({Path(name).resolve() for name in _COMMON_LICENCE.findall("\n".join(texts))})
    texts += [_text([path]) for path in common if path.is_file()]
    words = " ".join(" ".join(texts).split())
    if missing := [heading for heading in _IN_FULL if heading not in words]:
        sys.exit(f"No bundled package has the text of the {missing[0]}. Add it to packaging/licences.py.")
    return f"\n\n{'=' * 100}\n".join([f"This bundle of Mintrop holds the following software.\n\n{table}", *texts])


def _text(paths: Iterable[Path]) -> str:
    """The files' texts under their names, each text once."""
    names = {path.read_text("utf-8", "replace").strip(): path.name for path in paths if path.is_file()}
    return "\n\n".join(f"--- {name} ---\n{text}" for text, name in names.items())


def _python() -> Part:
    folders = (sysconfig.get_path("stdlib"), sys.base_prefix)
    return Part("Python", platform.python_version(), _text(Path(folder, "LICENSE.txt") for folder in folders))


def _distributions(bundled: set[Path]) -> list[Part]:
    parts = []
    for package in {package.name: package for package in metadata.distributions()}.values():
        files = [Path(str(file.locate())).resolve() for file in package.files or ()]
        if package.name != "mintrop" and not bundled.isdisjoint(files):
            text = _text(
                path
                for path in files
                if _LICENCE_FILE.match(path.name)
                or ".dist-info/licenses/" in path.as_posix()
                or path.parent.name == "licenses"
            )
            remark = _REMARKS.get(package.name.lower(), "")
            parts.append(Part(package.name, package.version, f"{remark}\n\n{text}".strip()))
    return sorted(parts, key=lambda part: part.name.lower())


def _fonts(bundled: set[Path]) -> Part:
    """The copyright and the licence that each font states in its own table of names."""
    from fontTools.ttLib import TTFont

    files: dict[str, list[str]] = {}
    for path in sorted(path for path in bundled if path.suffix.lower() in (".ttf", ".otf")):
        with TTFont(path) as font:
            stated = (font["name"].getDebugName(number) for number in (0, 13, 14))
            notice = "\n".join(dict.fromkeys(filter(None, stated)))
        files.setdefault(notice or "These state no notice. See the package that they come with.", []).append(path.name)
    return Part("Fonts", "", "\n\n".join(f"--- {', '.join(names)} ---\n{notice}" for notice, names in files.items()))


def _system_libraries(bundled: set[Path]) -> list[Part]:
    """The Linux libraries that were copied from the computer that builds the bundle."""
    libraries = [path for path in bundled if ".so" in path.suffixes and path.is_relative_to("/usr")]
    parts = {_system_package(path) for path in libraries if not path.is_relative_to(sys.prefix)}
    return sorted(filter(None, parts), key=lambda part: part.name)


def _system_package(library: Path) -> Part | None:
    """The package that installed a library; none for a Python that was built from source."""
    if owner := _answer("dpkg-query", "--search", f"*/{library.parent.name}/{library.name}").partition(": ")[0]:
        name = owner.partition(":")[0]
        version = _answer("dpkg-query", "--show", "--showformat=${Version}", owner)
        return Part(name, version, _text([Path("/usr/share/doc", name, "copyright")]))
    if owner := _answer("rpm", "--query", "--file", "--queryformat=%{NAME} %{VERSION} %{LICENSE}", str(library)):
        name, version, licence = owner.split(maxsplit=2)
        return Part(name, version, _text(Path("/usr/share/licenses", name).glob("*")) or licence)
    return None if "python" in str(library) else Part(library.name, "", "")


def _answer(*command: str) -> str:
    """What a program prints; empty if it fails or is not installed."""
    if not shutil.which(command[0]):
        return ""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return "" if done.returncode else done.stdout.strip()
