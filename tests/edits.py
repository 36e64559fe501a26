"""Edits of every kind that a user makes, with random arguments."""

from dataclasses import replace

import numpy as np

from mintrop.delay_time.settings import Estimator, Method
from mintrop.layered.model import editing
from mintrop.messages.message import Message
from mintrop.project.appearance import Appearance, Hatch, LayerStyle, Note
from mintrop.project.edits import pick_sets
from mintrop.project.edits import picks as pick_edits
from mintrop.project.edits.site import add_stratum, edit_classes, edit_strata, set_excavation
from mintrop.project.job import Dismissal
from mintrop.project.report import Report, ReportLayout
from mintrop.project.results.interpretation import interpret, with_model
from mintrop.project.results.sections import keep_model, with_method
from mintrop.survey.units import Units

WORDS = ("Línea 2", "=1+1", "東京", '"a", b', "<b>", "nan")


def _model(change):
    def edit(project, rng):
        section = interpret(project).require_section()
        index = rng.integers(1, len(section.model.layers))
        return with_model(project, section, change(section.model, index, rng.uniform(5, 110), rng))

    return edit


def _traces(project, rng):
    return np.unique(rng.integers(len(project.line.traces), size=5))


EDITS = (
    lambda p, rng: pick_edits.set_picks(p, _traces(p, rng), rng.uniform(0.005, 0.06)),
    lambda p, rng: pick_edits.shift_picks(p, _traces(p, rng), rng.normal(0, 0.001)),
    lambda p, rng: pick_edits.delete_picks(p, _traces(p, rng)),
    lambda p, rng: pick_edits.toggle_disabled(p, _traces(p, rng)),
    lambda p, rng: pick_edits.assign_layer(p, _traces(p, rng), int(rng.integers(3))),
    lambda p, rng: pick_edits.set_layer_count(p, [None, 2, 3][rng.integers(3)]),
    lambda p, rng: pick_sets.add_pick_set(p, copy=True),
    lambda p, rng: pick_sets.rename_pick_set(p, str(rng.choice(WORDS))),
    lambda p, rng: pick_sets.remove_pick_set(p),
    lambda p, rng: p.with_line(p.line.with_shot(0, depth=rng.uniform(0, 1))),
    lambda p, rng: p.with_layer_settings(1, contacts=tuple(rng.uniform(20, 100, 2)), estimator=Estimator.MINUS),
    lambda p, rng: p.with_layer_settings(0, velocity=rng.uniform(400, 700)),
    lambda p, rng: with_method(p, list(Method)[rng.integers(4)]),
    lambda p, rng: keep_model(p, str(rng.choice(WORDS)), interpret(p).require_section()),
    lambda p, rng: replace(
        p, units=list(Units)[rng.integers(2)], sheet=replace(p.sheet, client=str(rng.choice(WORDS)))
    ),
    lambda p, rng: p.with_site(level=rng.uniform(85, 99), densities=(1800.0, rng.uniform(2000, 2700))),
    lambda p, rng: set_excavation(p, grade=rng.uniform(0, 99, (3, 2))),
    lambda p, rng: p.with_pick_set(
        appearance=Appearance(
            (LayerStyle(str(rng.choice(WORDS)), "#102030", Hatch.DOTS),), (Note(str(rng.choice(WORDS)), 1, 2, (3, 4)),)
        ),
        dismissed=(Dismissal("kind", Message("no_bands"), str(rng.choice(WORDS))),),
    ),
    lambda p, rng: replace(
        p, report=Report(ReportLayout(order=("map",), units=Units.FEET), conclusions=str(rng.choice(WORDS)))
    ),
    lambda p, rng: edit_strata("description", add_stratum(p, None), np.array([0]), [str(rng.choice(WORDS))]),
    lambda p, rng: edit_classes(p, ["Soft", str(rng.choice(WORDS))], [0, rng.uniform(900, 2000)]),
    _model(lambda model, index, x, rng: editing.bend(model, index, x, rng.normal(0, 2), 15)),
    _model(lambda model, index, x, rng: editing.add_contact(model, index, x)),
    _model(lambda model, index, x, rng: editing.move_fault(editing.add_fault(model, x), x, x + rng.normal(0, 5))),
    _model(lambda model, index, x, rng: editing.add_layer(model, index)),
    _model(lambda model, index, x, rng: editing.remove_layer(model, index - 1)),
)


def random_edit(project, rng):
    """The edited project; raises `MintropError` if the edit is refused."""
    return EDITS[rng.integers(len(EDITS))](project, rng)
