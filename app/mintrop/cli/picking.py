"""The command that checks picks."""

import numpy as np

from mintrop.cli import options as o
from mintrop.project.findings.listing import OF_PICKS
from mintrop.project.results.interpretation import Results
from mintrop.project.results.quality import quality_of
from mintrop.survey.units import MS


def check(
    inputs: o.Inputs,
    wave: o.WaveKind = None,
    geometry: o.Geometry = None,
    dropped: o.Dropped = None,
    topography: o.Topography = None,
    answers: o.Answers = None,
    units: o.Lengths = None,
    as_json: o.Json = False,
) -> None:
    """Check reciprocal times, triggers, shot positions and channels. Records without picks are picked first."""
    project = o.picked(o.opened(inputs, geometry, topography, units, wave, dropped, answers))
    quality = quality_of(project)
    told = o.tell_findings(Results(project), OF_PICKS)
    mismatch = abs(quality.reciprocals.once.mismatch) / MS
    shifts = quality.shifts
    median, largest = (np.median(mismatch), mismatch.max()) if len(mismatch) else (np.nan, np.nan)
    if as_json:
        o.print_json(
            {
                "reciprocal": {"pairs": len(mismatch), "median_ms": median, "max_ms": largest},
                "shot_shifts": [
                    {"shot_x_m": x, "shift_ms": shift / MS, "error_ms": error / MS, "clear": clear}
                    for x, shift, error, clear in zip(shifts.x, shifts.shift, shifts.error, shifts.clear, strict=True)
                ],
                "findings": [flaw.message for flaw in quality.flaws],
                **told,
            }
        )
        return
    sizes = f", median mismatch {median:.2f} ms, largest {largest:.2f} ms" * bool(len(mismatch))
    print(f"Reciprocal pairs: {len(mismatch)}{sizes}")
    for flaw in quality.flaws:
        print(f"{flaw.kind}: {o.worded(flaw.message)}")


COMMANDS = {"check": check}
