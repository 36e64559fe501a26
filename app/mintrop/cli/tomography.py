"""The command that makes a tomogram."""

from typing import Annotated, Any

import numpy as np
from typer import Option

from mintrop.cli import options as o
from mintrop.figures.export import TOMOGRAM_OUTPUTS, export_tomogram, require_suffix
from mintrop.project.edits.tomograms import inverted
from mintrop.project.findings.listing import OF_TOMOGRAM
from mintrop.project.results.interpretation import interpret
from mintrop.project.results.tomograms import latest, tomogram_doubts
from mintrop.survey.units import MS, Units
from mintrop.tomography.settings import Start, TomographySettings
from mintrop.tomography.tomogram import VelocityGrid


def tomo(
    inputs: o.Inputs,
    outputs: o.Outputs = None,
    start: Annotated[
        Start, Option(case_sensitive=False, help="The starting model; auto lets the picks choose.")
    ] = Start.AUTO,
    error_ms: Annotated[float | None, Option(help="The error of every pick, instead of its own.")] = None,
    smoothing: Annotated[float | None, Option(help="Hold the smoothing; else it is found from the errors.")] = None,
    robust: Annotated[bool, Option("--robust", help="Give outliers less weight.")] = False,
    slowest: Annotated[float | None, Option(help="The lower bound on velocities.")] = None,
    fastest: Annotated[float | None, Option(help="The upper bound on velocities.")] = None,
    frequency_hz: Annotated[float | None, Option(help="Use wavepaths of this frequency instead of thin rays.")] = None,
    cell_size: Annotated[float | None, Option(help="The width of the cells.")] = None,
    layers: o.Layers = None,
    uniform: o.Uniform = False,
    wave: o.WaveKind = None,
    geometry: o.Geometry = None,
    dropped: o.Dropped = None,
    topography: o.Topography = None,
    answers: o.Answers = None,
    units: o.Lengths = None,
    as_json: o.Json = False,
) -> None:
    """Fit a grid of velocities to the picks. Records without picks are picked first."""
    require_suffix(outputs or [], TOMOGRAM_OUTPUTS, "a tomogram")
    o.protect_inputs(outputs or [], [*inputs, geometry, topography])
    project = o.with_choices(
        o.picked(o.opened(inputs, geometry, topography, units, wave, dropped, answers), "tomography"), layers, None
    )
    slowest, fastest, cell_size = (_times(value, project.units.metres) for value in (slowest, fastest, cell_size))
    settings = TomographySettings(
        start, _times(error_ms, MS), smoothing, robust, slowest, fastest, frequency_hz, cell_size
    )
    start_from = interpret(o.with_uniform(project, uniform).with_pick_set(tomography=settings))
    results = interpret(inverted(start_from), start_from)
    found = latest(results.project)
    tomogram = found.tomogram
    doubts = tomogram_doubts(results, found)
    told = o.tell_findings(results, OF_TOMOGRAM)
    for path in outputs or ():
        o.warn(export_tomogram(results, path))
    if as_json:
        _print_json(tomogram, {"warnings": doubts} | told)
    else:
        _print_summary(tomogram, project.units)


def _times(value: float | None, unit: float) -> float | None:
    return None if value is None else value * unit


def _print_json(tomogram: VelocityGrid, doubts: dict[str, Any]) -> None:
    fit = {"rms_ms": tomogram.rms / MS, "chi2": tomogram.chi2, "cells": tomogram.cells, "seconds": tomogram.seconds}
    way = {"start": tomogram.start, "smoothing": tomogram.smoothing, "iterations": tomogram.iterations}
    o.print_json({**fit, **way, **doubts})


def _print_summary(tomogram: VelocityGrid, units: Units) -> None:
    velocity = tomogram.masked / units.metres
    deepest = tomogram.depth_edges[1:][tomogram.sampled.any(axis=1)].max() / units.metres
    print(f"Start: {tomogram.start}; {tomogram.iterations} iterations in {tomogram.seconds:.1f} s")
    print(f"Rays sample {tomogram.sampled.sum()} of {tomogram.cells} cells, down to {deepest:.1f} {units}")
    print(f"Velocities: {np.nanmin(velocity):.0f} to {np.nanmax(velocity):.0f} {units.speed}")
    print(f"RMS misfit: {tomogram.rms / MS:.2f} ms, chi-squared {tomogram.chi2:.2f}")


COMMANDS = {"tomo": tomo}
