"""The commands that open the window."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from mintrop import __version__
from mintrop.numerics.kernels import compile_ahead
from mintrop.rehearsal import tell_compiling
from mintrop.survey.errors import MintropError


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"mintrop {__version__}")
        raise Exit


def version(
    _: Annotated[bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")] = False,
) -> None:
    """Hold the options that come before a command."""


def open_window(inputs: Annotated[list[Path] | None, Argument(metavar="[INPUT...]")] = None) -> None:
    """Open the window on records, picks or a project."""
    for path in inputs or ():
        if not path.exists():
            raise MintropError(f"{path} is neither a file nor a command. See mintrop --help.")
    from mintrop.gui.launch import launch

    raise Exit(launch(inputs or []))


def demo(
    write: Annotated[Path | None, Option(metavar="FOLDER", help="Only write its records here.")] = None,
    job: Annotated[bool, Option("--job", help="The demo job of five lines, in place of the one line.")] = False,
) -> None:
    """Open the window on the demo line."""
    if write is None:
        from mintrop.gui.launch import launch

        raise Exit(launch([], command="demo_job" if job else "demo"))
    from mintrop.demo_job import write_demo_job
    from mintrop.demo_noise import write_demo_with_noise

    compile_ahead("surface_waves", tell=tell_compiling)
    (write_demo_job if job else write_demo_with_noise)(write)
