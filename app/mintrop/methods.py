"""The one place where a method is entered.

A method has a science package of its name, and brings modules of the same name to the front ends that it needs:

    cli/NAME.py                COMMANDS, its commands by name
    gui/NAME/__init__.py       PANELS, the ACTIONS that go in the menus, and any WORKSPACES of its own
    figures/report/NAME.py     PARTS of the report, by their place in it
    project/findings/NAME.py   FINDINGS, the function that gives those of each stage
"""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

METHODS = (
    "picking",
    "delay_time",
    "layered",
    "tomography",
    "horizons",
    "amplitudes",
    "site",
    "surface_waves",
    "mapping",
)
FRONT_ENDS = ("cli", "gui", "figures.report", "project.findings")


def brought_to(front_end: str, name: str) -> list[Any]:
    """What the methods' modules in a front end hold under this name, in the order of `METHODS`."""
    modules = (import_module(path) for method in METHODS if find_spec(path := f"mintrop.{front_end}.{method}"))
    return [getattr(module, name) for module in modules if hasattr(module, name)]
