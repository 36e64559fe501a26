"""Speed of delay-time sections and of refinement, and how often the bands hold the truth. Run it as a script."""

import sys
import time
import tracemalloc
from dataclasses import replace
from itertools import product
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np
from checks import require, require_between, require_fit

from earths import depth_error, known_model, known_picks, noisy_picks, random_model, survey, with_weak_zone
from mintrop.delay_time.settings import Method
from mintrop.formats.picks.files import read_picks
from mintrop.layered.model.gradient import Gradient
from mintrop.layered.rays.tracing import trace
from mintrop.layered.refinement import RefineSettings
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.refining import refined
from mintrop.project.results.interpretation import interpret
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.picks import Picks
from rough import KINDS, rough_line

FONTAINES = Path(__file__).parents[3] / "shared" / "data" / "picks" / "fontaines_2020.sgt"


def project_of(picks):
    return attach_picks(Project(), picks, "").value


def best_seconds(work, count=5):
    """The last result of the work, and its shortest time."""
    times = []
    for _ in range(count):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def require_depths(what, results, true, limit):
    """The section must have the true number of layers, and a depth error of at most `limit` percent."""
    require(results.section is not None, f"{what} gave no section. {results.problem}")
    model, x = results.section.model, np.unique(results.arrivals.picks.receiver_x)
    require(len(model.layers) == len(true.layers), f"{what} gave {len(model.layers)} layers, not {len(true.layers)}")
    require_between(f"the depth error of {what} in percent", 100 * depth_error(model, true, x), 0, limit)


def delay_times():
    for name, method in ((name, method) for name in ("two_layers", "three_layers") for method in Method):
        before = interpret(project_of(known_picks(name)).with_settings(method=method))
        moved = before.project.with_picks(100, time=before.project.picks.time[100] + 0.001)
        after, took = best_seconds(lambda moved=moved, before=before: interpret(moved, before), 15)
        require(after.arrivals.fingerprint != before.arrivals.fingerprint, "the moved pick was not taken up")
        percent, ms = (20, 4) if method is Method.INTERCEPT else (7, 1.2)  # intercept times cannot follow the relief
        require_depths(f"{method} on {name}", after, known_model(name), percent)
        require_fit(f"{method} on {name}", after.rays.time, after.arrivals.picks.time, ms)
        print(f"{name}, {method}: layers, section and rays after a pick moves, {1e3 * took:.0f} ms")


def long_line(model):
    """Ten spreads of 48 geophones end to end, each with its own eleven shots."""
    shots = np.r_[-30, np.arange(-1.25, 120, 15), 147.5]
    pairs = Picks.join([survey(at + shots, at + np.arange(0.0, 120, 2.5), model) for at in range(0, 1200, 120)])
    time = trace(model, pairs).time + np.random.default_rng(1).normal(0, 0.0005, len(pairs))
    return replace(pairs, time=time, error=np.full(len(pairs), 0.0005))


def refinement():
    """Each line has its picks, its true earth if that is known, and the largest misfit in ms that is timed."""
    short, long = random_model(1, 3), random_model(1, 3, 1200)
    for index, shape in enumerate([(0.3, 1.0), (0.1, 5.0), (0.1, 3.0)]):
        short, long = (each.with_layer(index, gradient=Gradient(*shape)) for each in (short, long))
    lines = {
        "two_layers": (known_picks("two_layers"), known_model("two_layers"), 0.6),
        "three_layers": (known_picks("three_layers"), known_model("three_layers"), 0.6),
        "three graded layers": (noisy_picks(short, 1), short, 0.6),
        "ten times as long": (long_line(long), long, 0.6),
    }
    if FONTAINES.exists():
        lines["fontaines_2020"] = read_picks(FONTAINES).value, None, 3.0
    refined(interpret(project_of(known_picks("gradient"))))  # compiles
    for name, (picks, true, limit) in lines.items():
        project = project_of(picks)
        fitted, took = best_seconds(lambda project=project: refined(interpret(project)), 1 + (len(picks) < 1000))
        results = interpret(fitted)
        require_between(f"the RMS misfit of {name} in ms", 1e3 * results.misfit, 0, limit)
        if true is not None:
            require_depths(name, results, true, 12)
        memory = f", in {peak_megabytes(project):.0f} MB" if true in (short, long) else ""
        print(
            f"{name}: {len(picks)} picks refined to {1e3 * results.misfit:.2f} ms in {took:.2f} s{memory}", flush=True
        )


def peak_megabytes(project):
    """The most memory that a refinement holds at once. Tracing it takes time, so this is a run of its own."""
    tracemalloc.start()
    refined(interpret(project))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def rough_score(earth, project):
    """The depth error, the share inside the band, its half-width, whether the layers are right, and the seconds."""
    fitted, took = best_seconds(lambda: refined(interpret(project)), 1)
    found, true = fitted.pick_set.section, earth.rock_depth
    require_between("the RMS misfit of a rough line in ms", 1e3 * interpret(fitted).misfit, 0, 1.5)
    misses = abs(found.model.depths(earth.x)[1:] - true)
    rock = misses.mean(axis=1).argmin()
    low, high = (limit[rock] for limit in found.band(earth.x))
    shares = (
        misses[rock].mean() / true.mean(),
        np.mean((low <= true) & (true <= high)),
        (high - low).mean() / 2 / true.mean(),
    )
    return *shares, len(found.model.layers) == earth.layers, took


def rough(count=3):
    """Earths that had no part in choosing the priors. The borehole is a third of the way along the line."""
    refined(interpret(project_of(known_picks("gradient"))))  # compiles
    scores = {}
    for (n, kind), geophones, seed in product(enumerate(KINDS), (24, 48), range(count)):
        earth = rough_line(5000 + 100 * seed + 10 * n + geophones // 24, kind, geophones)
        project, at = project_of(earth.picks), geophones // 3
        hole = Boreholes(np.array(["BH"]), earth.x[at], earth.rock_depth[at], layer=earth.layers, held=True)
        own = rough_score(earth, project)
        drilled = rough_score(earth, replace(project, boreholes=hole).with_settings(layer_count=earth.layers))
        uniform = rough_score(earth, project.with_pick_set(refining=RefineSettings(uniform=True)))
        for name, score in {
            kind: own,
            f"{geophones} geophones": own,
            "all": own,
            "borehole": drilled,
            "uniform": uniform,
        }.items():
            scores.setdefault(name, []).append(score)
    for name, rows in scores.items():
        (error, inside, width, right, _), worst = np.mean(rows, axis=0), np.max(rows, axis=0)
        print(
            f"{name}: depth error {error:.1%}, worst {worst[0]:.1%}; inside the band {inside:.1%}, on the worst line "
            f"{np.min(rows, axis=0)[1]:.0%}; half-width {width:.1%}; layers right {right:.0%}; "
            f"median {np.median(rows, axis=0)[4]:.1f} s, longest {worst[4]:.1f} s"
        )


def bands(count=15):
    for kind in ("two layers", "three layers", "weak zone"):
        depths, speeds, widths, errors, zones = [], [], [], [], 0
        for seed in range(count):
            true = random_model(seed, 3 if kind == "three layers" else 2)
            true = with_weak_zone(true, seed) if kind == "weak zone" else true
            found = refined(interpret(project_of(noisy_picks(true, seed)))).pick_set.section
            if len(found.model.layers) != len(true.layers):
                continue
            x, layers = found.x, found.model.layers
            depths.append(abs(found.model.depths(x) - true.depths(x))[1:] <= found.depth_error)
            band = [
                np.take(e, np.searchsorted(each.contacts, x))
                for each, e in zip(layers, found.velocity_error, strict=True)
            ]
            speeds.append(abs(found.model.velocities(x) - true.velocities(x)) <= band)
            widths.append(found.depth_error / true.depths(x)[1:])
            errors.append(depth_error(found.model, true, x))
            zones += [len(each.contacts) for each in layers] == [len(each.contacts) for each in true.layers]
        require(errors, f"no earth of the kind '{kind}' was given its number of layers")
        print(
            f"{kind}: of {count} earths, layers right in {len(errors)} and zones in {zones}; depth error median "
            f"{np.median(errors):.1%}, worst {max(errors):.1%}; inside the band {np.mean(depths):.1%} of depths and "
            f"{np.mean(speeds):.1%} of velocities; median half-width {np.median(widths):.1%}"
        )


def unaided():
    """Earths that the layered model cannot describe without help. Rock head is compared with the nearest refractor."""
    cases = ("faulted_bed", None), ("dipping_faulted_bed", None), ("dipping_faulted_bed", 2), ("gradient", None)
    for name, count in cases:
        picks = known_picks(name)
        found = refined(interpret(project_of(picks).with_settings(layer_count=count))).pick_set.section
        x = np.unique(picks.receiver_x)
        true = known_model(name).depths(x)[1]
        misses = abs(found.model.depths(x)[1:] - true)
        rock = misses.mean(axis=1).argmin()
        inside = np.mean(misses[rock] <= np.interp(x, found.x, found.depth_error[rock]))
        print(
            f"{name}, {len(found.model.layers)} layers {'given' if count else 'found'}: depth error "
            f"{misses[rock].mean() / true.mean():.1%}; inside the band {inside:.0%} of depths"
        )


if __name__ == "__main__":
    for name in sys.argv[1:] or ("delay_times", "refinement", "rough", "bands", "unaided"):
        globals()[name]()
