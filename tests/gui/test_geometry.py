import shutil
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from driver import SHIFT
from mintrop.demo import RECEIVERS, SHOTS
from mintrop.formats.reading import Reading
from mintrop.formats.records.seg2 import write_seg2
from mintrop.formats.tables.geometry import read_geometry
from mintrop.project.edits.importing import load
from mintrop.project.gathers import ShotGathers, gather_of


@pytest.fixture(scope="module")
def gathers(demo_records):
    return list(ShotGathers(load([demo_records], Reading()).value.line))


def editor_of(user):
    assert user.window.geometry_editor.isVisible()
    return user.window.geometry_editor.panel


def fill(user, button, **values):
    for name, value in values.items():
        user.type(
            editor_of(user), {"first": "Channel 1 at", "shot": "First shot at"}.get(name, name.title()), str(value)
        )
    user.press(button, editor_of(user))


def test_headers_without_positions_lead_to_the_editor_and_picks_stay_on_their_traces(user, gathers, tmp_path):
    for number, gather in enumerate(gathers[1:10]):
        blank = dict.fromkeys(("shot_x", "shot_elevation", "receiver_x", "receiver_elevation"), 0 * gather.shot_x)
        write_seg2(tmp_path / f"{number}.sg2", replace(gather, samples=gather.samples[::-1], **blank))
    user.drop(tmp_path)
    assert "hold no geometry" in editor_of(user).reason.text()
    assert "hold no geometry" in user.panel("Section").need.text()
    user.drag(user.gather, (2, 0.05))  # the second channel

    fill(user, "Fill receivers", spacing=2.5)
    fill(user, "Fill shots", shot=-1.25, step=15)
    assert "energy does not arrive first" in editor_of(user).reason.text()
    fill(user, "Reverse channels")
    assert not editor_of(user).reason.isVisible()
    assert [shot.x for shot in user.project.line.shots] == SHOTS[1:10].tolist()
    assert user.project.pick_table().receiver_x.tolist() == [RECEIVERS[-2]]


def test_rolling_setting_many_shots_and_pasting(on_demo, tmp_path):
    user = on_demo
    user.keys("Ctrl+G")
    editor = editor_of(user)
    user.click_cell(editor.shots, 8, "Depth")
    user.click_cell(editor.shots, 10, "Depth", SHIFT)
    user.type_cell(editor.shots, None, "Depth", "0,5")
    fill(user, "Roll spread", by=60)
    line = user.project.line
    assert [shot.depth for shot in line.shots[7:]] == [0, 0.5, 0.5, 0.5]
    assert [line.traces.receiver_x[line.traces_of(shot)[0]] for shot in (7, 8)] == [0, 60]

    user.click_cell(editor.shots, 0, "x")
    QApplication.clipboard().setText("-30,5\t210\r\n-2\t211\r\n")
    user.key_in(editor.shots, "Ctrl+V")
    assert [(shot.x, shot.elevation) for shot in user.project.line.shots[:2]] == [(-30.5, 210), (-2, 211)]
    before = user.project
    QApplication.clipboard().setText("1\nten")
    user.key_in(editor.shots, "Ctrl+V")
    assert user.project is before and "“ten” is not a number" in user.window.geometry_editor.banner.text

    user.press("Export geometry", editor)
    user.name_file(tmp_path / "geometry.csv")
    assert read_geometry(tmp_path / "geometry.csv").value.shot_depth.max() == 0.5


def test_opposite_blows_are_subtracted_viewed_and_excluded(user, gathers, tmp_path):
    gather, hum = gathers[4], np.float32(0.01)
    write_seg2(tmp_path / "left.sg2", replace(gather, samples=gather.samples + hum))
    write_seg2(tmp_path / "right.sg2", replace(gather, samples=hum - gather.samples))
    user.drop(tmp_path)
    assert "repeated blows" in editor_of(user).reason.text()
    user.press("Stack repeats", editor_of(user))
    np.testing.assert_allclose(user.window.gather.display.gather.samples, gather.samples, atol=1e-4)

    user.choose(user.window.gather, "Blows", "Overlay")
    red, _, blue = user.pixels(user.gather.canvas).T
    assert (red > blue + 80).mean() > 0.01 and (blue > red + 80).mean() > 0.01
    user.choose(user.window.gather, "Blows", "Stack")
    editor_of(user).tabs.setCurrentIndex(2)
    user.click_cell(editor_of(user).records, 1, "Use")
    np.testing.assert_allclose(user.window.gather.display.gather.samples, gather.samples + hum, atol=1e-4)
    user.press("Unstack", editor_of(user))
    assert len(user.project.line.shots) == 2


def test_overriding_time_zero_takes_the_picks_along(on_demo):
    user = on_demo
    user.drag(user.gather, (20, 0.03))
    user.keys("Ctrl+G")
    editor_of(user).tabs.setCurrentIndex(2)
    user.type_cell(editor_of(user).records, 5, "First sample", "-15")
    assert user.project.pick_table().time == pytest.approx([0.035])
    assert "Set by hand" in editor_of(user).records.listing.fields[-1].values[5]


def test_any_table_opens_through_the_preview(user, tmp_path):
    rows = [f"{min(g / 400, 0.02 + g / 2000):.4f};{g};0".replace(".", ",") for g in range(2, 60, 2)]
    (tmp_path / "other.txt").write_text("\n".join(["Tid;Sted;Kilde", *rows]))
    user.drop(tmp_path / "other.txt")
    assert not user.dialog.buttons.buttons()[0].isEnabled()
    for label, column in (("Time", "1"), ("Receiver x", "2"), ("Shot x", "3")):
        user.choose(user.dialog, label, column)
    assert "29 picks of up to 49 ms" in user.dialog.outcome.text()
    user.choose(user.dialog, "Lengths in", "Feet")
    user.press("OK")
    assert user.project.pick_table().receiver_x.max() == pytest.approx(58 * 0.3048)


def test_a_guess_can_be_overridden_from_its_message(user, tmp_path):
    (tmp_path / "p.csv").write_text(
        "\n".join(["shot_x,receiver_x,time", *(f"0,{g},{g / 500}" for g in range(2, 30, 2))])
    )
    user.drop(tmp_path / "p.csv")
    user.press("Read it differently…")
    user.choose(user.dialog, "Times in", "Milliseconds")
    user.press("OK")
    assert user.project.pick_table().time.max() == pytest.approx(0.056e-3) and len(user.project.pick_table()) == 14


def test_moved_records_are_found_again(user, demo_records, tmp_path):
    shutil.copytree(demo_records, tmp_path / "card")
    user.drop(tmp_path / "card")
    (tmp_path / "office").mkdir()
    (tmp_path / "card").rename(tmp_path / "office" / "line 7")
    user.keys("PgDown")
    assert "does not exist" in user.window.gather.notice.toolTip()
    user.menu("relink")
    user.name_file(tmp_path / "office")
    assert gather_of(user.project.line, np.arange(3)).samples.any() and not user.window.gather.notice.isVisible()


def test_daqlink_gps_gets_its_true_geometry(user, shared_data, tmp_path):
    user.drop(shared_data / "records/daqlink_gps")
    assert "longitude and latitude" in editor_of(user).reason.text()
    fill(user, "Fill receivers", first=52, spacing=-1)
    fill(user, "Fill shots", step=30)
    assert "a station can have only one" in editor_of(user).reason.text()
    (tmp_path / "ground.csv").write_text("Distance,Elevation\n0,188.8\n60,186.1\n")
    user.drop(tmp_path / "ground.csv")
    assert not editor_of(user).reason.isVisible()


def test_fontaines_salees_gets_its_true_geometry(user, shared_data):
    user.drop(shared_data / "field/fontaines_salees/records")
    assert "energy does not arrive first" in editor_of(user).reason.text()
    fill(user, "Fill receivers")
    fill(user, "Fill shots", step=2)
    true, line = read_geometry(shared_data / "field/fontaines_salees/geometry.csv").value, user.project.line
    assert not editor_of(user).reason.isVisible()
    assert abs(line.shot_x - true.shot_x).max() < 0.2 and abs(line.traces.receiver_x - true.receiver_x).max() < 0.2
