"""The automatic first-break picker; docs/automatic-picking.md describes the method."""

from mintrop.picking.automatic.line import Onsets, pick_line
from mintrop.picking.automatic.uncertainty import DOUBTFUL

__all__ = ["DOUBTFUL", "Onsets", "pick_line"]
