import re
from dataclasses import replace

import docx
import numpy as np
import openpyxl
import pypdfium2
import pytest
from PIL import Image

from earths import flat_times, known_picks, survey
from mintrop.cli import main
from mintrop.figures.export import export_section
from mintrop.figures.report import words
from mintrop.figures.report.blocks import Picture
from mintrop.figures.report.document import PARTS, compose, write_report
from mintrop.layered.model import editing
from mintrop.layered.refinement import RefineSettings
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration, Position
from mintrop.project.appearance import Appearance, LayerStyle
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.site import set_excavation
from mintrop.project.edits.tomograms import inverted
from mintrop.project.file.house_style import read_house_style, read_logo, save_house_style
from mintrop.project.file.storage import save_project
from mintrop.project.findings.listing import dismiss, open_findings
from mintrop.project.report import Report, ReportLayout, ReportPaper
from mintrop.project.results.interpretation import interpret, with_model
from mintrop.project.results.job import job_lines
from mintrop.project.results.sections import AnyMethod, section_by
from mintrop.project.sheet import Sheet
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.errors import MintropError
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units
from rough import rough_line
from written import text_of

AWKWARD = r"=Été Ωж $\alpha$ <b>&amp; {0}"
ORDERS = re.compile(
    r"(?:^|[.:;•] |, (?:so|but) )(?:[Cc]heck|Refine|Invert|Give|Mend|Try|Use|Set the|Read|Open|Add|do not)\b"
)
NUMBER = r"(-?\d+(?:\.\d+)?)"


@pytest.fixture(scope="module")
def line():
    """A rough earth, with a borehole, a held node, an excavation and both tomograms."""
    project = attach_picks(Project("Rough"), rough_line(7, "both").picks, "").value.with_settings(layer_count=2)
    start = interpret(replace(project, boreholes=Boreholes(np.array([AWKWARD]), 30.0, 7.0, 9.0, AWKWARD, 2)))
    held = with_model(start.project, start.section, editing.lock_nodes(start.section.model, 1, [9]))
    refined = section_by(held, AnyMethod.RAYTRACE)
    level = float(refined.section.model.elevations(refined.section.x)[1].mean().round()) - 1
    project = set_excavation(inverted(refined), level).with_pick_set(
        appearance=Appearance((LayerStyle(), LayerStyle(AWKWARD)))
    )
    report = Report(ReportLayout(AWKWARD), AWKWARD, AWKWARD, f"{AWKWARD}\x00\n- {AWKWARD}", "The end.")
    return job_lines([interpret(replace(project, report=report, sheet=Sheet(title=AWKWARD, client=AWKWARD)))], ())[0]


def written(results, path, **layout):
    report = results.project.report
    project = replace(results.project, report=replace(report, layout=replace(report.layout, **layout)))
    notes = write_report([results], project, path)
    return text_of(path) if path.suffix != ".xlsx" else None, notes


def only(*keys):
    return {"included": keys, "left_out": tuple(part.key for part in PARTS if part.key not in keys)}


def found(pattern, text):
    every = re.findall(pattern.replace("#", NUMBER), text)
    assert every, pattern
    return np.array(every, float)


@pytest.mark.parametrize(("suffix", "units"), [(".pdf", Units.METRES), (".docx", Units.METRES), (".pdf", Units.FEET)])
def test_every_depth_velocity_and_area_is_that_of_the_exported_tables(line, tmp_path, suffix, units):
    text, notes = written(line, tmp_path / f"a{suffix}", units=units)
    text = re.sub(r" \S+ \S+ \S+ \S+ \S+ · page \d+", "", text)
    written(line, tmp_path / "a.xlsx", units=units)
    export_section(replace(line, project=replace(line.project, units=units)), tmp_path / "a.csv")
    table = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    rows = table[abs(table[f"x_{units}"][:, None] - line.section.x / units.metres).argmin(axis=0)]
    x, depth, low, high = (rows[f"{name}_{units}"] for name in ("x", "depth2", "depth2_low", "depth2_high"))
    cover, rock, u = rows[f"v1_{units}_s"], rows[f"v2_{units}_s"], units.value

    def same(pattern, expected, within):
        assert (abs(found(pattern, text) - expected) <= np.multiply(within, 1.11)).all(), pattern

    assert not notes
    rays = np.array(line.section.ray_velocities.layers) / units.metres
    same(f"velocity of # {u}/s on average, # {u}/s at its top", [rays[1], rock.mean()], 0.5)
    at, measured = x[rows["covered2"] == 1], depth[rows["covered2"] == 1]
    extremes = [measured.mean(), measured.min(), at[measured.argmin()], measured.max(), at[measured.argmax()]]
    same(f"top is # {u} deep on average: from # {u} at chainage # {u} to # {u} at chainage #", extremes, 0.05)
    same(rf"\(%\) 1 # {u}/s on average", rays[0], 0.5)
    same(r"at its top # # # \S+ \d+ \d\. ", [measured.min(), measured.mean(), measured.max()], 0.05)
    same(f"would then be \\S+ {u}, not # {u}", depth.mean(), 0.05)
    same(r"This report's section \S+ # # #", [rays[0], measured.mean(), rays[1]], [0.5, 0.05, 0.5])
    (held,) = table[table["held2"] == 1]
    same(f"layer 2 at chainage # {u}, # {u} deep", [held[f"x_{u}"], held[f"depth2_{u}"]], 0.05)
    stations = np.column_stack([x, rows[f"ground_elevation_{u}"], cover, depth, low, high, rock])
    same(r"(-?\d+\.\d\d) (-?\d+\.\d\d) (\d+) # # # (\d+)", stations, [0.005, 0.005, 0.5, 0.05, 0.05, 0.05, 0.5])
    head, *classes = next(s for s in openpyxl.load_workbook(tmp_path / "a.xlsx") if "Rippability" in s.title).values
    assert head[2:6] == (f"area_{u}2", "share_percent", f"least_{u}2", f"most_{u}2")
    for name, *numbers in classes[:5]:
        same(rf"(?<!hard ){name}" + " #" * len(numbers), numbers, 0.5)
        assert numbers[3] <= min(numbers[1], *numbers[5:]) and max(numbers[1], *numbers[5:]) <= numbers[4]
    hardest = next(row for row in classes[4::-1] if row[5] > 0.5)
    same(
        f"“{hardest[0]}”: the best estimate is # {u}², and the models that fit give # {u}² to # {u}²",
        [hardest[2], hardest[4], hardest[5]],
        0.5,
    )
    cut = np.trapezoid((rows[f"ground_elevation_{u}"] - line.project.site.level / units.metres).clip(0), x)
    same(f"section is # {u}²", cut, 0.002 * cut)


@pytest.mark.parametrize("suffix", [".pdf", ".docx"])
def test_users_text_stays_text_and_parts_come_in_the_order_chosen(line, tmp_path, suffix):
    keys = "conclusions", "boreholes", "introduction", "method"
    text, _ = written(line, tmp_path / f"a{suffix}", order=keys, paper=ReportPaper.LETTER, **only(*keys))
    headings = re.findall(r"[\dA]\. (Conclusions|Boreholes|Introduction|Method|Limits|Ripp)", text)
    assert headings == 2 * [key.title() for key in keys]  # in the table of contents, and over the parts
    assert text.count(AWKWARD) >= 8 and f"power {line.section.model.layers[0].gradient.power:.2f}" in text


def test_no_cell_of_the_workbook_is_a_formula(line, tmp_path):
    written(line, tmp_path / "a.xlsx", **only("boreholes"))
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets[0] for cell in row]
    assert [cell.data_type for cell in cells if cell.value == AWKWARD] == ["s", "s"]


def test_a_part_that_cannot_be_made_says_why_to_the_reader_and_to_the_author(line, tmp_path):
    moved = interpret(line.project.with_picks(5, time=line.project.picks.time[5] + 0.001), line)
    text, notes = written(
        moved, tmp_path / "a.pdf", included=("amplitudes", "constants"), left_out=("tomogram", "times")
    )
    assert "Rippability Not given. The picks of “Picks” have changed since its section was refined." in text
    assert [note.values["part"] for note in notes] == [
        "Rippability",
        "Elastic constants",
        "Head-wave amplitudes",
    ]
    assert text.count("Not given.") == 3 and "The results are not reliable." in text and not ORDERS.search(text)


def test_trigger_errors_are_on_the_first_page_without_orders_and_a_dismissal_gives_its_reason(tmp_path):
    picks = known_picks("two_layers")
    late = replace(picks, time=picks.time + 0.06 * np.isin(picks.shot_x, np.unique(picks.shot_x)[[2, 3, 5, 8]]))
    results = interpret(attach_picks(Project(), late, "").value)
    text, _ = written(results, tmp_path / "a.pdf", **only("limits"))
    first = text_of(tmp_path / "a.pdf", 1)
    assert first.index("not reliable") < first.index("4 shots have trigger errors") < first.index("Its top is")
    assert not ORDERS.search(text) and ORDERS.search(" ".join(map(str, results.doubts)))
    text, _ = written(
        interpret(dismiss(results.project, open_findings(results)[0], "Delay caps"), results),
        tmp_path / "a.pdf",
        **only(),
    )
    assert "trigger errors" in text and "The reason given: Delay caps" in text and "not reliable" not in text


def test_the_summary_of_a_job_follows_the_report_s_layout_and_names_a_cut_beyond_the_line(tmp_path):
    without = Report(ReportLayout(**only()))
    other = replace(set_excavation(flat_line("B", 4, 0, 0), grade=[(-40, -5), (60, -5)]), report=without)
    lines = [interpret(flat_line("A", 4, 0, 0)), interpret(other)]
    for report, said in ((Report(ReportLayout(**only("rippability"))), True), (without, False)):
        write_report(lines, Project(report=report), tmp_path / "a.docx")
        text = text_of(tmp_path / "a.docx")
        assert ("The excavation's section is 300 m²" in text) == ("runs 40.0 m beyond the stations" in text) == said


def test_the_settings_are_those_that_were_used(line):
    later = interpret(line.project.with_pick_set(refining=RefineSettings(3.0)), line)
    assert words.settings(later)["Smoothing"] == "chosen by the picks"


def flat_line(name, depth, start, bearing, length=60):
    pairs = survey(np.linspace(-1, length + 1, 5), np.arange(0.0, length + 1, 2))
    picks = replace(pairs, time=flat_times([500, 2500], [depth], abs(pairs.offset)))
    project = attach_picks(Project(name), picks, "").value.with_settings(layer_count=2)
    on_map = start + np.array([0, length]) * np.exp(1j * np.radians(bearing))
    ground = Topography(np.array([0.0, length]), 0.0, 500_000 + on_map.real, 7_000_000 + on_map.imag)
    return replace(project, line=replace(project.line, topography=ground))


def test_a_job_has_one_report_with_the_mismatch_where_lines_cross_and_one_scale(tmp_path, capsys):
    lines = [flat_line("A", 4, 0, 0), flat_line("B", 5, 20 - 10j, 90, 90), flat_line("C", 4, 100j, 0)]
    for project in lines:
        save_project(project, tmp_path / f"{project.name}.mintrop")
    Image.new("RGB", (300, 100), "#336699").save(tmp_path / "logo.jpg")
    layout = ReportLayout("The firm", read_logo(tmp_path / "logo.jpg"), **only("map", "section"))
    save_house_style(Project(report=Report(layout, conclusions="Another client's")), tmp_path / "style.json")
    with pytest.raises(SystemExit) as ended:
        main(
            [
                "report",
                *(str(tmp_path / f"{n}.mintrop") for n in "ABC"),
                "--style",
                str(tmp_path / "style.json"),
                "-o",
                str(tmp_path / "a.pdf"),
            ]
        )
    text = text_of(tmp_path / "a.pdf")
    assert ended.value.code == 0 and "note: B: This section has no error bands" in capsys.readouterr().err
    assert "The firm" in text and "Another client" not in (tmp_path / "style.json").read_text("utf-8")
    assert found("A # # B # # #", text).tolist() == [[20, 4, 10, 5, -1]] and "differ by up to 1.0 m" in text
    content = compose([interpret(project) for project in lines], Project(report=Report(layout)))
    figures = [block.make() for block in content.blocks if isinstance(block, Picture) and not block.caption]
    scales = [
        np.divide(f.axes[0].bbox.size, np.ptp([f.axes[0].get_xlim(), f.axes[0].get_ylim()], axis=1)) for f in figures
    ]
    assert len(scales) == 3 and np.ptp(scales, axis=0).max() < 1e-6
    assert max(f.axes[0].bbox.width / f.bbox.width for f in figures) > 0.72


@pytest.mark.parametrize(
    "content", ["", "[1]", '{"mintrop_house_style": 1, "layout": {"logo": "AAAA"}}', '{"mintrop_house_style": 9}']
)
def test_a_bad_house_style_or_logo_is_refused_by_name(tmp_path, content):
    (path := tmp_path / "bad.json").write_text(content)
    for read in (read_house_style, read_logo):
        with pytest.raises(MintropError, match=r"bad\.json"):
            read(path)


def test_the_first_page_answers_the_client_and_routine_findings_go_to_an_appendix(line, tmp_path):
    note = Message("geophone_statics", x=(Position(12),), static=Duration(0.002))
    section = line.project.pick_set.section
    results = interpret(line.project.with_pick_set(section=replace(section, notes=(*section.notes, note))), line)
    written(results, tmp_path / "a.pdf", **only("notes", "layers", "method", "limits", "class depths"))
    first, whole = text_of(tmp_path / "a.pdf", 1), text_of(tmp_path / "a.pdf")
    for phrase in ("deep on average", "“Blasting”", "What is doubtful", "What would settle it"):
        assert phrase in first
    assert "sensors at 12 m" not in first and whole.index("sensors at 12 m") > whole.rindex("Notes on the data")
    with pypdfium2.PdfDocument((tmp_path / "a.pdf").read_bytes()) as document:
        pages = {each.get_title(): each.get_dest().get_index() + 1 for each in document.get_toc() if not each.level}
    assert len(pages) == 6
    for title, page in pages.items():
        assert re.search(rf"{re.escape(title)}[ .]+{page}\b", whole[whole.index("Contents") :]), title


def test_word_keeps_numbers_with_their_units_and_names_in_their_direction(line, tmp_path):
    name = "خط الشمال 3"
    project = replace(line.project, sheet=Sheet(title=f"Site {name}", client="חברת בניין"))
    written(replace(line, project=project), tmp_path / "a.docx", **only("layers", "limits", "method"))
    document = docx.Document(tmp_path / "a.docx")
    runs = [run for paragraph in document.paragraphs for run in paragraph.runs]
    assert {run.text for run in runs if run.font.rtl} == {name, "חברת בניין"}
    text = " ".join(run.text for run in runs)
    assert "\N{NO-BREAK SPACE}m/s" in text and not re.search(r"\d (m|m/s|ms|%)[ .,]|± \d", text)
    assert 'TOC \\o "1-1"' in document.element.xml


def test_a_report_without_tables_is_no_workbook(tmp_path):
    results = interpret(flat_line("A", 4, 0, 0))
    with pytest.raises(MintropError, match="no tables"):
        written(results, tmp_path / "a.xlsx", **only())


def test_a_short_line_beside_a_long_one_gets_a_scale_of_its_own():
    lines = [interpret(flat_line("Long", 4, 0, 0, 400)), interpret(flat_line("Short", 3, 50j, 0, 30))]
    content = compose(lines, Project(report=Report(ReportLayout(**only("section")))))
    figures = [block.make() for block in content.blocks if isinstance(block, Picture) and not block.caption]
    assert len(figures) == 2 and min(f.axes[0].bbox.width / f.bbox.width for f in figures) > 0.6
