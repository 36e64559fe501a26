"""Speed of the amplitudes, and the zones that they mark. Run it as a script; it needs ../shared/data.

With --elastic it also models further earths by finite differences, which takes about a minute.
"""

import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from checks import require, require_between

from mintrop.formats.reading import Reading
from mintrop.project.edits.importing import load
from mintrop.project.edits.picks import auto_pick, clear_picks
from mintrop.project.results.amplitudes import Amplitudes, measure_shot
from mintrop.project.results.interpretation import interpret

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from amplitudes.elastic import Earth, write_line

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
EARTHS = (
    Earth((20.0, 45.0)),
    Earth((70.0, 100.0), cover=500, rock=3500, weak=2200, depth=6, frequency=70),
    Earth((50.0, 65.0), cover=700, rock=2800, weak=1700, depth=8, relief=0.5, frequency=100),
    Earth((30.0, 70.0), cover=800, rock=3200, weak=2400, depth=9, frequency=60),
    Earth(relief=1.5),
    Earth(cover=900, rock=2500, depth=9, relief=2.5, frequency=60),
)


def opened(folder, picks, geometry=None):
    return load([folder / "records", folder / picks], Reading(), geometry=geometry and folder / geometry).value


def best_of(count, work):
    """The last result of the work, and its shortest time."""
    times = []
    for _ in range(count):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def speed(project):
    """On a copy of the line every shot is measured again. The records are in memory, as they are after picking."""
    results = interpret(project)

    def unmeasured():
        return replace(project, line=replace(project.line))

    def everything():
        found = Amplitudes(replace(results, project=unmeasured()))
        return found, found.zones

    (found, _), whole = best_of(7, everything)
    cycles, shot = best_of(7, lambda: measure_shot(project.with_picks(0, peak=time.perf_counter() % 0.01), 0))
    require_between("the share of head waves measured", len(found.waves) / found.refractor.chosen.sum(), 0.7, 1)
    require_between("the exponent of their decay", found.decay.exponent, 1.5, 3)
    require_between("the share of stations with a product", np.mean(found.products.product > 0), 0.9, 1)
    require_between("the share of the first shot's traces measured", np.mean(cycles.amplitude > 0), 0.7, 1)
    print(f"{project.name}: amplitudes, products and zones {whole:.2f} s; one shot {1e3 * shot:.0f} ms")


def zones(name, project):
    blank = clear_picks(project, slice(None))
    for kind, picked in (("given", project), ("automatic", auto_pick(blank).applied_to(blank))):
        found = Amplitudes(interpret(picked))
        marked = ", ".join(f"{z.start:.1f} to {z.end:.1f} m, product × {z.product_ratio:.2f}" for z in found.zones)
        used = f"{len(found.waves)} of {found.refractor.chosen.sum()} head waves, {found.products.pair_total} pairs"
        print(f"{name}, {kind} picks: {marked or 'no zone'}; {used}, exponent {found.decay.exponent:.2f}")


def marks_zone(project, zone):
    """Whether the true zone is marked to two geophones, or rightly none."""
    edges = [edge for each in Amplitudes(interpret(project)).zones for edge in (each.start, each.end)]
    return len(edges) == len(zone) and np.allclose(edges, zone, rtol=0, atol=5)


def with_noise(project, zone):
    """In how many of ten pickings with errors of 0.5 ms the zone is right."""
    random, right = np.random.default_rng(0), 0
    for _ in range(10):
        times = project.picks.time + random.normal(0, 0.0005, len(project.picks))
        right += marks_zone(project.with_picks(slice(None), time=times, error=0.0005), zone)
    print(f"  right in {right} of 10 noisy pickings")


def main():
    if not DATA.is_dir():
        print("Skipped: the field data in ../shared/data are absent.")
        return
    project = opened(DATA / "truth/amplitude_line", "picks.csv")
    require(marks_zone(project, (45, 75)), "the weak zone of amplitude_line was not marked from 45 to 75 m")
    fontaines = opened(DATA / "field/fontaines_salees", "human_picks.csv", "geometry.csv")
    speed(fontaines)
    zones("fontaines_salees", fontaines)
    zones("refrapy_01", opened(DATA / "field/refrapy_01", "human_picks.csv"))
    zones("amplitude_line, zone (45, 75)", project)
    with_noise(project, (45, 75))
    for earth in EARTHS if "--elastic" in sys.argv else ():
        with tempfile.TemporaryDirectory() as folder:
            write_line(Path(folder), earth)
            project = opened(Path(folder), "picks.csv")
            zones(f"{earth.cover:.0f} over {earth.rock:.0f} m/s, zone {earth.zone}", project)
            with_noise(project, earth.zone)


if __name__ == "__main__":
    main()
