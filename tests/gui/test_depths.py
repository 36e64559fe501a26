"""The depth to a velocity in the window."""

import ezdxf
import numpy as np
import pytest

from earths import known_model
from mintrop.figures.palette import HORIZON, WATER
from mintrop.project.results.horizons import horizon_of


def test_a_horizon_is_chosen_dragged_shown_everywhere_and_goes_when_the_picks_change(on_picks, tmp_path):
    user = on_picks
    panel = user.panel("Depths")
    assert "each class of ripping" in panel.need.text()
    user.choose(panel, "Class", "Blasting")
    horizon = horizon_of(user.session.results)
    assert horizon.depth == pytest.approx(known_model("two_layers").depths(horizon.x)[1], rel=0.08)
    assert "sharp boundary" in panel.view.summary.text() and "2150 m/s" in panel.words.text()
    user.type(panel, "Stretches", "40, 80")
    assert len(panel.table.listing) == 3 * 4

    x, elevation = horizon.x[20], (horizon.ground - horizon.depth)[20]
    user.drag(panel.plot, (x, elevation), (x, elevation + 1), (x, elevation + 3))
    assert user.project.pick_set.horizon < 700
    user.keys("Ctrl+Z")
    assert user.project.pick_set.horizon == 2150

    user.press("Water", panel)
    user.type(panel, "or at depth", "2")
    user.press("Export depth to a velocity", panel)
    user.press("Export…", user.dialog)
    user.name_file(tmp_path / "depth.dxf")
    assert {"HORIZON", "WATER_TABLE"} <= {
        each.dxf.layer for each in ezdxf.readfile(tmp_path / "depth.dxf").modelspace()
    }
    user.keys("Ctrl+T")
    for title in ("Tomography", "Section"):
        plot = user.panel(title).plot
        assert user.shows(plot, (x, elevation), HORIZON)
        assert user.shows(plot, (horizon.x[24], horizon.ground[24] - 2), WATER, reach=6)

    user.session.edit("Move picks", lambda p: p.with_picks(np.array([5]), time=p.picks.time[5] + 0.002))
    user.settle()
    assert horizon_of(user.session.results) is None and "so none is given" in user.findings
    user.press("Find depths", user.panel("Depths"))
    assert horizon_of(user.session.results).velocity == 2150
