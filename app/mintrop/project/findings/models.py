"""Findings about the section and the tomogram."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mintrop.project.findings.finding import Finding, Remedy, Severity, Stage
from mintrop.project.results.interpretation import PICKS_CHANGED, Results
from mintrop.project.results.tomograms import LAYERED_START, STALE, latest, own_doubts

REFINE = Remedy("Refine", "refine")
NO_BANDS = "This section has no error bands. Only a refinement by ray tracing gives them."


def section_findings(results: Results) -> Iterator[Finding]:
    """Why there is no section, or what a reader of it must be told."""
    project, section = results.project, results.section
    if section is None:
        picked = np.isfinite(project.picks.time[project.line.in_use])
        if results.problem and picked.any() and not any(doubt.certain for doubt in results.geometry_doubts):
            severity = Severity.WARNING if picked.mean() > 0.5 else Severity.NOTE  # picking may only have begun
            yield Finding.of("no section", severity, Stage.SECTION, results.problem, panel="Travel times")
        return
    for kind, panel, doubts in (
        ("velocity", "Velocity", results.velocity_doubts),
        ("section", "Section", results.model_doubts),
        ("borehole", "Site", results.borehole_doubts),
        ("sharpness", "Tomography", results.sharpness_doubts),
        ("misfit", "Quality", results.misfit_doubts),
    ):
        for doubt in doubts:
            severity = Severity.SERIOUS if doubt == PICKS_CHANGED else Severity.WARNING
            found = Finding.of(kind, severity, Stage.SECTION, doubt, panel=panel)
            found = replace(found, basis=_picks(results)) if doubt == PICKS_CHANGED else found
            found = replace(found, page="Residuals by shot") if panel == "Quality" else found
            yield replace(found, remedy=REFINE) if "Refin" in found.advice else found
    if (named := len(project.pick_set.appearance.layers)) not in (0, count := len(section.model.layers)):
        text = (
            f"The layers were named and coloured when there were {named}. There are {count} now, so that is not shown."
        )
        yield Finding("layer names", Severity.NOTE, Stage.SECTION, text, "Name them again.", panel="Section")
    if section.depth_error is None and results.arrivals and PICKS_CHANGED not in section.notes:
        yield Finding("no bands", Severity.NOTE, Stage.SECTION, NO_BANDS, remedy=REFINE, panel="Section")


def tomogram_findings(results: Results) -> Iterator[Finding]:
    """What a reader of the tomogram in use must be told, if there is one."""
    special = {
        STALE: (Severity.SERIOUS, Remedy("Invert", "invert")),
        LAYERED_START: (Severity.WARNING, Remedy("Smooth start", "smooth_start")),
    }
    if results.project.pick_set.tomograms:
        for doubt in own_doubts(results, latest(results.project)):
            severity, remedy = special.get(doubt, (Severity.WARNING, None))
            basis = _picks(results) * (doubt == STALE)
            yield Finding.of(
                "tomogram", severity, Stage.TOMOGRAM, doubt, remedy=remedy, panel="Tomography", basis=basis
            )


def _picks(results: Results) -> str:
    """To accept one change of the picks is not to accept the next."""
    return results.arrivals.fingerprint if results.arrivals else ""
