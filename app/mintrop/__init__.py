"""Shallow seismic refraction, from shot records to a depth section.

The names in `__all__` are the public API. They are imported on first use, so that the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mintrop.api import (
        AmplitudeProducts,
        Horizon,
        Job,
        MintropError,
        MintropWarning,
        Picks,
        Priors,
        Section,
        Tomogram,
        VsProfile,
        amplitude_products,
        depth_to,
        forward,
        job,
        masw,
        pick,
        read_picks,
        read_records,
        read_section,
        section,
        tomogram,
        write_picks,
    )

__version__ = "0.1.0"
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


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'mintrop' has no attribute {name!r}")
    return getattr(import_module("mintrop.api"), name)
