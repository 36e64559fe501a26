"""The Section panel's choices."""

from enum import StrEnum
from functools import lru_cache

from mintrop.delay_time.settings import Method, method_label
from mintrop.figures.quantity import Quantity
from mintrop.gui.session import Session
from mintrop.gui.view import RaysShown
from mintrop.gui.widgets.controls import Bar, Choice, Numbers, Slider, Toggle, named
from mintrop.layered.bands.appraisal import RAYTRACE
from mintrop.layered.inversion.priors import Cover, RockHead
from mintrop.layered.section import DepthSection
from mintrop.project.document import KeptModel
from mintrop.project.edits.refining import REFINED, with_priors
from mintrop.project.results.interpretation import with_faults
from mintrop.project.results.sections import fitting_models, with_method

FITTING = "Other models that fit"
_fitting_models = lru_cache(1)(fitting_models)  # the same objects each time, so that they are traced once


def method_choice(session: Session) -> Choice:
    """The delay-time methods, the kept models, and the model on show if it is neither."""

    def options() -> dict[str, Method | DepthSection]:
        own = session.project.pick_set.section
        kept = {f"“{k.name}”": k.section for k in session.project.pick_set.kept}
        unnamed = (
            {method_label(RAYTRACE if own.method in REFINED else own.method): own}
            if own and own not in kept.values()
            else {}
        )
        return {**{method.label: method for method in Method}, **kept, **unnamed}

    def choose(choice: Method | DepthSection) -> None:
        if isinstance(choice, Method):
            session.edit("Choose the method", lambda project: with_method(project, choice))
        elif choice is not session.project.pick_set.section:
            session.edit("Choose a kept model", lambda project: project.with_pick_set(section=choice))

    return Choice(options, lambda: session.project.pick_set.section or session.project.settings.method, choose)


def overlays(session: Session) -> dict[str, tuple[Method | KeptModel, ...]]:
    """What a section can be compared with, by name."""
    kept = session.project.pick_set.kept
    methods: dict[str, tuple[Method | KeptModel, ...]] = {"All methods": tuple(Method)}
    methods |= {method.label: (method,) for method in Method}
    if fitting := _fitting_models(session.results.section):
        methods[FITTING] = fitting
    return {**methods, **({"All kept models": kept} if kept else {}), **{f"“{each.name}”": (each,) for each in kept}}


def show_bar(session: Session) -> Bar:
    """What is drawn over the section."""
    bar = Bar()

    def rays() -> dict[str, tuple[RaysShown, int | None]]:
        count = len(session.results.section.model.layers) if session.results.section else 0
        plain = {name: (kind, None) for name, kind in named(RaysShown).items() if kind is not RaysShown.LAYER}
        return {**plain, **{f"Rays of layer {index + 1}": (RaysShown.LAYER, index) for index in range(count)}}

    def shown() -> tuple[RaysShown, int | None]:
        return session.view.rays, session.view.layer if session.view.rays is RaysShown.LAYER else None

    def choose(choice: tuple[RaysShown, int | None]) -> None:
        session.look(rays=choice[0], layer=session.view.layer if choice[1] is None else choice[1])

    bar.add("", Choice(rays, shown, choose), tip="Rays")
    others = Choice(lambda: {"Nothing": ""} | {name: name for name in overlays(session)}, *session.bound("overlay"))
    bar.add("Compare with", others)
    tip = "A delay time gives the distance to the refractor, not its direction. The refractor touches these arcs"
    bar.add("", Toggle("Arcs", *session.bound("arcs")), tip=tip)
    return bar


def _prior_choice(session: Session, name: str, kind: type[StrEnum]) -> Choice:
    return Choice(
        {member.capitalize(): member for member in kind},
        lambda: getattr(session.project.pick_set.refining.priors, name),
        lambda value: session.edit("Say what is known of the ground", lambda p: with_priors(p, **{name: value})),
    )


def refinement_bar(session: Session) -> Bar:
    """What the next refinement is told."""
    bar = Bar()
    tip = "In the middle, the smoothing that the picks choose; at either end, a thousand times less or more"
    bar.add("Smoothing", Slider(-3, 3, 0.5, *session.setting("refining", "smoothing", "Set the smoothing")), tip=tip)
    tip = "Add lateral changes of velocity where the misfit calls for them"
    bar.add(
        "", Toggle("Find zones", *session.setting("refining", "find_zones", "Switch the search for zones")), tip=tip
    )
    tip = "Give no layer a gradient or a smooth change along the line. Real soil is seldom uniform"
    bar.add("", Toggle("Uniform layers", *session.setting("refining", "uniform", "Switch the gradients")), tip=tip)
    tip = "Whether the velocity of the top layer rises with depth. First arrivals often cannot tell"
    bar.add("Cover", _prior_choice(session, "cover", Cover), tip=tip)
    tip = "Whether the deepest refractor is known to be smooth, or to have pinnacles and pockets"
    bar.add("Rock head", _prior_choice(session, "rock_head", RockHead), tip=tip)
    faults = Numbers(
        Quantity.LENGTH,
        lambda: session.project.settings.faults,
        lambda x: session.edit("Mark faults", lambda p: with_faults(p, x)),
    )
    bar.add("Faults at", faults, tip="Where refinement may give the refractors a step")
    return bar
