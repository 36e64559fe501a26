"""Messages about files of records."""

from mintrop.messages.english.entry import Severity, Wording

WORDINGS = {
    "interval_in_file": Wording("{interval:g} in {file}", severity=Severity.NOTE),
    "copy_of_record": Wording("{file} is an exact copy of {original}.", severity=Severity.NOTE),
    "empty_folder": Wording(
        "{folder} holds no seismic records. Folders inside it are not searched.", severity=Severity.NOTE
    ),
    "mixed_intervals": Wording(
        "The records have different sample intervals: {examples}. Each keeps its own.", severity=Severity.NOTE
    ),
    "marked_dead": Wording("killed, as the header says dead", severity=Severity.NOTE),
    "marked_reversed": Wording("reversed, as the header gives the opposite polarity", severity=Severity.NOTE),
    "datum_added": Wording("its elevations count from a DATUM of {datum}, which was added.", severity=Severity.NOTE),
    "statics_applied": Wording(
        "static corrections of up to {largest} have been applied to it, so its times are not those of the ground.",
        "Use the raw record, or undo them with time shifts in the geometry editor.",
        severity=Severity.SERIOUS,
    ),
    "uncorrelated": Wording(
        "it is a vibrator's record that has not been correlated, so it has no first breaks.",
        "Correlate it with the sweep first.",
        severity=Severity.SERIOUS,
    ),
    "vibrator": Wording(
        "its source is a vibrator, and SEG-2 does not say whether it has been correlated.",
        "If it has, an arrival's time is that of its peak, and not of its first break.",
        severity=Severity.SERIOUS,
    ),
    "stacked_section": Wording("its header says that it is a stacked section, and no shot.", severity=Severity.SERIOUS),
    "radar": Wording("its header says that it is of radar.", severity=Severity.SERIOUS),
    "gain_applied": Wording("a gain has been applied to it.", "Do not rely on its amplitudes.", severity=Severity.NOTE),
    "skew": Wording("its SKEW of {skew} was not applied.", "Check its time zero.", severity=Severity.NOTE),
    "lag_times": Wording(
        "its headers have lag times, which were not applied. The delay alone gives time zero.",
        "Check its time zero.",
        severity=Severity.NOTE,
    ),
    "muted": Wording("its headers have a mute, which may have taken the first breaks.", severity=Severity.NOTE),
    "under_water": Wording(
        "its headers give a depth of water, which was not used.", "Check its elevations.", severity=Severity.NOTE
    ),
    "offsets_only": Wording(
        "its headers give offsets, but no positions.",
        "Set the geometry, or read it with the receivers' x at byte 37.",
        severity=Severity.NOTE,
    ),
    "sac_offsets": Wording(
        "SAC gives only offsets, so the shot was put at 0.",
        "If the line has several shots, give their positions.",
        severity=Severity.NOTE,
    ),
    "no_shot_time": Wording("it gives no shot time.", "Check its time zero.", severity=Severity.NOTE),
    "laid_out": Wording("The first channel was put at 0, and the others {spacing:g} apart.", severity=Severity.NOTE),
    "shots_not_used": Wording(
        "The positions of {given:shot} were not used, as the records without a position number {count}.",
        "Give one for each.",
    ),
    "p_and_s_records": Wording(
        "The line has vertical and cross-line records, so it has a pick set for P waves and one for SH waves.",
        severity=Severity.NOTE,
    ),
    "positive_delay": Wording(
        "DELAY says that recording began {delay:g} after the shot.",
        "If that is pre-trigger, correct the record's time zero.",
        severity=Severity.NOTE,
    ),
    "unknown_units": Wording(
        "UNITS “{units}” is not known, so positions were taken as metres.", severity=Severity.NOTE
    ),
    "impossible_delay": Wording("left out, as DELAY is impossible", severity=Severity.NOTE),
    "no_seg2_interval": Wording("left out, as SAMPLE_INTERVAL is missing or impossible", severity=Severity.NOTE),
    "unusable_keyword": Wording(
        "{keyword} is not a usable number in some traces, and was ignored there.", severity=Severity.NOTE
    ),
    "ieee_samples": Wording(
        "its header says IBM floating point, but the samples look like IEEE. Times are unaffected.",
        "Do not rely on its amplitudes.",
        severity=Severity.NOTE,
    ),
    "no_segy_interval": Wording("left out, as no header gives the sample interval", severity=Severity.NOTE),
    "partly_damaged": Wording("part of it is cut short or damaged, and was left out.", severity=Severity.NOTE),
    "no_time_or_positions": Wording(
        "it gives no shot time and no positions.",
        "Set the time zero and the geometry.",
        client="it gives no shot time and no positions, so those are the interpreter's.",
        severity=Severity.NOTE,
    ),
    "rounded_interval": Wording(
        "the sample interval of {stated:g} microseconds looks rounded from {used:.5g} ({rate} kHz), which was "
        "used. The two differ by {error:.1%}.",
        severity=Severity.NOTE,
    ),
    "records_on_one_line": Wording(
        "{note}", "Open all records of a line together, so that they share that line.", severity=Severity.NOTE
    ),
    "shot_off_line": Wording(
        "the shot is {off:.2f} off the line.", "Enter that in the geometry.", severity=Severity.NOTE
    ),
    "missing_positions": Wording(
        "some positions are missing and were set to 0.", "Correct the geometry.", severity=Severity.NOTE
    ),
    "no_readable_trace": Wording("{file} holds no readable trace. {faults:sentences}", severity=Severity.NOTE),
    "three_components": Wording(
        "every station has three traces, which were taken as components 1, 2 and 3.", severity=Severity.NOTE
    ),
    "other_start": Wording(
        "with another start time than the rest, aligned to the nearest sample", severity=Severity.NOTE
    ),
    "other_time": Wording("left out, as recorded at another time", severity=Severity.NOTE),
    "other_length": Wording("cut or filled with zeros to the {count} samples of the rest", severity=Severity.NOTE),
    "other_interval": Wording("left out, as the rest are sampled every {interval:g}", severity=Severity.NOTE),
    "first_row_unused": Wording(
        "its first row was taken as the numbers or positions of the traces, and not used.", severity=Severity.NOTE
    ),
    "first_column_as_times": Wording(
        "its first column was taken as the times or numbers of the samples.", severity=Severity.NOTE
    ),
    "interval_overridden": Wording(
        "its times are {step:g} {unit} apart, but {given:g} was given, and was used.", severity=Severity.NOTE
    ),
    "text_record": Wording(
        "text gives no positions.",
        "Set the geometry.",
        client="it gives no positions, so those are the interpreter's.",
        severity=Severity.NOTE,
    ),
    "odd_traces": Wording("{traces:trace} {what}.", severity=Severity.NOTE),
    "not_finite": Wording("with samples that are not finite numbers; those were set to zero", severity=Severity.NOTE),
    "auxiliary_trace": Wording("left out, as the header marks an auxiliary channel", severity=Severity.NOTE),
    "trace_damaged": Wording("left out, as the header is damaged", severity=Severity.NOTE),
    "trace_cut_short": Wording(
        "left out, as the file ends before the last sample (it is cut short, or a header is wrong)",
        severity=Severity.NOTE,
    ),
}
