"""The Depths panel and its commands."""

from mintrop.gui.horizons.commands import ACTIONS
from mintrop.gui.horizons.panel import DepthsPanel

__all__ = ["ACTIONS", "PANELS"]
PANELS = (DepthsPanel,)
