import numpy as np
import pytest

from driver import RIGHT
from earths import DATA, known_model
from mintrop.delay_time.settings import Estimator
from mintrop.figures.charts.delay_time.travel_times import Curves
from mintrop.figures.charts.delay_time.velocity import COVER_PAGES, REFRACTOR_PAGES
from mintrop.figures.palette import GUIDE, layer_colour


@pytest.fixture
def on_shear_zone(user):
    user.drop(DATA / "shear_zone" / "picks.csv")
    user.keys("Ctrl+2")
    return user


def rock(user):
    return user.session.results.section.model.layers[1]


def test_every_view_and_working_draws_and_has_numbers_to_export(on_shear_zone):
    user = on_shear_zone
    for title, control, names in (
        ("Travel times", "View", Curves),
        ("Velocity", "Plot", REFRACTOR_PAGES),
        ("Velocity", "Plot", COVER_PAGES),
    ):
        panel = user.panel(title)
        if names is COVER_PAGES:
            user.session.look(layer=0)
        seen = set()
        for name in names:
            user.choose(panel, control, name)
            assert panel.plot.isVisible(), f"{name}: {panel.need.text()}"
            assert len(panel.plot.chart.columns(user.project.units)["series"]) > 5
            seen.add(user.pixels(panel.plot.canvas).tobytes())
        assert len(seen) == len(names)


def test_the_ticked_estimator_gives_the_section_its_velocity(on_shear_zone):
    table = on_shear_zone.panel("Velocity").table
    row = list(table.listing.fields[0].values).index(Estimator.ARC_LENGTH)
    on_shear_zone.click_cell(table, row, "Use")
    assert rock(on_shear_zone).velocities == (table.listing.fields[2].values[row],)
    assert on_shear_zone.panel("Velocity").plot.chart.x.name == "Arc length"


def test_zones_are_proposed_dragged_typed_and_removed(on_shear_zone):
    user, panel, true = on_shear_zone, on_shear_zone.panel("Velocity"), known_model("shear_zone").layers[1]
    user.press("Propose", panel)
    assert rock(user).velocities == pytest.approx(true.velocities, rel=0.1)
    first, height = rock(user).contacts[0], np.mean(panel.plot.chart.limits()[1])
    user.drag(panel.plot, (first, height), (35, height), (30, height))
    assert rock(user).contacts[0] == pytest.approx(30, abs=0.01) and user.session.history.undo_label == "Move a break"
    user.drag(panel.plot, (30, height), button=RIGHT)
    assert len(rock(user).contacts) == 1
    user.type(panel, "Zones at", "44,5; 69")
    assert rock(user).contacts == (44.5, 69)


def test_a_dragged_crossover_moves_the_picks_between_layers(on_shear_zone):
    user, panel = on_shear_zone, on_shear_zone.panel("Travel times")
    user.keys("PgDown", "M")
    picks, layer = user.session.results.arrivals.picks, user.session.results.analysis.layer
    own = np.flatnonzero(picks.shot_x == -1.25)
    last = own[layer[own] == 1][-1]
    start = picks.receiver_x[[last, last + 1]].mean(), picks.time[[last, last + 1]].mean()
    user.drag(panel.plot, start, (start[0] + 3, start[1]), (start[0] + 7.5, start[1]))
    assert user.session.results.analysis.layer[last : last + 5].tolist() == [1, 1, 1, 1, 2]
    assert user.shows(panel.plot, (picks.receiver_x[last + 1], picks.time[last + 1]), layer_colour(1))
    user.choose(panel, "View", Curves.INTERCEPTS)
    user.type_cell(panel.table, list(panel.table.listing.fields[0].values).index(-1.25), "Crossover", "5")
    assert (user.session.results.analysis.layer[own] == 1).sum() == 2


def test_phantoms_stand_apart_and_the_reciprocal_time_can_be_typed(on_shear_zone):
    user, panel = on_shear_zone, on_shear_zone.panel("Travel times")
    user.choose(panel, "View", Curves.PHANTOMS)
    phantoms = panel.plot.chart.marks[-1]
    assert phantoms.hollow and user.shows(panel.plot, (phantoms.x[0], phantoms.y[0]), GUIDE, reach=5)
    user.choose(user.panel("Section"), "Method", "Plus-minus")
    before = user.session.results.section.normal_depth.mean()
    user.choose(panel, "View", Curves.COMPOSITE)
    user.type(panel, "Reciprocal", f"{1e3 * user.session.results.analysis.refractors[0].composite.reciprocal - 2:.3f}")
    assert "typed" in panel.view.summary.text()
    assert user.session.results.section.normal_depth.mean() - before == pytest.approx(0.72, abs=0.05)
