import csv
import json
import zipfile
from dataclasses import dataclass, fields, is_dataclass
from enum import Enum
from typing import get_args, get_type_hints

from earths import DATA
from mintrop.project.document import Project
from mintrop.project.file import codec
from mintrop.project.file.schema import CHOICES, FIELDS
from mintrop.project.file.storage import open_project
from mintrop.survey.records import Record

NOT_SAVED = {(Record, "samples")}


def kinds_in(kind):
    yield kind
    for part in get_type_hints(kind).values() if is_dataclass(kind) else get_args(kind):
        if part is not Project:  # a job's other lines
            yield from kinds_in(part)


def test_the_schema_has_every_field_and_choice_of_a_project():
    for kind in kinds_in(Project):
        if is_dataclass(kind):
            assert set(FIELDS[kind].values()) == {f.name for f in fields(kind) if (kind, f.name) not in NOT_SAVED}
        elif isinstance(kind, type) and issubclass(kind, Enum):
            assert set(CHOICES[kind].values()) == set(kind)


def holds(new, old):
    if isinstance(old, str) and isinstance(new, dict):  # a message, which was saved as text
        return str(codec._message(new)) == old
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_every_value_of_a_format_1_file_is_read():
    values, tables = codec.encode(open_project(DATA / "format_1.mintrop")[0], DATA.resolve())
    with zipfile.ZipFile(DATA / "format_1.mintrop") as archive:
        assert holds(json.loads(json.dumps(values)), json.loads(archive.read("project.json"))["project"])
        assert len(tables) == 3
        for name, text in tables.items():
            new, old = (list(csv.DictReader(each.splitlines())) for each in (text, archive.read(name).decode()))
            assert holds(new, old)


def test_a_field_can_be_renamed_without_changing_the_file(monkeypatch, tmp_path):
    @dataclass
    class Renamed:
        title: str

    monkeypatch.setitem(FIELDS, Renamed, {"name": "title"})
    monkeypatch.setattr(codec, "Project", Renamed)
    assert codec.encode(Renamed("Line 1"), tmp_path)[0] == {"name": "Line 1"}
    assert codec.decode({"name": "Line 1"}, str, tmp_path) == Renamed("Line 1")
