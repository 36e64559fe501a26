"""What a report says of a line, its method and its limits."""

from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np

from mintrop.figures.charts.site.pages import hidden_page
from mintrop.figures.quantity import Quantity
from mintrop.layered.inversion.priors import Priors
from mintrop.layered.model.editing import faults_of
from mintrop.layered.section import Holds
from mintrop.messages.wording import for_client
from mintrop.project.edits.refining import REFINED, STOPPED
from mintrop.project.results.interpretation import OUT_OF_DATE, Results
from mintrop.site.boreholes import compare
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import State, spacing, stations

LENGTH = Quantity.LENGTH
SPEED = Quantity.SPEED
TIME = Quantity.TIME
METHODS = {
    "raytrace": "Rays were traced through a model of layers, whose interfaces and velocities were adjusted until their "
    "times fitted the picks. The picks were weighted by their errors, and they chose the smoothing. "
    "Each shot and each geophone was allowed a small static correction.",
    "time-term": "Each head-wave time was split into a delay time at each end and the time along the refractor, for "
    "all picks at once. The delay times give the thickness of each layer.",
    "plus-minus": "The sum of forward and reverse times gives the delay time under each geophone, "
    "and their difference gives "
    "the refractor's velocity.",
    "grm": "The generalised reciprocal method combines forward and reverse times whose rays leave the refractor at "
    "one point, to give its velocity and its depth.",
    "intercept": "Each refractor is taken as a plane. Its depth under each shot follows from the intercept time.",
    STOPPED: "A refinement by ray tracing was stopped before it had converged.",
    OUT_OF_DATE: "The model was refined by ray tracing, but the picks have changed since.",
    "tomogram contours": "The refractors are contours of a tomogram's velocity.",
}
BANDS = {
    False: "The 95 % bands cover the errors of picks, triggers and geophones, how the velocity may rise with depth and "
    "vary along the line, and steps in a refractor. They do not cover a hidden layer, or a bias common to all picks.",
    True: "The layers were taken as uniform, and the 95 % bands hold only if they are. Soil that stiffens with depth "
    "would put the rock deeper, often by 15 to 30 %. Nor do the bands cover a hidden layer.",
}
OWN_MODEL = (
    "The model was drawn, imported or changed by the interpreter. "
    "Rays were traced through it to compare it with the picks."
)


def acquisition(results: Results) -> dict[str, str]:
    """The line in facts."""
    units = results.project.units
    line = results.project.line
    receivers = stations(line.traces.receiver_x)[0]
    shots = stations(line.shot_x)[0]
    ground = line.traces.receiver_elevation
    records = line.records

    def span(values: np.ndarray) -> str:
        return f"{values.min() / units.metres:.1f} to {values.max() / units.metres:.1f} {units}"

    return {
        "Geophones": (
            f"{len(receivers)} positions from {span(receivers)}, {LENGTH.text(spacing(receivers), units)} apart"
        ),
        "Shots": f"{len(line.shots)} at {len(shots)} positions from {span(shots)}",
        "Ground": f"elevation {span(ground)}" if np.ptp(ground) else "taken as level",
        "Records": f"{len(records)} in {', '.join(sorted({record.format for record in records}))}"
        if records
        else "none: picks only",
        "Instrument": ", ".join(sorted({record.instrument for record in records} - {""})),
        "Sampling": ", ".join(sorted({f"{r.sample_count} samples at {1e3 * r.interval:g} ms" for r in records})),
        "Picks": _picks(results),
        "Killed traces": str(line.traces.killed.sum() or ""),
        "Shifted traces": str(np.count_nonzero(line.traces.time_shift) or ""),
    }


def _picks(results: Results) -> str:
    if not (arrivals := results.arrivals):
        return ""
    picks = arrivals.picks
    project = results.project
    automatic = int((picks.state == State.AUTOMATIC).sum())
    error = TIME.text(float(np.median(picks.error)), project.units)
    return (
        f"{len(picks)} {project.pick_set.wave}-wave first arrivals; {automatic} automatic, "
        f"{len(picks) - automatic} manual or imported; {'median' if arrivals.errors_known else 'assumed'} error {error}"
    )


def settings(results: Results) -> dict[str, str]:
    """What the section was made with, which need not be what is set now."""
    project = results.project
    units = results.project.units
    section = results.require_section()
    layers = section.model.layers
    own = project.pick_set.section
    recipe = own.recipe if own else None  # a section that is out of date is shown without it
    holds = recipe.holds if recipe else Holds() if own else replace(results.holds, depths=())
    locked = [(n, v) for n, each in enumerate(layers) for v in np.compress(each.locked_velocities, each.velocities)]
    found = recipe.layers_found if recipe else not (own or project.settings.layer_count)
    zoned = [(n, each.contacts) for n, each in enumerate(layers, 1) if each.contacts and not each.varies_smoothly]
    facts = {
        "Layers": f"{len(layers)}, {'found from the picks' if found else 'set by the interpreter'}",
        "Velocities held": "; ".join(
            f"layer {n + 1}: {SPEED.text(v, units)}" for n, v in (*holds.velocities, *locked) if n < len(layers)
        ),
        "Gradients": "; ".join(
            f"layer {n}: power {each.gradient.power:.2f}, scale {LENGTH.text(each.gradient.scale, units)}"
            + ", held" * each.gradient.locked
            for n, each in enumerate(layers, 1)
            if each.gradient.power
        ),
        "Picks given a layer": str(np.count_nonzero(project.picks.layer) or ""),
        "Faults": ", ".join(LENGTH.text(x, units) for x in faults_of(section.model)),
        "Velocity contacts": "; ".join(
            f"layer {n} at {', '.join(LENGTH.text(x, units) for x in at)}" for n, at in zoned
        ),
        "Misfit": f"{TIME.text(results.misfit, units)} RMS",
    }
    if facts["Gradients"]:
        facts["Gradients"] += (
            ". At a depth h in its layer, the velocity is that at the top times (1 + h / scale)^power."
        )
    if found_out := section.appraisal:
        shots = TIME.text(found_out.shot_statics, units)
        geophones = TIME.text(found_out.receiver_statics, units)
        facts["Misfit"] += (
            f"; {TIME.text(found_out.net_misfit, units)} after the statics of the shots ({shots} RMS) and of the "
            f"geophones ({geophones})"
        )
    if recipe:
        start = "an earlier refinement" if recipe.start in REFINED else recipe.start
        facts["Refinement"] = f"start: {start}; passes: {recipe.passes}" + "; uniform layers" * recipe.uniform
        facts["Smoothing"] = (
            f"{10**recipe.smoothing:.4g} times that which the picks choose"
            if recipe.smoothing
            else "chosen by the picks"
        )
    return facts | (_priors(recipe.priors) if recipe and recipe.priors else {})


def _priors(priors: Priors) -> dict[str, str]:
    """Every figure of the priors, under the name that it has in the manual."""
    values = {name.replace("_", " "): value for name, value in asdict(priors).items()}
    pairs = (f"{name} {value[0]:g} ({value[1]:g})" for name, value in values.items() if isinstance(value, tuple))
    others = (f"{name} {value:g}" for name, value in values.items() if isinstance(value, int | float))
    return {
        "Known of the ground": f"cover: {priors.cover}; rock head: {priors.rock_head}",
        "Priors": f"Log-normal, as median (geometric standard deviation): {'; '.join(pairs)}. "
        f"Others: {'; '.join(others)}.",
    }


def tomography(results: Results) -> dict[str, str]:
    """How the tomogram was made, if there is one."""
    if not results.project.pick_set.tomograms:
        return {}
    found = results.project.pick_set.tomograms[0]
    units = results.project.units
    tomogram = found.tomogram
    own = found.tomogram.settings
    parts = [
        f"start: {found.name.lower()}",
        f"{tomogram.cells} cells {LENGTH.text(tomogram.cell_size, units)} wide",
        f"wavepaths of {own.frequency:g} Hz" if own.frequency else "thin rays",
        *(["robust fit"] if own.robust else []),
        f"{tomogram.iterations} iteration{'s' * (tomogram.iterations != 1)}",
        f"misfit {TIME.text(tomogram.rms, units)} RMS",
    ]
    return {"Tomogram": "; ".join(parts)}


def limits(results: Results) -> Iterator[str]:
    """The limits of the method that apply to this line."""
    units = results.project.units
    section = results.require_section()
    if section.depth_error is not None:
        yield BANDS[not section.recipe or section.recipe.uniform]
    for number, covered in enumerate(section.covered, 2):
        if not covered.all():
            yield (
                f"Under {(~covered).sum()} of {len(covered)} stations the top of layer {number} is interpolated. "
                "It is dashed there."
            )
    try:
        yield hidden_page(results, len(section.model.layers) - 1).summary
    except MintropError as error:
        yield f"The effect of a hidden layer could not be found. {for_client(error.message, units)}"
    yield (
        "A layer slower than the one above it gives no first arrival. If there is one, "
        "what lies below is drawn too deep."
    )
    if section.ray_depth is not None:
        usual, most = (LENGTH.text(float(find(section.ray_depth)), units, 0) for find in (np.median, np.max))
        yield f"The rays usually reach a depth of {usual}, and at most {most}. The ground below them is not measured."
    yield "The ground is taken not to change to either side of the line. The nearest rock may lie beside it."
    yield from _against_boreholes(results)


def _against_boreholes(results: Results) -> Iterator[str]:
    holes = results.project.boreholes
    units = results.project.units
    found = compare(holes, results.require_section())
    for row in np.flatnonzero(found.used):
        drilled, own, band = (
            LENGTH.text(each[row], units, 1) for each in (holes.top, found.predicted, found.predicted_band)
        )
        yield (
            f"The section is calibrated on “{holes.name[row]}”, which has layer {holes.layer[row]} at {drilled}. "
            f"Without it that depth would be {own} ± {band}."
        )
