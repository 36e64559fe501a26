import numpy as np
import obspy
import pytest

from earths import survey
from mintrop.formats.reading import Reading
from mintrop.project.document import Project
from mintrop.project.edits import layout
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.geometry import with_component, with_topography
from mintrop.project.edits.importing import load
from mintrop.project.gathers import gather_of
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Picks
from mintrop.survey.topography import Topography


def test_tape_distances_on_a_3_4_5_slope():
    project = attach_picks(Project(), survey([5.0, 60.0], [10.0, 20.0, 30.0]), "").value
    level = layout.from_tape(with_topography(project, Topography([0.0, 100.0], [0.0, 60.0]), "").value)
    picks = level.pick_table()
    assert picks.receiver_x[:3] == pytest.approx([10, 18, 26]) and picks.shot_x[[0, 3]] == pytest.approx([6, 50])
    assert picks.receiver_elevation[:3] == pytest.approx([6, 12, 18])
    with pytest.raises(MintropError, match="already"):
        layout.from_tape(level)


def test_imported_picks_attach_and_strays_are_counted_and_kept(demo_records):
    attached = attach_picks(
        load([demo_records], Reading()).value, Picks([13.75, 13.75], [20.02, 21.2], [0.01, 0.011]), "a.sgt"
    )
    assert attached.value.pick_table().channel.tolist() == [9, 0] and "1 of 2 picks match no trace" in str(
        attached.notes[0]
    )


def test_components_share_their_geophones(tmp_path):
    traces = [
        obspy.Trace(
            np.full(100, number, np.float32), {"station": f"G{station}", "channel": f"GP{name}", "delta": 0.001}
        )
        for station in range(4)
        for number, name in enumerate("ZNE", 1)
    ]
    obspy.Stream(traces).write(tmp_path / "shot.mseed", "MSEED")
    project = layout.reverse_channels(layout.fill_receivers(load([tmp_path], Reading()).value, [0], 10, 2), [0])
    assert project.line.component == "vertical"
    line = with_component(project, "north").line
    gather = gather_of(line, line.recorded_traces_of(0))
    assert gather.receiver_x.tolist() == [16, 14, 12, 10] and (gather.samples == 2).all()
