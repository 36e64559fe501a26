"""A project's depths to each velocity, and its horizon."""

from mintrop.horizons.depths import DepthProfile, DepthTable
from mintrop.messages.message import Message
from mintrop.project.document import DepthInputs
from mintrop.project.results.interpretation import Results
from mintrop.survey.errors import MintropError

NO_DEPTHS = Message("no_depths")
DEPTHS_STALE = Message("depths_stale")


def depth_inputs(results: Results) -> DepthInputs:
    """What the depths would now be found from."""
    if results.arrivals is None:
        raise results.refusal
    project = results.project
    settings = project.settings
    priors = project.pick_set.refining.priors
    return DepthInputs(results.arrivals.fingerprint, results.holds, settings.faults, settings.layer_count, priors)


def fresh_depths(results: Results) -> DepthTable | None:
    """The depths to each velocity, if they have been found from the picks and settings as those now are."""
    found = results.project.pick_set.depths
    return found.table if found and results.arrivals and found.inputs == depth_inputs(results) else None


def require_depths(results: Results) -> DepthTable:
    """The same, or an error that says why there are none."""
    if (table := fresh_depths(results)) is None:
        raise MintropError(DEPTHS_STALE if results.project.pick_set.depths else NO_DEPTHS)
    return table


def horizon_of(results: Results) -> DepthProfile | None:
    """The depth to the velocity that the user has chosen, if there is one and it is up to date."""
    velocity = results.project.pick_set.horizon
    return table.to(velocity) if velocity and (table := fresh_depths(results)) else None


def require_horizon(results: Results) -> DepthProfile:
    """The same, or an error that says why there is none."""
    table = require_depths(results)
    if not (velocity := results.project.pick_set.horizon):
        raise MintropError("No velocity has been chosen.", "Type one, or choose a class.")
    return table.to(velocity)
