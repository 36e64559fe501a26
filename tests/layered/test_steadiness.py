"""A section depends on the set of picks, and moves little when they do. Times are from an eikonal solver."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import mintrop
from earths import flat_times, nearly_two_layers, survey
from mintrop.layered.summary import summarise
from mintrop.project.document import Project
from mintrop.project.edits.attach import attach_picks
from mintrop.project.edits.refining import with_other_count
from mintrop.project.file.storage import open_project, save_project
from mintrop.project.findings.listing import findings
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.sections import AnyMethod, section_by
from rough import eikonal_times, rough_line

pytestmark = pytest.mark.filterwarnings("ignore::mintrop.MintropWarning")

X = np.arange(-30, 110, 0.25) + 0.125
DEPTH = np.arange(0.125, 45, 0.25)[:, None]
PAIRS = survey(np.r_[-20, np.linspace(-1.5, 70.5, 5), 89], np.arange(0.0, 70, 3))


def noisy(time):
    return replace(PAIRS, time=time + np.random.default_rng(0).normal(0, 3e-4, len(time)))


def picks_through(velocity):
    return noisy(eikonal_times(velocity + 0.0 * X + 0 * DEPTH, -30, 0, 0.25, PAIRS))


def project_of(picks):
    return attach_picks(Project(), picks, "").value


def refined(picks):
    return section_by(project_of(picks), AnyMethod.RAYTRACE)


def depths(results):
    return results.section.model.depths(results.section.x)


@cache
def line(kind):
    earth = rough_line(3, kind, 24, cell=0.25)
    return earth, refined(earth.picks)


@pytest.mark.parametrize("kind", ["both", "water table"])
def test_the_order_of_the_picks_and_a_second_refinement_change_nothing(kind, tmp_path):
    earth, first = line(kind)
    shuffled = refined(earth.picks.take(np.random.default_rng(0).permutation(len(earth.picks))))
    save_project(first.project, tmp_path / "line.mintrop")
    again = section_by(open_project(tmp_path / "line.mintrop")[0], AnyMethod.RAYTRACE)
    assert depths(shuffled) == pytest.approx(depths(first), rel=1e-6)
    assert depths(again) == pytest.approx(depths(first), rel=1e-6)


@pytest.mark.parametrize("kind", ["both", "water table"])
def test_lost_picks_and_a_wild_one_leave_the_depths_in_their_band(kind):
    earth, first = line(kind)
    picks = earth.picks
    middle = np.argsort(picks.time)[len(picks) // 2]
    fewer = [picks.take(np.random.default_rng(seed).random(len(picks)) > 0.1) for seed in (0, 1)]
    for other in map(refined, [*fewer, picks.put(middle, time=2 * picks.time[middle])]):
        assert len(other.section.model.layers) == earth.layers
        depth = other.section.model.depths(earth.x)[-1]
        assert abs(depth - depths(first)[-1]).mean() < 0.06 * depth.mean()
        assert ((first.section.depth_low[-1] <= depth) & (depth <= first.section.depth_high[-1])).mean() > 0.9


def test_an_upright_contact_is_found_and_no_depth_is_called_measured():
    section = refined(picks_through(np.where(X < 35, 600, 2000))).section
    own = summarise(section)
    assert own.contacts[0] == pytest.approx([35], abs=1.5)
    assert not section.covered[:, section.x < 35].any()


def test_a_refractor_that_no_ray_reaches_does_not_plunge():
    rock = np.interp(X, [30, 45], [8, 44])
    section = refined(picks_through(np.select([DEPTH < 3, rock > DEPTH], [430, 1800], 4200))).section
    depth = section.model.depths(section.x)[-1]
    beyond = section.x > 55
    assert len(section.model.layers) == 3 and not section.covered[-1, beyond].any()
    assert depth.max() < 1.25 * summarise(section).depth.greatest[-1]
    assert section.depth_error[-1, beyond].min() > 2 * section.depth_error[-1, section.x < 25].mean()


def test_the_measured_velocity_is_that_of_the_diving_rays_and_not_of_the_top():
    """In V = V0 + k z, a ray that leaves at the angle i has the length (pi - 2 i) / (p k) and the time below."""
    picks = picks_through(np.where(DEPTH < 4, 400, 1500 + 80 * (DEPTH - 4)))
    section = mintrop.section(picks, layers=2)
    span = picks.distance[picks.distance > 12] - 2
    angle = np.arctan(2 * 1500 / (80 * span))
    length = (np.pi - 2 * angle) * 1500 / (80 * np.sin(angle))
    time = 2 / 80 * np.arcsinh(80 * span / (2 * 1500))
    assert section.measured_velocity[1] == pytest.approx(length.sum() / time.sum(), rel=0.05)
    assert section.measured_velocity[1] > 1.2 * section.velocity[1].mean()


def test_what_is_known_of_the_ground_is_heeded():
    earth = rough_line(3, "weathered rock", 24, cell=0.25)
    found = {
        cover: mintrop.section(earth.picks, priors=mintrop.Priors(cover=cover)) for cover in ("uniform", "stiffening")
    }
    errors = {cover: abs(each.depth[1] - earth.rock_depth).mean() for cover, each in found.items()}
    assert errors["uniform"] < min(0.08 * earth.rock_depth.mean(), errors["stiffening"])
    smooth, rough = (
        mintrop.section(earth.picks, priors=mintrop.Priors(rock_head=each)) for each in ("smooth", "rough")
    )
    assert np.diff(rough.depth[1], 2).std() > 1.05 * np.diff(smooth.depth[1], 2).std()


@pytest.mark.parametrize("wrong", [{"cover": "soft"}, {"relief": (0, 2)}, {"relief": 0.2}, {"thickness": 1}])
def test_a_prior_that_cannot_be_is_refused(wrong):
    with pytest.raises(mintrop.MintropError):
        mintrop.Priors(**wrong)


def test_a_layer_that_gains_little_is_offered_and_not_added():
    first = refined(nearly_two_layers())
    assert (len(first.section.model.layers), first.section.appraisal.other_count) == (2, 3)
    other = interpret(with_other_count(first))
    assert (len(other.section.model.layers), other.section.appraisal.other_count) == (3, 2)
    assert other.misfit < first.misfit and depths(other)[2] == pytest.approx(10, rel=0.3)


def test_a_fast_skin_is_named_and_leaving_it_out_gives_the_ground():
    ground = flat_times([400, 2000], [5], PAIRS.distance)
    project = project_of(noisy(np.where(PAIRS.distance < 8, PAIRS.distance / 2000, ground)))
    skin = findings(interpret(project))[0]
    assert skin.kind == "fast skin"
    mended = interpret(skin.remedy.edit(project))
    assert depths(mended)[1] == pytest.approx(5, rel=0.15)
    late = project_of(noisy(ground - 0.003))
    assert not {"fast skin"} & {each.kind for results in (mended, interpret(late)) for each in findings(results)}


def test_one_straight_branch_says_what_it_means():
    """The longest offset is 89 m, so 1500 m/s under 600 m/s shows if it is above 44.5 m times sqrt(900 / 2100)."""
    with pytest.raises(mintrop.MintropError, match="Rock of 1500 m/s or more would lie at least 29 m deep"):
        mintrop.section(noisy(PAIRS.distance / 600))
    with pytest.raises(mintrop.MintropError, match="rock, pavement or frozen ground at the surface"):
        mintrop.section(noisy(PAIRS.distance / 2000))
