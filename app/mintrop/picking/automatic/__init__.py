"""The automatic first-break picker; docs/automatic-picking.md describes the method."""

from mintrop.picking.automatic.line import DOUBTFUL, Onsets, pick_line

__all__ = ["DOUBTFUL", "Onsets", "pick_line"]
