"""A refined section keeps its meaning when it is dragged."""

import numpy as np

from earths import known_picks
from mintrop.formats.picks.files import write_picks


def test_a_drag_keeps_what_was_unmeasured_and_the_old_band_and_one_click_refines_the_rest(user, tmp_path):
    picks = known_picks("three_layers")
    write_picks(
        picks.take((abs(picks.offset) < 25) | (np.maximum(picks.shot_x, picks.receiver_x) < 80)), tmp_path / "a.csv"
    )
    user.drop(tmp_path / "a.csv")
    panel = user.panel("Section")
    user.keys("Ctrl+3")
    user.choose(panel, "Layers", "3")
    user.keys("Ctrl+R")
    user.session.edit("Forget the count", lambda project: project.with_settings(layer_count=2))
    user.settle()
    refined = user.session.results.section
    x = 40.0
    z, low = refined.model.elevations([x])[2, 0], refined.model.ground.at(x) - refined.band(np.array([x]))[1][1, 0]
    assert not refined.covered[1].all()
    user.drag(panel.plot, (x, z), (x, z - 0.5), (x, low - 0.5))
    section = user.session.results.section
    assert section.depth_error is None and not (section.covered & ~refined.covered).any()
    assert section.before.depth_high[1].tolist() == refined.band(refined.x)[1][1].tolist()
    assert "95 % band before the edit" in [entry.label for entry in panel.plot.legend.entries]
    assert "outside the band that the picks allow" in user.findings
    assert "Layer 3" in [entry.label for entry in user.panel("Travel times").plot.legend.entries]
    user.menu("export_table")
    user.name_file(tmp_path / "section.csv")
    assert not np.genfromtxt(tmp_path / "section.csv", delimiter=",", names=True)["covered3"].all()
    (held,) = section.held
    user.press("Refine the rest", panel)
    again = user.session.results.section
    assert again.before is None and again.depth_error is not None and again.held == [held]
    assert again.model.depths([held[1]])[2] == section.model.depths([held[1]])[2]


def test_a_line_is_renamed_and_its_short_table_exported(on_picks, tmp_path):
    on_picks.menu("rename")
    on_picks.dialog.setTextValue("North bank")
    on_picks.dialog.accept()
    on_picks.settle()
    assert on_picks.window.windowTitle().startswith("North bank")
    on_picks.menu("export_short")
    on_picks.name_file(tmp_path / "depths.csv")
    assert (
        (tmp_path / "depths.csv").read_text("utf-8").startswith("chainage_m,ground_level_m,velocity_1_m_s,depth_2_m,")
    )
