from dataclasses import replace
from itertools import combinations
from pathlib import Path

import ezdxf
import numpy as np
import openpyxl
import pytest

from earths import known_picks, survey
from mintrop.figures import page
from mintrop.figures.chart import Area
from mintrop.figures.charts.site.rippability import rippability_page
from mintrop.figures.charts.subject import Drawing, subject_of
from mintrop.figures.export import export_section, export_short_table
from mintrop.figures.palette import CONTOUR, LAYER_COLOURS
from mintrop.figures.report import document
from mintrop.figures.sheet import sheet_figure
from mintrop.layered.model.gradient import Gradient
from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.layered.section import DepthSection
from mintrop.project.appearance import Appearance, LayerStyle, Note
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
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
    assert (tmp_path / "section.svg").read_text("utf-8").count(AWKWARD.replace("<", "&lt;").replace(">", "&gt;")) >= 4


def test_a_letter_without_a_font_is_reported(results, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "_font_with", lambda letter: None if letter == "東" else page.FONT)
    assert "the letters 東." in str(export_section(results, tmp_path / "a.png", Sheet(title="東", dpi=50))[0])


def test_no_label_on_a_sheet_covers_another(results):
    thin = Boreholes(np.array(["BH1"] * 3), 60.0, [0, 0.2, 0.4], [0.2, 0.4, 6], np.array(["Topsoil", "Fill", "Clay"]))
    look = Appearance((LayerStyle("Cover"), LayerStyle("Rock")), (Note("Shear zone", 60, 90), Note("Spring", 61, 90)))
    figure = sheet_figure(
        replace(results, project=replace(results.project, boreholes=thin).with_pick_set(appearance=look)), Sheet()
    )
    figure.draw_without_rendering()
    shown = {text.get_text().strip(): text.get_window_extent() for text in figure.axes[0].texts if text.get_visible()}
    assert {"Topsoil", "Fill", "Clay", "Cover", "Rock", "Shear zone", "Spring"} < set(shown)
    assert not any(one.overlaps(other) for one, other in combinations(shown.values(), 2))


def test_the_section_s_workbook_holds_its_table(results, tmp_path):
    for name in ("a.csv", "a.xlsx"):
        export_section(results, tmp_path / name)
    head, *rows = openpyxl.load_workbook(tmp_path / "a.xlsx").active.values
    table = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    assert head == table.dtype.names
    np.testing.assert_allclose(np.array(rows, float), table.tolist())


def test_no_other_colour_is_a_layer_s():
    source = "".join(path.read_text("utf-8") for path in Path(page.__file__).parents[1].rglob("*.py"))
    assert all(source.count(colour) == 1 for colour in LAYER_COLOURS)


def test_a_failed_export_leaves_the_earlier_file(results, tmp_path):
    (path := tmp_path / "section.png").write_text("earlier")
    with pytest.raises(MintropError, match="million pixels"):
        export_section(results, path, Sheet(scale=50, dpi=1200))
    assert path.read_text("utf-8") == "earlier" and len(list(tmp_path.iterdir())) == 1


def test_a_section_of_other_picks_gives_no_rippability(results):
    moved = results.project.with_picks(5, time=results.project.picks.time[5] + 0.001)
    with pytest.raises(MintropError, match="Refine it again"):
        rippability_page(interpret(moved, results))


def test_a_map_drawing_opens_on_what_it_shows(results, tmp_path):
    export_section(results, tmp_path / "map.dxf", Sheet(mapped=True))
    drawing = ezdxf.readfile(tmp_path / "map.dxf")
    (ground,) = entities(tmp_path / "map.dxf", "GROUND")
    points, (low, high) = np.array(list(ground.points())), (drawing.header[name] for name in ("$EXTMIN", "$EXTMAX"))
    centre = drawing.viewports.get("*Active")[0].dxf.center
    assert (low <= points).all() and (points <= high).all() and np.subtract(high, low).max() < 200
    assert low[0] < centre[0] < high[0] and low[1] < centre[1] < high[1]


@pytest.mark.parametrize(
    "write", [export_section, lambda results, path: document.write_report([results], results.project, path)]
)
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
    assert path.read_text("utf-8") == "earlier" and len(list(tmp_path.iterdir())) == 2


def drawn(results, **sheet):
    figure = sheet_figure(results, Sheet(**sheet))
    figure.draw_without_rendering()
    axes = figure.axes[0]
    return axes, {text.get_text().strip(): text.get_window_extent() for text in axes.texts if text.get_visible()}


@pytest.mark.parametrize("seed", range(3))
def test_no_line_crosses_a_label_and_no_note_is_lost(results, seed):
    rng = np.random.default_rng(seed)
    x = rng.uniform(-20, 140, 8)
    on_refractor = results.section.model.elevations(x)[1] + [0, 0, 0, 0, 0, 0, 15, -30]
    notes = tuple(Note(f"Gas main {n}: do not dig here", *at) for n, at in enumerate(zip(x, on_refractor, strict=True)))
    look = Appearance((LayerStyle("Cover"), LayerStyle("Rock")), notes)
    axes, shown = drawn(replace(results, project=results.project.with_pick_set(appearance=look)))
    assert {note.text for note in notes} | {"Cover", "Rock"} < set(shown)
    assert not any(one.overlaps(other) for one, other in combinations(shown.values(), 2))
    for line in (line for line in axes.lines if line.get_linestyle() != "None" and line.get_color() != CONTOUR):
        points = axes.transData.transform(line.get_xydata())
        along = np.linspace(points[:-1], points[1:], 200).reshape(-1, 2)
        assert not any(box.count_contains(along) for box in shown.values())


def test_colour_stops_where_the_rays_stop():
    """In V = 400 + 60 z, a ray to an offset X turns at a depth of sqrt((V0 / k)**2 + (X / 2)**2) - V0 / k."""
    pairs = survey(np.array([0.0, 60.0]), np.arange(2.0, 60, 2))
    picks = replace(pairs, time=np.arcsinh(60 * abs(pairs.offset) / 800) / 30)
    project = attach_picks(Project(), picks, "").value
    tops = [Interface(np.array([0.0, 60.0]), np.full(2, z)) for z in (0.0, -55.0)]
    model = LayeredModel((Layer(tops[0], (400.0,), gradient=Gradient(1, 400 / 60)), Layer(tops[1], (3800.0,))))
    section = DepthSection(model, "imported", np.array([2.0, 58.0]), np.ones((1, 2), bool))
    chart = subject_of(interpret(project.with_pick_set(section=section)), Sheet(), Drawing.SECTION, Units.METRES).chart
    areas = [mark for mark in chart.marks if isinstance(mark, Area)]
    turning = np.hypot(400 / 60, 29) - 400 / 60
    assert turning < -min(area.base.min() for area in areas) < 1.2 * turning and (areas[1].y == areas[1].base).all()


def test_a_key_gives_the_velocities_of_the_zones_and_not_their_mean(results):
    zones = results.section.ray_velocities.zones[1]
    key = [mark.label for mark in subject_of(results, Sheet(), Drawing.SECTION, Units.METRES).chart.legend]
    assert len(zones) == 3 and key[1].startswith(f"Layer 2: {min(zones):.0f}–{max(zones):.0f} m/s")


def test_the_drawing_has_the_names_the_notes_and_the_classes(results, tmp_path):
    look = Appearance((LayerStyle("Cover"), LayerStyle("Rock")), (Note("Gas main", 20, 97, (25, 95)),))
    export_section(replace(results, project=results.project.with_pick_set(appearance=look)), path := tmp_path / "a.dxf")

    def texts(layer):
        return [each.dxf.text for each in entities(path, layer) if each.dxftype() == "TEXT"]

    assert texts("LAYER_NAMES") == ["Cover", "Rock"] and "Gas main" in texts("NOTES") and len(texts("VELOCITIES")) == 4
    assert texts("EXCAVATION_CLASS_1") == ["Easy ripping"] and entities(path, "EXCAVATION")
    x, z = np.array(entities(path, "EXCAVATION_CLASS_1")[0].get_points("xy")).T
    ground, rock = results.section.model.elevations(x)
    assert (np.minimum(abs(z - ground), abs(z - rock))[(x > 1) & (x < 116)] < 0.2).all()


def test_the_short_table_has_the_long_one_s_depths(results, tmp_path):
    export_section(results, tmp_path / "long.csv")
    export_short_table(results, tmp_path / "short.csv")
    long, short = (np.genfromtxt(tmp_path / f"{name}.csv", delimiter=",", names=True) for name in ("long", "short"))
    rows = long[abs(long["x_m"][:, None] - short["chainage_m"]).argmin(axis=0)]
    assert len(short.dtype.names) == 10 and len(short) == len(results.section.x)
    for own, other in (("depth_2_m", "depth2_m"), ("greatest_depth_2_m", "depth2_high_m"), ("easting_m", "easting_m")):
        assert short[own] == pytest.approx(rows[other], abs=0.051)
