"""The Surface waves workspace, its panels and its commands."""

from mintrop.gui.surface_waves.commands import ACTIONS
from mintrop.gui.surface_waves.dispersion import DispersionPanel
from mintrop.gui.surface_waves.ground_roll import GroundRollPanel
from mintrop.gui.surface_waves.profiles import ProfilePanel, VsSectionPanel

__all__ = ["ACTIONS", "PANELS", "WORKSPACES"]
PANELS = (DispersionPanel, VsSectionPanel, ProfilePanel, GroundRollPanel)
WORKSPACES = {"Surface waves": (("Dispersion", "Vs section"), ("Ground roll", "Vs profile"), ("Findings", "Line"))}
