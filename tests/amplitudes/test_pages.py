import csv
import json
from dataclasses import replace

import numpy as np
import pytest
import typer

from amplitudes.analytic import DEPTH, ROCK, WEAK, X
from mintrop.amplitudes.coefficient import ElasticMedium
from mintrop.cli.amplitudes import AmplitudePlot, amplitudes, line_map
from mintrop.figures.charts.amplitudes.calculator import calculator_page
from mintrop.figures.charts.amplitudes.gather import cycle_marks, cycle_words
from mintrop.figures.charts.amplitudes.map import Mapped, map_page
from mintrop.figures.charts.amplitudes.pages import PAGES
from mintrop.figures.charts.layered.section import section_chart
from mintrop.figures.charts.picking.gather import Processing, Sorting, display_of
from mintrop.formats.picks.files import write_picks
from mintrop.picking.filters import Filters
from mintrop.project.document import Project
from mintrop.project.edits.amplitudes import Turn, set_turn
from mintrop.project.edits.attach import attach_picks
from mintrop.project.file.storage import save_project
from mintrop.project.results.amplitudes import Amplitudes, measure_line
from mintrop.project.results.interpretation import interpret
from mintrop.survey.errors import MintropError
from mintrop.survey.picks import Wave
from mintrop.survey.topography import Topography
from mintrop.survey.units import FOOT, Units

OF_AMPLITUDES = ("Product", "Pairs", "Decay", "Density", "Convolution")


def run(command, *words):
    app = typer.Typer()
    app.command()(command)
    app([str(word) for word in words], standalone_mode=False)


def read(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def placed(project, northing):
    """The project on a map, running east from an easting of 500."""
    ends = np.array([-50.0, 150.0])
    line = replace(project.line, topography=Topography(ends, 0.0, 500 + ends, northing))
    return replace(project, name=f"N{northing}", line=line)


@pytest.mark.parametrize("name", PAGES)
def test_each_page_has_numbers_to_export_and_lines_up_under_the_section(weak, name):
    page, results = PAGES[name](weak), weak.results
    assert len(page.chart.columns(Units.METRES)["series"]) >= len(X)
    assert len(page.traces) in (0, len(page.listing))
    section = section_chart(results.section, results.arrivals.picks, [], Units.METRES)
    assert (page.chart.x.limits == section.x.limits) == (name != "Decay")
    assert name in [next(key for key, make in PAGES.items() if make is plot.make) for plot in AmplitudePlot]


def test_a_point_of_the_product_leads_to_a_trace_at_its_station(weak):
    points = next(mark for mark in PAGES["Product"](weak).chart.legend if mark.label == "All pairs combined")
    assert weak.project.line.traces.receiver_x[points.traces] == pytest.approx(points.x)


def test_pages_say_what_they_lack(weak, over):
    bare = Amplitudes(interpret(attach_picks(Project(), weak.project.pick_table(), "picks").value))
    for found, words in ((bare, "Open the records"), (over(normalised=True), "normalised already")):
        for name in OF_AMPLITUDES:
            with pytest.raises(MintropError, match=words):
                PAGES[name](found)
        assert words in PAGES["Velocity"](found).summary
    with pytest.raises(MintropError, match="Layer 4 is no refractor"):
        PAGES["Product"](Amplitudes(weak.results, 3))


def test_the_display_has_no_effect_on_marks_or_products(weak):
    project = set_turn(weak.project, 3, Turn.TROUGH, weak.project.picks.time[3] + 0.0025)
    spread = display_of(project.line, Sorting.SHOT, 0, Processing(Filters(agc=0.02), reduction=ROCK))
    assert not np.allclose(spread.drawn[0].samples, spread.gather.samples)
    cycles = measure_line(project, spread.traces)
    marks = {mark.label: mark for mark in cycle_marks(spread, cycles, project.picks)}
    assert marks["Peak"].y == pytest.approx(spread.shown(project.picks.time) + 0.0075, abs=2e-4)
    assert marks["Trough, by hand"].traces.tolist() == [3]
    assert "100 Hz" in cycle_words(cycles, 0)
    again = Amplitudes(interpret(replace(project, line=replace(project.line))))
    assert again.product == pytest.approx(weak.product, rel=1e-3)


def test_each_wave_has_its_own_velocity(weak):
    own = weak.project.pick_set
    shear = replace(own, name="Shear", wave=Wave.SH, picks=replace(own.picks, time=2 * own.picks.time))
    empty = replace(own, name="Empty", wave=Wave.SV, picks=replace(own.picks, time=np.nan * own.picks.time))
    page = PAGES["P and S"](Amplitudes(interpret(replace(weak.project, pick_sets=(own, shear, empty)))))
    curves = {mark.label: np.interp([9, 45], mark.x, mark.y) for mark in page.chart.legend if ": " in mark.label[:4]}
    assert curves["P: Picks"] == pytest.approx([ROCK, WEAK], rel=0.02)
    assert curves["SH: Shear"] == pytest.approx([ROCK / 2, WEAK / 2], rel=0.02)
    assert "SV: Empty is left out" in page.summary


@pytest.mark.parametrize(("what", "value"), [(Mapped.PRODUCT, 1), (Mapped.VELOCITY, ROCK), (Mapped.DEPTH, DEPTH)])
def test_the_map_puts_each_line_at_its_coordinates(over, what, value):
    flat = over()
    lines = [Amplitudes(interpret(placed(flat.project, northing))) for northing in (10, 20)]
    page = map_page([*lines, flat], what, Units.METRES)
    names, x, east, north, values = (field.values for field in page.listing.fields)
    assert east == pytest.approx(500 + x)
    assert north == pytest.approx(np.where(names == "N10", 10, 20))
    assert values == pytest.approx(value, rel=0.03)
    assert sum(len(mark.x) for mark in page.chart.legend) == 2 * len(X)
    assert "no map coordinates" in page.summary


def test_the_calculator_gives_the_coefficient_of_two_fluids():
    page = calculator_page(ElasticMedium(1500, 0, 1000), ElasticMedium(3000, 0, 2000))
    assert page.listing.fields[1].values == pytest.approx([2 * 0.25 / 0.75, 0.25, 30])


def test_the_command_writes_products_and_zones(weak, tmp_path, capsys):
    write_picks(weak.project.pick_table(), tmp_path / "picks.csv")
    inputs = weak.project.line.records[0].path.parent, "--picks", tmp_path / "picks.csv", "--layers", 2
    run(amplitudes, *inputs, "-o", tmp_path / "out.csv", "-o", tmp_path / "out.svg", "--json")
    (zone,) = json.loads(capsys.readouterr().out)["zones"]
    assert (zone["start_m"], zone["end_m"], zone["product_ratio"]) == pytest.approx((31.5, 58.5, 2), rel=0.03)
    row = read(tmp_path / "out.csv")[15]
    assert [float(row[name]) for name in ("x_m", "amplitude_product", "weak_zone")] == pytest.approx([45, 2, 1], 0.02)
    assert "<svg" in (tmp_path / "out.svg").read_text("utf-8")
    with pytest.raises(MintropError, match="is an input"):
        run(amplitudes, *inputs, "-o", tmp_path / "picks.csv")
    (tmp_path / "ground.csv").write_text("x,elevation\n0,1\n90,2\n")
    with pytest.raises(MintropError, match="holds no picks"):
        run(amplitudes, inputs[0], "--picks", tmp_path / "ground.csv")


def test_the_map_command_joins_projects(weak, tmp_path):
    paths = [tmp_path / f"{northing}.mintrop" for northing in (10, 20)]
    for path in paths:
        save_project(placed(weak.project, int(path.stem)), path)
    run(line_map, *paths, "--units", "ft", "-o", tmp_path / "map.csv")
    assert sorted({float(row["northing_ft"]) * FOOT for row in read(tmp_path / "map.csv")}) == pytest.approx([10, 20])
