"""Findings about the section and the tomogram."""

from collections.abc import Iterator

import numpy as np

from mintrop.messages.english.entry import Severity
from mintrop.messages.message import Message
from mintrop.messages.quantities import Ordinal
from mintrop.project.findings.finding import Finding, Stage
from mintrop.project.results.interpretation import PICKS_CHANGED, Results
from mintrop.project.results.tomograms import STALE, latest, own_doubts

NO_BANDS = Message("no_bands")
EDITED = Message("edited")


def section_findings(results: Results) -> Iterator[Finding]:
    """Why there is no section, or what a reader of it must be told."""
    project = results.project
    section = results.section
    if section is None:
        picked = np.isfinite(project.picks.time[project.line.in_use])
        if results.problem and picked.any() and not any(doubt.certain for doubt in results.geometry_doubts):
            severity = Severity.WARNING if picked.mean() > 0.5 else Severity.NOTE  # picking may only have begun
            yield Finding.of("no section", Stage.SECTION, results.problem, severity=severity, panel="Travel times")
        return
    for kind, panel, doubts in (
        ("velocity", "Velocity", results.velocity_doubts),
        ("section", "Section", results.model_doubts),
        ("borehole", "Site", results.borehole_doubts),
        ("sharpness", "Tomography", results.sharpness_doubts),
        ("misfit", "Quality", results.misfit_doubts),
    ):
        for doubt in doubts:
            basis = _picks(results) * (doubt == PICKS_CHANGED)
            page = "Residuals by shot" * (panel == "Quality")
            yield Finding.of(kind, Stage.SECTION, doubt, panel=panel, page=page, basis=basis)
    if (named := len(project.pick_set.appearance.layers)) not in (0, count := len(section.model.layers)):
        message = Message("layer_names", named=Ordinal(named), count=Ordinal(count))
        yield Finding.of("layer names", Stage.SECTION, message, panel="Section")
    if section.depth_error is None and results.arrivals and PICKS_CHANGED not in section.notes:
        had_bands = section.before is not None and np.isfinite(section.before.depth_low).any()
        yield Finding.of("no bands", Stage.SECTION, EDITED if had_bands else NO_BANDS, panel="Section")


def tomogram_findings(results: Results) -> Iterator[Finding]:
    """What a reader of the tomogram in use must be told, if there is one."""
    if results.project.pick_set.tomograms:
        for doubt in own_doubts(results, latest(results.project)):
            basis = _picks(results) * (doubt == STALE)
            yield Finding.of("tomogram", Stage.TOMOGRAM, doubt, panel="Tomography", basis=basis)


def _picks(results: Results) -> str:
    """To accept one change of the picks is not to accept the next."""
    return results.arrivals.fingerprint if results.arrivals else ""
