"""What a project file holds: the key under which each field is saved, and the text that stands for each choice.

The file's keys and texts never change. The names in the code are free to: to rename a field, write its entry here as
"key=new_name". A new field needs an entry and a default, which older files then get. A field that is missing here is
not saved, and a test says so.
"""

from enum import Enum

from mintrop.delay_time.settings import Estimator, LayerSettings, Method, Settings
from mintrop.horizons.depths import DepthTable
from mintrop.layered.inversion.priors import Cover, Priors, RockHead
from mintrop.layered.model.gradient import Gradient, Variation
from mintrop.layered.model.layers import Interface, Layer, LayeredModel
from mintrop.layered.rays.velocities import RayVelocities
from mintrop.layered.refinement import RefineSettings
from mintrop.layered.section import Appraisal, BeforeEdit, DepthSection, Holds, ModelStage, Prediction, Recipe
from mintrop.mapping.raster import Backdrop, MapGrid, Terrain
from mintrop.mapping.volumes import Cut
from mintrop.messages.quantities import Duration, Length, Position, Speed
from mintrop.project.appearance import Appearance, Hatch, LayerStyle, Note, Palette, TomogramStyle
from mintrop.project.document import (
    DepthInputs,
    FoundDepths,
    Inverted,
    KeptModel,
    PickSet,
    Project,
    TracePicks,
)
from mintrop.project.job import Dismissal, JobSite
from mintrop.project.report import HouseStyle, Report, ReportLayout, ReportPaper
from mintrop.project.sheet import Overlay, Paper, Sheet
from mintrop.site.classes import ClassTable
from mintrop.site.saturation import Water
from mintrop.site.settings import Site
from mintrop.surface_waves.curve import DispersionCurve
from mintrop.surface_waves.forward import PWaves
from mintrop.surface_waves.noise.coherency import Noise
from mintrop.surface_waves.profile import Profile
from mintrop.surface_waves.settings import SurfaceWaveSettings
from mintrop.surface_waves.sounding import Sounding, SurfaceWaves
from mintrop.survey.boreholes import Boreholes
from mintrop.survey.line import Blow, Line, Shot, Traces
from mintrop.survey.picks import Wave
from mintrop.survey.records import Channels, Record
from mintrop.survey.topography import Topography
from mintrop.survey.units import Units
from mintrop.tomography.settings import Start, TomographySettings
from mintrop.tomography.tomogram import VelocityGrid

FORMAT_VERSION = 3
"""Format 2 added gradients, variations, lopsided bands, the errors of boreholes, dropped traces, withheld picks,
dismissed findings, the section's appearance, grade lines, the report's settings and surface waves.

Format 3 added the priors of a refinement, its drawn start, the velocities and depths of its rays, what was known
before an edit, the depths to each velocity, the water table, noise, the job with its other lines, the flags of
channels, records of several files and the component of a pick set.
Older formats have their defaults, and open as one line.
It also saves messages as values, and `migration` reads the text of older ones.
"""

_KEYS: dict[type, str] = {
    Project: "name line pick_sets active units notes boreholes site sheet report surface_waves tied job others place",
    JobSite: "name crs terrain backdrop boreholes velocity layer cut route notes dismissed",
    Terrain: "name grid elevation",
    Backdrop: "name grid picture",
    MapGrid: "west south step rows columns",
    Cut: "corners slope",
    Line: "shots traces topography component horizontal true_distances",
    Shot: "x elevation depth offline blows mute_above mute_below",
    Blow: "record sign included first_sample",
    Record: "path checksum format sample_count interval first_sample time_zero_rule channels shot_x "
    "shot_elevation shot_depth index instrument geographic warnings off_line parts",
    Channels: "number receiver_x receiver_elevation component dead reversed",
    Traces: "shot row receiver_x receiver_elevation time_shift killed flipped dropped",
    Topography: "x elevation easting northing",
    PickSet: "name wave picks settings section refining stages kept tomography tomograms dismissed appearance "
    "depths horizon component",
    FoundDepths: "table inputs",
    DepthInputs: "picks holds faults layer_count priors",
    DepthTable: "x ground velocities depth low high reach sharp layered misfit notes",
    Water: "layer level depth rock",
    Appearance: "layers notes tomogram",
    LayerStyle: "name colour hatch",
    Note: "text x elevation tip",
    TomogramStyle: "palette slowest fastest contours",
    Report: "layout job checked_by introduction conclusions lines",
    ReportLayout: "company logo paper units order included left_out",
    HouseStyle: "layout tomogram",
    Dismissal: "key text=message reason",
    TracePicks: "time error doubt state layer peak trough amplitude gap suggested early_blow",
    Settings: "method layer_count layers faults",
    LayerSettings: "velocity estimator contacts reciprocal_time xy",
    DepthSection: "model method x covered normal_depth depth_error velocity_error notes fitted_to recipe "
    "depth_low depth_high appraisal ray_velocities ray_depth before",
    BeforeEdit: "x covered depth_low depth_high fitted_to",
    LayeredModel: "layers",
    Layer: "top velocities contacts locked_velocities locked_contacts gradient variation",
    Gradient: "power scale locked",
    Variation: "x factor",
    Appraisal: "alternatives advice predictions triggers=shot_statics geophones=receiver_statics net_misfit chi2 "
    "other_count",
    Prediction: "index x depth error",
    Interface: "x elevation locked",
    Recipe: "start passes smoothing layers_found holds uniform priors drawn",
    Holds: "velocities contacts depths depth_errors",
    RefineSettings: "smoothing find_zones uniform priors",
    Priors: "cover rock_head cover_rise middle_rise rock_rise gradient_scale variation relief curvature shot_statics "
    "geophone_statics model_error thickness independent_picks layer_penalty fault_penalty contact_penalty "
    "cover_contact_penalty uniform_penalty inversion_penalty profile_curvature stretch anomaly",
    RayVelocities: "layers zones errors",
    ModelStage: "name model misfit",
    KeptModel: "name section",
    TomographySettings: "start error smoothing robust slowest fastest frequency cell_size",
    Inverted: "name tomogram fitted_to",
    VelocityGrid: "x_edges ground depth_edges velocity coverage settings start smoothing rms chi2 seconds "
    "iterations notes spacing",
    Boreholes: "name x top base description layer held error rock easting northing level water",
    Site: "level rippability densities hidden from_tomogram depth grade from_surface_waves water stretches",
    SurfaceWaves: "settings soundings made_from noise",
    Noise: "stations easting northing real imaginary seconds rejected on_line",
    SurfaceWaveSettings: "nearest farthest start end window love beamforming",
    Sounding: "left right curve profile problem longest doubts picked_with edited",
    DispersionCurve: "frequency velocity error mode manual",
    Profile: "top vs depth other_tops other_vs p section fitted_to edited water posterior",
    PWaves: "top velocity ratio",
    ClassTable: "source names lowest",
    Sheet: "paper scale exaggeration dpi units overlays mapped title client site author date",
}

CHOICES: dict[type[Enum], dict[str, Enum]] = {
    Wave: {"P": Wave.P, "S": Wave.S, "SV": Wave.SV, "SH": Wave.SH},
    Method: {
        "intercept": Method.INTERCEPT,
        "plus-minus": Method.PLUS_MINUS,
        "grm": Method.GRM,
        "time-term": Method.TIME_TERM,
    },
    Estimator: {
        "Direct wave, mean": Estimator.DIRECT,
        "Direct wave, by shot": Estimator.ALONG_LINE,
        "Time-term": Estimator.TIME_TERM,
        "Regression": Estimator.REGRESSION,
        "Dip-corrected": Estimator.DIP_CORRECTED,
        "Hobson-Overton": Estimator.HOBSON_OVERTON,
        "Minus times": Estimator.MINUS,
        "Arc length": Estimator.ARC_LENGTH,
        "GRM": Estimator.GRM,
    },
    Cover: {"unknown": Cover.UNKNOWN, "uniform": Cover.UNIFORM, "stiffening": Cover.STIFFENING},
    RockHead: {"unknown": RockHead.UNKNOWN, "smooth": RockHead.SMOOTH, "rough": RockHead.ROUGH},
    Start: {
        "auto": Start.AUTO,
        "gradient": Start.GRADIENT,
        "delta-t-v": Start.DELTA_T_V,
        "layered": Start.LAYERED,
        "profile": Start.PROFILE,
    },
    Hatch: {
        "none": Hatch.NONE,
        "dots": Hatch.DOTS,
        "lines": Hatch.LINES,
        "slants": Hatch.SLANTS,
        "crosses": Hatch.CROSSES,
        "grid": Hatch.GRID,
    },
    Palette: {
        "viridis": Palette.VIRIDIS,
        "cividis": Palette.CIVIDIS,
        "plasma": Palette.PLASMA,
        "turbo": Palette.TURBO,
        "grey": Palette.GREY,
    },
    ReportPaper: {"A4": ReportPaper.A4, "Letter": ReportPaper.LETTER, "A3": ReportPaper.A3},
    Units: {"m": Units.METRES, "ft": Units.FEET},
    Paper: {
        "Fit the section": Paper.FITTED,
        "A4": Paper.A4,
        "A3": Paper.A3,
        "A2": Paper.A2,
        "Letter": Paper.LETTER,
        "Tabloid": Paper.TABLOID,
    },
    Overlay: {
        "Velocities": Overlay.VELOCITIES,
        "Error bands": Overlay.BANDS,
        "Shots and geophones": Overlay.STATIONS,
        "Boreholes": Overlay.BOREHOLES,
        "Rays": Overlay.RAYS,
        "Rippability": Overlay.RIPPABILITY,
        "Refractors on the tomogram": Overlay.REFRACTORS,
    },
}

QUANTITIES: dict[str, type[float]] = {
    "position": Position,
    "length": Length,
    "speed": Speed,
    "duration": Duration,
    "number": float,
}
"""The kinds of number in a message, beside counts and ordinals."""

TABLES = (Traces, TracePicks)
"""These have a row per trace, and are stored as CSV files beside the JSON."""

FIELDS = {kind: {word.split("=")[0]: word.split("=")[-1] for word in keys.split()} for kind, keys in _KEYS.items()}
"""For each class, the name in the code of each key in the file."""
