"""The standard arrangement of the panels in each workspace."""

from mintrop.gui.workspaces import Groups
from mintrop.methods import brought_to

WORKSPACES: dict[str, Groups] = {
    "Pick": (("Gather",), ("Travel times", "Section", "Quality"), ("Line", "Findings")),
    "Interpret": (("Travel times", "Velocity", "Quality"), ("Section", "Gather"), ("Findings", "Line")),
    "Model": (("Section",), ("Travel times", "Gather"), ("Findings", "Line")),
    "Deliver": (("Site", "Section", "Findings"),),
} | {name: groups for own in brought_to("gui", "WORKSPACES") for name, groups in own.items()}
OF_A_JOB = "Map"
"""The workspace that a single line without coordinates does not have."""
