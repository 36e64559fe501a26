"""What later releases must keep: the public names, the commands' options, and every project that was saved."""

import inspect
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from typer.main import get_command

import mintrop
from earths import DATA
from mintrop.cli import app
from mintrop.gui.help import MANUAL
from mintrop.project.file.schema import FORMAT_VERSION
from mintrop.project.file.storage import open_project
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.surface_waves import profiled

DOCS = Path(__file__).parents[1] / "docs"


def public_names():
    for name in mintrop.__all__:
        yield name
        if inspect.isfunction(thing := getattr(mintrop, name)):
            for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
                where = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{place}: "
                default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
                yield f"{name}({where}{parameter.name}{default})"
        elif not issubclass(thing, Exception):
            members = {*vars(thing), *getattr(thing, "__dataclass_fields__", ())}
            yield from (f"{name}.{member}" for member in sorted(members) if not member.startswith("_"))
    for name, command in get_command(app).commands.items():
        yield f"mintrop {name}"
        yield from (f"mintrop {name} {option}" for p in command.params for option in p.opts if option.startswith("-"))


def test_the_public_names_are_those_listed():
    """Add a line for a new name. Never remove or change one."""
    assert sorted(public_names()) == (DATA / "public.txt").read_text("utf-8").splitlines()


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_project_of_each_format_opens_whole(version):
    """These files are never written again. Their earth is 4 m at 500 m/s over 2500 m/s, and their records are gone."""
    project, view = open_project(DATA / f"format_{version}.mintrop")
    own, results = project.pick_set, interpret(project)
    assert (project.name, view["workspace"], len(project.line.records), project.pick_sets[1].wave) == (
        "Línea 1",
        "Model",
        5,
        "SH",
    )
    assert (
        len(project.pick_table()) == 120 and own.picks.peak[30] == 0.04 and np.isfinite(own.picks.amplitude).sum() > 100
    )
    assert results.section.method == "raytrace" and results.section.depth_error is not None
    assert results.section.model.depths(results.section.x)[1] == pytest.approx(4, abs=0.3)
    assert (own.settings.faults, own.settings.layers[0].velocity, own.kept[0].name) == ((46,), 500, "First")
    assert own.stages[0].name == ("Start: time-term" if version < 3 else "Start: intercept times")
    assert own.tomograms[0].fitted_to == results.arrivals.fingerprint
    assert (project.boreholes.description[0], project.site.rippability.names, project.sheet.client) == (
        "Granite",
        ("Soft", "Hard"),
        "Client",
    )
    if version >= 2:
        cover, appraisal = own.kept[-1].section.model.layers[0], results.section.appraisal
        assert (cover.gradient.power, cover.gradient.scale, list(cover.variation.factor)) == (0.25, 2, [0.95, 1.05])
        assert (results.section.depth_low < results.section.depth_high).all() and project.boreholes.error[0] == 0.2
        assert appraisal.alternatives and appraisal.predictions[0].depth == pytest.approx(4, abs=0.3)
    if version >= 3:
        assert results.section.recipe.priors == own.refining.priors == mintrop.Priors(rock_head="smooth")
        assert results.section.ray_velocities.layers == pytest.approx((500, 2500), rel=0.05)


def test_the_surface_waves_of_format_2_open_whole():
    """Its earth has 160 m/s under 240 m/s from 6 to 14 m, and its records are gone."""
    project = open_project(DATA / "format_2_masw.mintrop")[0]
    (sounding,) = profiled(project)
    profile = sounding.profile
    assert (project.surface_waves.settings.farthest, sounding.window) == (70, (0, 46)) and sounding.curve.mode.any()
    assert profile.slow_layer[:2] == pytest.approx((6, 14), abs=3) and profile.misfit(sounding.curve) < 1.5
    assert profile.mean.low < profile.mean.velocity < profile.mean.high


def test_the_examples_of_the_api_page_run(demo_records, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lines").mkdir()
    for name in ("records", "lines/north"):
        shutil.copytree(demo_records, tmp_path / name)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (DOCS / "api.md").read_text("utf-8"), re.DOTALL):
        exec(example, names)
    assert names["section"].depth[2].mean() == pytest.approx(12.6, abs=0.6) and (tmp_path / "north.csv").exists()


def test_help_lists_every_page_whose_links_lead_somewhere():
    assert sorted(MANUAL) == sorted(path.stem for path in DOCS.glob("*.md"))
    for path in (*DOCS.glob("*.md"), DOCS.parent / "README.md"):
        for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", path.read_text("utf-8")):
            assert (path.parent / target).exists(), f"{path.name}: {target}"


def test_the_manual_names_every_option():
    manual = (DOCS / "commands.md").read_text("utf-8")
    assert not {name for name in public_names() if name.startswith("mintrop ") and name.split()[-1] not in manual}
