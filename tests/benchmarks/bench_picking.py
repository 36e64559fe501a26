"""Accuracy, uncertainty and speed of the automatic picker. Run it as a script; surveys need ../shared/data."""

import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from checks import require_between

from mintrop.picking.automatic import DOUBTFUL, Onsets, pick_line
from mintrop.picking.automatic.panel import CYCLE
from mintrop.picking.automatic.scale import scale_of
from mintrop.survey.errors import no_progress
from mintrop.survey.picks import Wave

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from picking.automatic_lines import Survey, agreement, beside, corrections, misses, picked_survey
from picking.troubles import hard_line

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
SURVEYS = {
    "field/refrapy_01": 85,
    "field/refrapy_02": 75,
    "field/fontaines_salees": 85,
    "field/chiapas_met3b": 40,
    "field/chiapas_tzi1": 65,
    "field/cef_shear": 60,
    "truth/amplitude_line": 90,
}
"""Each survey, with the least percentage of close picks that is timed."""


def sta_lta(trace, period):
    """Where the energy of the last tenth of a period, over that of the last two, first makes half its peak."""
    total, ends = np.r_[0, np.cumsum(trace**2)], np.arange(1, len(trace) + 1)
    short, long = (
        (total[ends] - total[np.maximum(ends - n, 0)]) / np.minimum(ends, n) for n in (period // 10 + 1, 2 * period)
    )
    ratio = short / (long + 1e-30)
    return np.argmax(ratio > ratio.max() / 2)


def aic(trace, period):
    """The minimum of Akaike's criterion, on the trace up to its peak."""
    trace = trace[: max(abs(trace).argmax() + 1, 8)]
    counts = np.arange(1, len(trace) + 1)
    before, after = (
        counts * np.log(np.maximum(np.cumsum(part**2) / counts - (np.cumsum(part) / counts) ** 2, 1e-30))
        for part in (trace, trace[::-1])
    )
    return 3 + np.argmin((before[:-1] + after[-2::-1])[2:-2])


def trace_by_trace(method, gathers, wave):
    period, found = CYCLE * scale_of(gathers, wave, no_progress).step, []
    for gather in gathers:
        skipped = max(round((-gather.start[0] - period) / gather.interval), 0)  # all but a period of pre-trigger
        traces = gather.samples[:, skipped:].astype(float)
        traces -= traces[:, :20].mean(axis=1, keepdims=True)
        samples = np.array([method(trace, round(period / gather.interval)) for trace in traces])
        found.append(Onsets(gather.start + (skipped + samples) * gather.interval, np.nan, 0.0))
    return found


def percent(flags):
    return f"{100 * np.mean(flags):.1f} %" if len(flags) else "none"


def report_accuracy(known, found):
    close, unpicked, wild = (100 * share for share in agreement(found, known))
    apart, bias = misses(found, known), np.nanmedian(Onsets.join(found).time - np.concatenate(known))
    print(f"  of {len(apart)}: close {close:.1f} %, wild {wild:.1f} %, unpicked {unpicked:.1f} %")
    print(f"  within 2 ms {percent(apart <= 0.002)}; median difference {1000 * bias:+.1f} ms")
    unknown = Onsets.join(found).time[np.isnan(np.concatenate(known))]
    print(f"  picked, of those without a known time: {percent(np.isfinite(unknown))}")


def report_uncertainty(known, found):
    onsets, times = Onsets.join(found), np.concatenate(known)
    both = np.isfinite(onsets.time + times)
    onsets, apart = onsets.take(both), abs(onsets.time - times)[both]
    doubtful, off = onsets.doubt >= DOUBTFUL, apart > np.maximum(0.002, 0.04 * times[both])
    shares = f"{percent(off[doubtful])} of them, {percent(off[~doubtful])} of the rest"
    print(f"  doubtful {percent(doubtful)}; not close: {shares}")
    print(f"  within one error {percent(apart <= onsets.error)}, within two {percent(apart <= 2 * onsets.error)}")


def report_anchors(gathers, known, found, wave):
    anchors = corrections(found, known)
    neighbours = beside(anchors, known)
    before, after = misses(found, neighbours), misses(pick_line(gathers, anchors=anchors, wave=wave), neighbours)
    picked = np.isfinite(before + after)
    before, after = before[picked], after[picked]
    if len(before):
        change = f"from {1000 * before.mean():.2f} to {1000 * after.mean():.2f} ms off"
        print(f"  with the worst pick of each shot corrected, {len(before)} neighbours go {change}")


class RollingLine(Sequence):
    """One record of 96 channels x 4000 samples, moved along the line from shot to shot."""

    def __init__(self, shots):
        survey = Survey(receivers=tuple(2.0 * np.arange(96)), shots=(95.0,), pre_trigger=0.5, interval=0.00025)
        (gather,) = survey.gathers()
        self.gather, self.shots = replace(gather, samples=gather.samples[:, :4000]), shots
        self.known = [survey.times(95.0)] * shots

    def __len__(self):
        return self.shots

    def __getitem__(self, index):
        moved = 4.0 * range(self.shots)[index]
        return replace(self.gather, shot_x=self.gather.shot_x + moved, receiver_x=self.gather.receiver_x + moved)


def timed(name, gathers, known, least=90, wave=Wave.P):
    """The picks and the seconds that they took, if `least` percent of them are close to the known times."""
    start = time.perf_counter()
    found = pick_line(gathers, wave=wave)
    seconds = time.perf_counter() - start
    require_between(f"the percentage of {name}'s picks that are close", 100 * agreement(found, known)[0], least, 100)
    return found, seconds


def surveys():
    if not DATA.is_dir():
        print("Skipped the surveys: the field data in ../shared/data are absent.")
        return
    for name, least in SURVEYS.items():
        (gathers, known), wave = picked_survey(DATA / name), Wave.S if "shear" in name else Wave.P
        found, seconds = timed(name, gathers, known, least, wave)
        print(f"{name}: {len(Onsets.join(found))} traces, already in memory, picked in {seconds:.2f} s")
        report_accuracy(known, found)
        baselines = [100 * agreement(trace_by_trace(method, gathers, wave), known)[0] for method in (sta_lta, aic)]
        print(f"  close by STA/LTA {baselines[0]:.1f} %, by AIC {baselines[1]:.1f} %")
        report_uncertainty(known, found)
        report_anchors(gathers, known, found, wave)


def troubled_lines(seeds=range(1000, 1100)):
    """Lines that neither trained the picker nor chose its defaults."""
    lines = [hard_line(seed) for seed in seeds]
    found = [pick_line(line.gathers, wave=line.wave) for line in lines]
    each = [100 * agreement(onsets, line.truth)[0] for onsets, line in zip(found, lines, strict=True)]
    print(f"{len(lines)} synthetic lines with mixed troubles; close on the worst five: {np.sort(each)[:5].round()} %")
    known, found = [row for line in lines for row in line.truth], [shot for line in found for shot in line]
    report_accuracy(known, found)
    report_uncertainty(known, found)


def long_lines(counts=(10, 100, 1000)):
    print("Synthetic shots of 96 channels x 4000 samples")
    for shots in counts:
        line = RollingLine(shots)
        seconds = timed("the synthetic line", line, line.known)[1]
        print(f"  {shots:4} shots: {seconds:.1f} s, {1000 * seconds / (96 * shots):.2f} ms a trace", flush=True)


def main():
    seconds = timed("the first line", Survey().gathers(), Survey().truth())[1]
    print(f"First call, which compiles or loads the kernels: {seconds:.1f} s")
    surveys()
    troubled_lines()
    long_lines()


if __name__ == "__main__":
    main()
