from dataclasses import replace

import ezdxf
import numpy as np
import pytest
from matplotlib.text import Text

from earths import known_picks
from mintrop.figures import page
from mintrop.figures.charts.site.pages import rippability_page
from mintrop.figures.export import export_section
from mintrop.figures.report import document, words
from mintrop.figures.report.flow import Flow
from mintrop.layered.refinement import RefineSettings
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.tomograms import inverted
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.sections import AnyMethod, section_by
from mintrop.project.sheet import Sheet
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.errors import MintropError
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units

AWKWARD = r"_Été Ωж $\alpha^2$ %%d <b>"


@pytest.fixture(scope="module")
def results():
    picks = known_picks("shear_zone")
    project = attach_picks(Project(AWKWARD), picks, "").value
    x, first = np.unique(picks.receiver_x, return_index=True)
    ground = Topography(x, picks.receiver_elevation[first], 500_000 + 0.6 * x, 7_600_000 + 0.8 * x)
    holes = Boreholes(np.array([AWKWARD]), 30.0, 7.0, 9.0, AWKWARD, 2)
    project = replace(
        project, line=replace(project.line, topography=ground), boreholes=holes, sheet=Sheet(client=AWKWARD)
    )
    return section_by(project.with_site(level=92.0), AnyMethod.RAYTRACE)


def entities(path, layer):
    return list(ezdxf.readfile(path).modelspace().query(f'*[layer=="{layer}"]'))


def test_the_drawing_reads_back_along_the_line_and_on_the_map(results, tmp_path):
    path, model = tmp_path / "section.dxf", results.section.model
    export_section(results, path, Sheet(units=Units.FEET))
    x, z = 0.3048 * np.vstack([line.get_points("xy") for line in entities(path, "REFRACTOR_2")]).T
    assert (x.min(), x.max()) == pytest.approx((0, 117.5)) and z == pytest.approx(model.elevations(x)[1])
    assert (
        len(entities(path, "CONTACTS")) == len(entities(path, "REFRACTOR_2_BAND")) == 2
        and not ezdxf.readfile(path).audit().errors
    )
    export_section(results, path, Sheet(mapped=True))
    easting, northing, z = np.array(list(entities(path, "REFRACTOR_2")[0].points())).T
    assert northing - 7_600_000 == pytest.approx((easting - 500_000) * 4 / 3, abs=1e-6)
    assert z == pytest.approx(model.elevations((easting - 500_000) / 0.6)[1], abs=1e-6)
    name = next(each for each in entities(path, "BOREHOLES") if each.dxftype() == "TEXT")
    assert name.dxf.text == r"_Été Ωж $\U+005Calpha^ 2$ %%%%%%d <b>"


def test_users_text_stays_text_in_a_figure(results, tmp_path):
    assert export_section(results, tmp_path / "section.svg") == ()
    assert (tmp_path / "section.svg").read_text().count(AWKWARD.replace("<", "&lt;").replace(">", "&gt;")) >= 4


def test_a_letter_without_a_font_is_reported(results, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "_font_with", lambda letter: None if letter == "東" else page.FONT)
    assert "the letters 東." in export_section(results, tmp_path / "a.png", Sheet(title="東", dpi=50))[0]


def test_a_failed_export_leaves_the_earlier_file(results, tmp_path):
    (path := tmp_path / "section.png").write_text("earlier")
    with pytest.raises(MintropError, match="million pixels"):
        export_section(results, path, Sheet(scale=50, dpi=1200))
    assert path.read_text() == "earlier" and len(list(tmp_path.iterdir())) == 1


def test_the_report_has_each_part_that_exists_inside_its_pages(results, tmp_path, monkeypatch):
    flows, number_pages = [], Flow.number_pages
    monkeypatch.setattr(Flow, "number_pages", lambda flow, name: (flows.append(flow), number_pages(flow, name)))
    document.write_report(interpret(inverted(results), results), tmp_path / "report.pdf")
    texts = [text for figure in flows[0].pages for text in figure.findobj(Text) if text.get_text()]
    said = " ".join(text.get_text() for text in texts)
    for part in (
        "Limits of this result",
        "Tomogram from a layered start",
        "Tomogram from a smooth start",
        "Rippability",
        "Boreholes",
        "Reciprocal times",
        "Method and settings",
        AWKWARD,
    ):
        assert part in said
    assert "Head-wave amplitudes" not in said and "No borehole" not in said
    with page.house_style():
        assert all(
            text.get_window_extent().x1 < figure.bbox.x1 - 30 for figure in flows[0].pages for text in figure.texts[:80]
        )


def test_the_limits_name_a_borehole_that_disagrees_and_the_settings_are_those_that_were_used(results):
    def limits(x, top):
        holes = Boreholes(np.array(["BH1"]), x, top, layer=2)
        return " ".join(words.limits(interpret(replace(results.project, boreholes=holes), results)))

    assert "“BH1” disagrees" in limits(30.0, 4.0) and "No borehole checks" in limits(900.0, 4.0)
    later = interpret(results.project.with_pick_set(refining=RefineSettings(3.0)), results)
    assert words.settings(later)["Smoothing"] == "chosen by the picks"


def test_a_section_of_other_picks_gives_no_rippability(results):
    moved = results.project.with_picks(5, time=results.project.picks.time[5] + 0.001)
    with pytest.raises(MintropError, match="Refine it again"):
        rippability_page(interpret(moved, results))


def test_messages_give_feet_beside_metres():
    text = Units.FEET.worded("At 30.48 m, 3048 m/s is 2 ms late in line 5 m.csv.")
    assert text == Units.FEET.worded(text) == "At 30.48 m (100 ft), 3048 m/s (10000 ft/s) is 2 ms late in line 5 m.csv."


def test_the_report_of_graded_layers_gives_their_gradients_and_the_other_models(tmp_path, monkeypatch):
    flows, project = [], attach_picks(Project(), known_picks("gradient"), "").value
    monkeypatch.setattr(Flow, "number_pages", lambda flow, _: flows.append(flow))
    document.write_report(graded := section_by(project, AnyMethod.RAYTRACE), tmp_path / "report.pdf")
    said = " ".join(text.get_text() for figure in flows[0].pages for text in figure.findobj(Text))
    assert "Other models that fit" in said and f"{graded.section.model.layers[0].gradient.power:.2f}" in said


def test_a_map_drawing_opens_on_what_it_shows(results, tmp_path):
    export_section(results, tmp_path / "map.dxf", Sheet(mapped=True))
    drawing = ezdxf.readfile(tmp_path / "map.dxf")
    (ground,) = entities(tmp_path / "map.dxf", "GROUND")
    points, (low, high) = np.array(list(ground.points())), (drawing.header[name] for name in ("$EXTMIN", "$EXTMAX"))
    centre = drawing.viewports.get("*Active")[0].dxf.center
    assert (low <= points).all() and (points <= high).all() and np.subtract(high, low).max() < 200
    assert low[0] < centre[0] < high[0] and low[1] < centre[1] < high[1]


@pytest.mark.parametrize("write", [export_section, document.write_report])
def test_a_pdf_that_finds_no_room_is_reported_and_leaves_the_earlier_file(results, tmp_path, write):
    resource = pytest.importorskip("resource")
    (path := tmp_path / "a.pdf").write_text("earlier")
    write(results, tmp_path / "b.pdf")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (5000, limits[1]))
    try:
        with pytest.raises(MintropError, match=r"a\.pdf cannot be written"):
            write(results, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert path.read_text() == "earlier" and len(list(tmp_path.iterdir())) == 2
