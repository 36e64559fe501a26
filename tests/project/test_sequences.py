"""Seeded random work on a project, and random damage to its file."""

import json
import zipfile
from contextlib import suppress
from dataclasses import fields, is_dataclass

import numpy as np
import pytest

from earths import DATA, known_picks
from edits import random_edit
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.file.storage import open_project, save_project
from mintrop.project.history import History
from mintrop.project.results.interpretation import interpret
from mintrop.survey.errors import MintropError


def state(value):
    """Every field as plain values, without the project's own encoder."""
    if is_dataclass(value):
        return {field.name: state(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, np.ndarray | tuple | list):
        return [state(each) for each in (value.tolist() if isinstance(value, np.ndarray) else value)]
    return None if isinstance(value, float) and np.isnan(value) else value


@pytest.mark.parametrize("seed", range(3))
def test_edits_undo_redo_save_and_reopen_agree_with_a_list_of_states(seed, tmp_path):
    rng, path, picks = np.random.default_rng(seed), tmp_path / "line.mintrop", known_picks("two_layers")
    history = History(attach_picks(Project(), picks.take(slice(None, None, 3)), "").value)
    states, now, results = [state(history.project)], 0, None
    for move in rng.choice(["edit", "undo", "redo", "reopen"], 50, p=[0.55, 0.2, 0.15, 0.1]):
        if move == "edit":
            with suppress(MintropError):
                if (edited := random_edit(history.project, rng)) is not history.project:
                    history.commit("Edit", edited)
                    states, now = [*states[: now + 1], state(edited)], now + 1
        elif move == "reopen":
            save_project(history.project, path)
            history, states, now = History(open_project(path)[0]), [states[now]], 0
        else:
            getattr(history, move)()
            now = int(np.clip(now + (1 if move == "redo" else -1), 0, len(states) - 1))
        assert state(history.project) == states[now]
        results, afresh = interpret(history.project, results), interpret(history.project)
        assert (state(results.section), results.problem) == (state(afresh.section), afresh.problem)


def _leaves(value, place=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 1)):
            yield (*place, key)
            yield from _leaves(value[key], (*place, key))


def test_a_damaged_value_is_refused_by_name_or_does_no_harm(tmp_path):
    with zipfile.ZipFile(DATA / "format_1.mintrop") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    rng, path, refused = np.random.default_rng(0), tmp_path / "hurt.mintrop", 0
    places = list(_leaves(json.loads(parts["project.json"])))
    for number in rng.integers(len(places), size=80):
        owner = document = json.loads(parts["project.json"])
        for key in places[number][:-1]:
            owner = owner[key]
        owner[places[number][-1]] = [None, -1, "x", [], {}, [[1]], 0][rng.integers(7)]
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in (parts | {"project.json": json.dumps(document)}).items():
                archive.writestr(name, content)
        try:
            project = open_project(path)[0]
        except MintropError as error:
            refused += 1
            assert "hurt.mintrop" in str(error)
        else:
            assert (results := interpret(project)).section or results.problem, places[number]
    assert refused > 30


def test_an_oversized_file_is_refused_unread(tmp_path):
    with zipfile.ZipFile(tmp_path / "huge.mintrop", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("project.json", b" " * ((1 << 27) + 1))
    with pytest.raises(MintropError, match="larger than 128 MB"):
        open_project(tmp_path / "huge.mintrop")
