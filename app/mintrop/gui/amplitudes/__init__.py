"""The Amplitudes panel."""

from mintrop.gui.amplitudes.panel import AmplitudesPanel

ACTIONS = ()
PANELS = (AmplitudesPanel,)
WORKSPACES = {"Amplitudes": (("Gather",), ("Amplitudes", "Line", "Findings"))}
