"""Refinement on earths that are rougher than its model, and what it says of its own result."""

import re
from dataclasses import replace
from functools import cache

import ezdxf
import numpy as np
import pytest

import mintrop
from earths import known_model, known_picks, survey
from mintrop.formats.tables.section import section_columns
from mintrop.layered.model.editing import lock_nodes, move_node
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.refining import refined
from mintrop.project.results.interpretation import interpret, with_model
from mintrop.project.results.sections import AnyMethod, section_by
from mintrop.site.boreholes import compare
from mintrop.survey.boreholes import Boreholes
from rough import KINDS, eikonal_times, rough_line

pytestmark = pytest.mark.filterwarnings("ignore::mintrop.MintropWarning")


@cache
def line(kind="both", seed=1):
    return rough_line(seed, kind, cell=0.25)


def results_of(picks, holes=None):
    project = attach_picks(Project(), picks, "").value
    return section_by(replace(project, boreholes=holes or Boreholes.none()), AnyMethod.RAYTRACE)


@cache
def usual(kind="both"):
    return results_of(line(kind).picks)


def drilled(places, wrong=0.0):
    depths = line().rock_depth[places] + wrong
    return Boreholes(np.array([f"BH{n}" for n in places]), line().x[places], depths, layer=2, held=True)


def error_of(depth, earth):
    return abs(depth - earth.rock_depth).mean() / earth.rock_depth.mean()


def width(section):
    return (section.depth_high - section.depth_low)[-1].mean() / 2


def test_rock_is_found_and_lies_in_its_band_in_each_kind_of_ground():
    scores = []
    for kind in KINDS:
        earth, found = line(kind), usual(kind).section
        inside = (found.depth_low[-1] <= earth.rock_depth) & (earth.rock_depth <= found.depth_high[-1])
        scores.append((error_of(found.model.depths(found.x)[-1], earth), inside.mean(), width(found)))
        assert len(found.model.layers) == earth.layers, kind
    error, inside, half_width = np.mean(scores, axis=0)
    assert error < 0.085 and inside > 0.85 and half_width < 2


def test_uniform_layers_are_too_shallow_and_delay_times_warn_of_it():
    earth = line()
    uniform = mintrop.section(earth.picks, layers=2, uniform=True)
    assert uniform.depth[1].mean() < 0.92 * earth.rock_depth.mean() < usual().section.model.depths(earth.x)[1].mean()
    with pytest.warns(mintrop.MintropWarning, match="direct wave is curved"):
        mintrop.section(earth.picks, method="time-term")
    assert not interpret(attach_picks(Project(), known_picks("two_layers"), "").value).doubts


def test_other_models_fit_and_differ():
    results = usual()
    section, others = results.section, {each.name: each for each in results.section.appraisal.alternatives}
    depth = {name: each.model.depths(section.x)[1].mean() for name, each in others.items()}
    assert depth["Shallower"] + 0.2 < section.model.depths(section.x)[1].mean() < depth["Deeper"] - 0.2
    assert all(each.misfit < 1.1 * results.misfit for each in others.values())


def test_the_borehole_that_is_advised_narrows_the_band_as_promised():
    words = r"borehole to layer 2 at (\S+) m .* to about ± (\S+) m"
    x, promised = map(float, re.search(words, str(usual().section.appraisal.advice[0])).groups())
    found = results_of(line().picks, drilled([int(abs(line().x - x).argmin())])).section
    assert width(found) == pytest.approx(promised, rel=0.15) and promised < 0.9 * width(usual().section)


def test_a_borehole_moves_the_far_end_of_the_line_by_as_much_as_it_is_trusted():
    holes = drilled([5], wrong=0.8), drilled([5], wrong=-0.8), drilled([5], wrong=0.8).put(0, error=5.0)
    deep, shallow, vague = (results_of(line().picks, each).section.model.depths(line().x)[1] for each in holes)
    free = usual().section.model.depths(line().x)[1]
    assert (deep - shallow)[30:].mean() > 0.8 and abs(vague - free).mean() < 0.15


def test_each_borehole_is_predicted_from_the_others_and_a_wrong_one_stands_out():
    holes = drilled([6, 18, 30, 42], wrong=np.array([0, 0, 3.0, 0]))
    found = compare(holes, (results := results_of(line().picks, holes)).section)
    assert "“BH30” disagrees" in " ".join(map(str, results.doubts))
    without = results_of(line().picks, holes.take([0, 1, 3])).section.model.depths(holes.x)[1]
    assert found.used.all() and found.outside[2] and abs(found.predicted - holes.top).argmax() == 2
    assert abs(found.predicted[2] - without[2]) < 0.3


def test_a_depth_held_by_hand_is_marked_and_keeps_the_band_that_the_picks_give():
    start, x = usual(), 60.0
    top = start.section.model.layers[1].top
    node = int(abs(top.x - x).argmin())
    model = lock_nodes(move_node(start.section.model, 1, node, x, top.elevation[node] - 4), 1, [node])
    section = refined(interpret(with_model(start.project, start.section, model))).pick_set.section
    columns = section_columns(section)
    here, true = columns["x_m"] == x, np.interp(x, line().x, line().rock_depth)
    assert (columns["held2"] == here).all() and columns["depth2_error_m"][here] > 3
    assert not columns["covered2"][here] and all(
        each.model.depths([x])[1] < true + 2 for each in section.appraisal.alternatives
    )
    assert columns["depth2_low_m"][here] < true < columns["depth2_m"][here] <= columns["depth2_high_m"][here]


@pytest.mark.parametrize("name", ["faulted_bed", "dipping_faulted_bed"])
def test_a_fault_that_is_not_marked_is_found_or_lies_in_the_band(name):
    found = mintrop.section(known_picks(name), layers=2)
    true = known_model(name).depths(found.x)[1]
    assert (abs(found.depth[1] - true) <= np.maximum(found.depth_error[1], 0.03 * true)).mean() >= 0.9


def test_a_late_trigger_and_a_late_geophone_hardly_move_the_refractor():
    picks = known_picks("two_layers")
    late = 0.001 * (picks.shot_x == np.unique(picks.shot_x)[4]) + 0.0008 * (picks.receiver_x == 30)
    true, found = known_model("two_layers"), results_of(replace(picks, time=picks.time + late))
    assert abs(found.section.model.depths(found.section.x) - true.depths(found.section.x)).max() < 0.3
    assert found.section.appraisal.net_misfit < 0.9 * found.misfit


def test_a_gradient_that_delay_times_take_for_layers_is_one_layer():
    depth = np.arange(0.125, 30, 0.25)[:, None] + np.zeros(800)
    pairs = survey(np.arange(-16.25, 140, 15), np.arange(0.0, 120, 2.5))
    time = eikonal_times(np.where(depth < 14, 300 * (1 + depth / 2) ** 0.7, 4000), -40, 0, 0.25, pairs)
    picks = pairs.put(slice(None), time=time + np.random.default_rng(0).normal(0, 4e-4, len(time)), error=4e-4)
    start = attach_picks(Project(), picks, "").value
    before, found = len(interpret(start).section.model.layers), section_by(start, AnyMethod.RAYTRACE)
    assert before > 2 == len(found.section.model.layers)
    assert found.section.model.depths(found.section.x)[1] == pytest.approx(14, rel=0.12)


def test_a_graded_section_comes_back_from_its_table_and_is_drawn_in_the_dxf(tmp_path):
    picks, section = line().picks, mintrop.section(line().picks)
    for name in ("section.csv", "section.dxf"):
        section.write(tmp_path / name)
    again = mintrop.read_section(tmp_path / "section.csv")
    assert mintrop.forward(again, picks).time == pytest.approx(mintrop.forward(section, picks).time, abs=5e-5)
    assert np.std(mintrop.forward(again, picks).time - picks.time) < 0.001
    table = np.genfromtxt(tmp_path / "section.csv", delimiter=",", names=True)
    sides = table["depth2_m"] - table["depth2_low_m"], table["depth2_high_m"] - table["depth2_m"]
    assert table["depth2_error_m"] == pytest.approx(np.maximum(*sides), abs=0.01, nan_ok=True)
    drawing = ezdxf.readfile(tmp_path / "section.dxf").modelspace()
    for label in (labels := drawing.query("TEXT[layer=='VELOCITY_CONTOURS']")):
        x, z, _ = label.dxf.insert
        x += label.dxf.height * len(label.dxf.text) * 0.4
        foot = np.interp(x, section.x, section.elevation[0]) - z
        assert section.velocity_at(x, foot - label.dxf.height) < float(label.dxf.text) < section.velocity_at(x, foot)
    assert len(labels) > 1


def test_an_edited_mean_velocity_is_not_passed_over(tmp_path):
    header = "x_m,v1_m_s,depth2_m,v2_m_s,v1_top_m_s,v1_power,v1_scale_m\n"
    mean = 5 / (5 / 400 * np.log(2))  # through 5 m of V = 400 (1 + h / 5)
    for name, velocity in (("same", mean), ("edited", 700)):
        (tmp_path / f"{name}.csv").write_text(header + "".join(f"{x},{velocity},5,3000,400,1,5\n" for x in (0, 50)))
    assert mintrop.read_section(tmp_path / "same.csv").velocity_at(20, 2.5) == pytest.approx(600)
    with pytest.raises(mintrop.MintropError, match=r"edited\.csv: the velocities of layer 1 disagree"):
        mintrop.read_section(tmp_path / "edited.csv")


def test_a_borehole_beyond_the_stations_is_left_out_and_said_to_be():
    found = results_of(line().picks, drilled([5], wrong=10.0).put(0, x=140.0))
    assert found.section.depth_error == pytest.approx(usual().section.depth_error)
    assert "“BH5” lies beyond the stations" in " ".join(map(str, found.doubts))


@pytest.mark.parametrize("held", [{"uniform": True, "layers": 2}, {"velocities": {1: 400}, "layers": 2}])
def test_a_cover_that_may_not_be_graded_is_doubted(held):
    with pytest.warns(mintrop.MintropWarning, match="Layer 1 was not allowed that rise"):
        mintrop.section(line().picks, **held)
