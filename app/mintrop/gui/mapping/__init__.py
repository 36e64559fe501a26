"""The Map and Job panels, their workspace and their commands."""

from mintrop.gui.mapping.commands import ACTIONS
from mintrop.gui.mapping.job import JobPanel
from mintrop.gui.mapping.panel import MapPanel

__all__ = ["ACTIONS", "PANELS", "WORKSPACES"]
PANELS = (MapPanel, JobPanel)
WORKSPACES = {"Map": (("Map", "Job"), ("Section", "Gather"), ("Findings", "Line"))}
