"""The command that checks picks."""

import numpy as np

from mintrop.cli import options as o
from mintrop.project.results.quality import Quality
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
    quality = Quality(o.picked(o.opened(inputs, geometry, topography, units, wave, dropped, answers)))
    mismatch, shifts = abs(quality.reciprocals.once.mismatch) / MS, quality.shifts
    median, largest = (np.median(mismatch), mismatch.max()) if len(mismatch) else (np.nan, np.nan)
    if as_json:
        o.print_json(
            {
                "reciprocal": {"pairs": len(mismatch), "median_ms": median, "max_ms": largest},
                "shot_shifts": [
                    {"shot_x_m": x, "shift_ms": shift / MS, "error_ms": error / MS, "clear": clear}
                    for x, shift, error, clear in zip(shifts.x, shifts.shift, shifts.error, shifts.clear, strict=True)
                ],
                "findings": [finding.text for finding in quality.findings],
            }
        )
        return
    sizes = f", median mismatch {median:.2f} ms, largest {largest:.2f} ms" * bool(len(mismatch))
    print(f"Reciprocal pairs: {len(mismatch)}{sizes}")
    for finding in quality.findings:
        print(f"{finding.kind}: {finding.text}")


COMMANDS = {"check": check}
