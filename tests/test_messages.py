"""Messages are values, and only the edge makes words of them."""

import ast
import re
from dataclasses import replace
from pathlib import Path
from string import Formatter

import pytest

import mintrop
from earths import DATA
from mintrop.messages import english
from mintrop.messages.message import Message
from mintrop.messages.quantities import Duration, Length, Ordinal, Position, Speed
from mintrop.messages.wording import for_client, for_interpreter
from mintrop.project.document import Project
from mintrop.project.edits.picks import shift_picks
from mintrop.project.file.storage import open_project, save_project
from mintrop.project.findings.listing import findings
from mintrop.project.results.interpretation import interpret
from mintrop.survey.units import Units

SOURCE = Path(mintrop.__file__).parent
ORDER = re.compile(r"(^|\. )(Check|Choose|Give|Set|Use|Refine|Invert|Pick|Try|If that|If not|If it is)\b")


def names_in(*templates):
    return {name for template in templates for _, name, _, _ in Formatter().parse(template) if name}


def test_every_message_has_a_wording_with_its_values_and_every_wording_is_used():
    used = set()
    for path in SOURCE.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_message = isinstance(call, ast.Call) and getattr(call.func, "id", "") == "Message"
            if is_message and isinstance(kind := call.args[0], ast.Constant):
                wording = english.WORDINGS[kind.value]
                given = {keyword.arg for keyword in call.keywords}
                assert names_in(wording.facts, wording.advice, wording.client) <= given, (path.name, kind.value)
                used.add(kind.value)
    assert used == set(english.WORDINGS)
    assert len(used) == sum(len(part.WORDINGS) for part in english._PARTS)


def test_no_client_is_told_what_to_do():
    assert not [kind for kind, each in english.WORDINGS.items() if ORDER.search(each.client or each.facts)]
    note = Message("columns_guessed", "a.csv", guesses=(Message("column_as", column="“T”", meaning="time"),))
    assert for_interpreter(note) == "a.csv: it was read with “T” as time. If that is wrong, say which column is which."
    assert for_client(note) == "a.csv: its columns are not clearly named, and were read with “T” as time."


def test_feet_are_converted_as_numbers_and_names_stay():
    fast = Message("too_fast", velocity=Speed(9144), wave="P")
    layer = Message("layer_velocity", "line 5 m.csv", layer=Ordinal(2), velocity=fast)
    late = Message("shot_late", shot="10 m {x}", x=Position(30.48), shift=Duration(0.002))
    assert for_client(layer, Units.FEET).startswith("line 5 m.csv: Layer 2 has 30000 ft/s, which is faster")
    assert for_interpreter(late, Units.FEET) == "10 m {x} at 100 ft seems 2.0 ms late."


def test_a_message_comes_back_from_a_project_with_its_units(tmp_path):
    reach = Message("runs_from", file="a.csv", first=Position(0), last=Position(30.48))
    notes = (
        Message("level_beyond", reach=reach, count=3),
        Message("rows_of_text", "a.csv", lines=(Ordinal(3), Ordinal(4))),
        Message("shot_off_line", "a.sg2", off=Length(3.048)),
    )
    save_project(Project(notes=notes), tmp_path / "a.mintrop")
    again = open_project(tmp_path / "a.mintrop")[0].notes
    assert again == notes
    assert [for_interpreter(each, Units.FEET) for each in again] == [
        for_interpreter(each, Units.FEET) for each in notes
    ]


def test_a_saved_message_of_no_known_kind_is_refused_as_damage(tmp_path):
    save_project(Project(notes=(Message("of a later day"),)), tmp_path / "a.mintrop")
    with pytest.raises(mintrop.MintropError, match="damaged"):
        open_project(tmp_path / "a.mintrop")


def test_the_dismissals_and_notes_of_format_2_migrate():
    """Release 2bff98d saved this with every finding dismissed. One shot is 4 ms late, and a borehole disagrees."""
    project = open_project(DATA / "format_2_dismissed.mintrop")[0]
    found = findings(interpret(project))
    assert {each.kind: each.reason for each in found} == dict.fromkeys(
        ("trigger", "reciprocal", "borehole", "reading", "section"), "Known"
    )
    (note,) = (each for each in found if "say which column" in each.for_interpreter())
    assert "say which column" in note.advice() and "say which column" not in for_client(note.message)
    elsewhere = project.boreholes.put(0, top=30.0)
    later = shift_picks(project, project.line.traces_of(2), 0.004)
    for changed, kind in ((replace(project, boreholes=elsewhere), "borehole"), (later, "trigger")):
        assert [each.reason for each in findings(interpret(changed)) if each.kind == kind] == [None]
