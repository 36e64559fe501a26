"""Runs the main task with an installed `mintrop` command, in a temporary folder and with empty caches.

The window is checked too on an X display, if xdotool is installed. This needs the standard library alone.
"""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import samples

DEMO_VELOCITIES = (450, 1500, 3700)
MARKS = {
    "png": b"\x89PNG",
    "svg": b"<svg",
    "pdf": b"%PDF",
    "dxf": b"SECTION",
    "csv": b"x_m",
    "mintrop": b"PK",
    "docx": b"PK",
    "kmz": b"PK",
    "tif": b"II*",
    "gpkg": b"SQLite",
    "xml": b"LandXML",
}
"""What stands near the start of each kind of output."""
SLOWEST_LAUNCH = 5.0
PATIENCE = 300.0


class Failure(Exception):
    """The installed copy did not do what it should."""


@dataclass(frozen=True)
class Copy:
    """An installed command, and the folder where it works and keeps its settings and caches."""

    command: str
    folder: Path

    def environment(self, user: str) -> dict[str, str]:
        """The variables of a new user, with no way into a checkout or another Python."""
        kept = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "NUMBA", "QT_"))}
        folders = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "MPLCONFIGDIR", "NUMBA_CACHE_DIR")
        return kept | {name: str(self.folder / user / name) for name in folders}

    def run(self, *words: str, within: str = ".", user: str = "shell") -> str:
        """What a command prints. It must succeed without a warning or an ignored exception."""
        done = subprocess.run(
            [self.command, *words],
            cwd=self.folder / within,
            env=self.environment(user),
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
        quiet = "Warning: " not in done.stderr and "Traceback" not in done.stderr
        require(not done.returncode and quiet, f"mintrop {' '.join(words)}\n{done.stderr}")
        return done.stdout

    def write(self, *words: str, outputs: list[str]) -> str:
        """Run a command, and see that it writes each of these files."""
        printed = self.run(*words, *(word for name in outputs for word in ("-o", name)))
        for path in (self.folder / name for name in outputs):
            require(path.is_file() and MARKS[path.suffix[1:]] in path.read_bytes()[:1000], f"{path.name} is wrong")
        return printed


def require(holds: object, complaint: str) -> None:
    """Fail the step unless this holds."""
    if not holds:
        raise Failure(complaint)


def window(copy: Copy) -> str:
    """The first launch shows the window soon, and goes on to open the demo line."""
    others, log = _windows("Mintrop"), copy.folder / "window.log"
    with log.open("w") as errors:
        start = time.monotonic()
        process = subprocess.Popen([copy.command, "demo"], cwd=copy.folder, env=copy.environment("desk"), stderr=errors)
    try:
        shown, opened = (_wait_for(title, others, process, log) - start for title in ("Mintrop", "Demo line"))
    finally:
        process.terminate()
        process.wait()
    require("Traceback" not in log.read_text(), log.read_text())
    require(shown <= SLOWEST_LAUNCH, f"the window took {shown:.1f} s to show")
    return f"shown after {shown:.1f} s, with the demo line after {opened:.1f} s"


def _windows(title: str) -> set[bytes]:
    search = ["xdotool", "search", "--onlyvisible", "--name", title]
    return set(subprocess.run(search, capture_output=True).stdout.split())


def _wait_for(title: str, others: set[bytes], process: "subprocess.Popen[bytes]", log: Path) -> float:
    deadline = time.monotonic() + PATIENCE
    while not _windows(title) - others:
        require(process.poll() is None and time.monotonic() < deadline, f'no window "{title}"\n{log.read_text()}')
        time.sleep(0.05)
    return time.monotonic()


def section(copy: Copy) -> str:
    """SEG-2 records are picked and ray traced, and the section is written in every format."""
    copy.run("demo", "--write", "records", user="other")
    outputs = [f"line.{suffix}" for suffix in ("png", "svg", "pdf", "dxf", "csv", "mintrop")]
    found = _checked(copy.write("section", "records", "--json", outputs=outputs))
    return f"{[round(velocity) for velocity in found['velocities_m_s']]} m/s, misfit {found['rms_ms']:.2f} ms"


def _checked(printed: str) -> dict[str, Any]:
    velocities = json.loads(printed)["velocities_m_s"]
    near = all(abs(one / true - 1) < 0.1 for one, true in zip(velocities, DEMO_VELOCITIES, strict=False))
    require(near and len(velocities) == len(DEMO_VELOCITIES), f"the velocities are {velocities}")
    return json.loads(printed)


def first_run(copy: Copy) -> str:
    """A new user's first section is timed against the second, which starts in another folder and compiles nothing."""
    seconds, kernels = [], []
    for source, within in (("records", "."), (".", "records")):
        start = time.monotonic()
        _checked(copy.run("section", source, "--json", within=within, user="new"))
        seconds.append(time.monotonic() - start)
        kernels.append(_kernels(copy))
    require(kernels[0] and kernels[0] == kernels[1], "the kernels were not kept in the user's cache")
    return f"{seconds[0]:.1f} s, then {seconds[1]:.1f} s: {seconds[0] / seconds[1]:.1f} times"


def _kernels(copy: Copy) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in (copy.folder / "new").rglob("*.nbc")}


def tomogram(copy: Copy) -> str:
    """The project's picks are inverted on a grid."""
    return f"misfit {json.loads(copy.write('tomo', 'line.mintrop', '--json', outputs=['grid.png']))['rms_ms']:.2f} ms"


def surface_waves(copy: Copy) -> str:
    """The project's ground roll is inverted, which needs disba and its kernels."""
    found = json.loads(copy.write("masw", "line.mintrop", "--json", outputs=["vs.png"]))
    require(400 < (found["vs30_m_s"] or 0) < 700, f"Vs30 is {found['vs30_m_s']}")
    return f"Vs30 {found['vs30_m_s']:.0f} m/s"


def report(copy: Copy) -> str:
    """The report is written, which needs the installed tables."""
    copy.write("report", "line.mintrop", outputs=["report.pdf", "report.docx"])
    return f"{(copy.folder / 'report.pdf').stat().st_size // 1000} kB"


def job(copy: Copy) -> str:
    """The demo job is mapped and written for GIS, which needs PROJ's database."""
    copy.run("demo", "--job", "--write", "job")
    printed = copy.write("job", "job", "--json", outputs=["job.tif", "job.gpkg", "job.kmz", "job.xml", "job.png"])
    rock = json.loads(printed)["cut"]["rock_m3"]
    require(9000 < rock < 11000, f"the cut has {rock} cubic metres of rock")
    samples.write_level_terrain(copy.folder / "level.tif")
    copy.run("job", "job/L1", "--coordinates", "job/coordinates.csv", "--ground", "level.tif")
    return f"{rock:.0f} cubic metres of rock"


def workbook(copy: Copy) -> str:
    """Picks come back whole from an .xlsx file."""
    copy.write("convert", "line.mintrop", outputs=["picks.csv"])
    headings, *rows = (row[:5] for row in _table(copy.folder / "picks.csv"))
    samples.write_workbook(copy.folder / "picks.xlsx", headings, rows)
    copy.write("convert", "picks.xlsx", outputs=["again.csv"])
    require(len(_table(copy.folder / "again.csv")[1:]) == len(rows), "picks were lost")
    return f"{len(rows)} picks"


def _table(path: Path) -> list[list[str]]:
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def formats(copy: Copy) -> str:
    """The formats that ObsPy's compiled code and entry points decode are read."""
    writers = {"a.sgy": samples.write_segy, "b.mseed": samples.write_miniseed, "c.sac": samples.write_sac}
    for name, write in writers.items():
        write(copy.folder / name)
    copy.write("pick", "a.sgy", outputs=["segy.csv"])
    return ", ".join(json.loads(copy.run("info", name, "--json"))["records"][0]["format"] for name in writers)


def own_records(path: Path, copy: Copy) -> str:
    """Records that the caller names are read and picked."""
    copy.write("pick", str(path), outputs=["own.csv"])
    return f"{len(_table(copy.folder / 'own.csv')) - 1} picks"


def _passes(name: str, step: Callable[[Copy], str], copy: Copy) -> bool:
    start = time.monotonic()
    try:
        passed, remark = True, step(copy)
    except (Failure, OSError, subprocess.TimeoutExpired) as error:
        passed, remark = False, str(error)
    print(f"{'ok' if passed else 'FAILED':<7}{name:<14}{time.monotonic() - start:5.1f} s  {remark}", flush=True)
    return passed


def main() -> None:
    """Run every step, and exit with status 1 if any fails."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", nargs="?", default="mintrop", help="the installed command, by name or path")
    parser.add_argument("--records", type=Path, action="append", default=[], help="records of your own to pick too")
    arguments = parser.parse_args()
    if not (command := shutil.which(arguments.command)):
        sys.exit(f"{arguments.command} is not a command.")
    steps: dict[str, Callable[[Copy], str]] = {}
    if os.environ.get("DISPLAY") and shutil.which("xdotool"):
        steps["window"] = window
    else:
        print("The window is not checked: that needs an X display and xdotool.")
    steps |= {
        step.__name__: step for step in (section, first_run, tomogram, surface_waves, report, job, workbook, formats)
    }
    steps |= {f"records {n}": partial(own_records, path.absolute()) for n, path in enumerate(arguments.records, 1)}
    with tempfile.TemporaryDirectory(prefix="mintrop-") as folder:
        copy = Copy(str(Path(command).absolute()), Path(folder))
        results = [_passes(name, step, copy) for name, step in steps.items()]
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
