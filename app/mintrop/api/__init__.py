"""The public functions. Each takes and returns plain data, and reports what it guessed as a `MintropWarning`."""

from mintrop.api.amplitudes import AmplitudeProducts, amplitude_products
from mintrop.api.horizons import Horizon, depth_to
from mintrop.api.jobs import Job, job
from mintrop.api.picks import pick, read_picks, write_picks
from mintrop.api.records import read_records
from mintrop.api.sections import Section, forward, read_section, section
from mintrop.api.surface_waves import VsProfile, masw
from mintrop.api.tomograms import Tomogram, tomogram
from mintrop.layered.inversion.priors import Priors
from mintrop.survey.errors import MintropError, MintropWarning
from mintrop.survey.picks import Picks

__all__ = [
    "AmplitudeProducts",
    "Horizon",
    "Job",
    "MintropError",
    "MintropWarning",
    "Picks",
    "Priors",
    "Section",
    "Tomogram",
    "VsProfile",
    "amplitude_products",
    "depth_to",
    "forward",
    "job",
    "masw",
    "pick",
    "read_picks",
    "read_records",
    "read_section",
    "section",
    "tomogram",
    "write_picks",
]
