"""The `mintrop` command."""

import glob
import io
import multiprocessing
import os
import sys
from collections.abc import Callable, Sequence

import typer

from mintrop.cli import importing, records, report, window
from mintrop.cli.options import asked, begin, worded
from mintrop.formats.reading import Question
from mintrop.methods import brought_to
from mintrop.survey.errors import MintropError

WINDOW = "open"
COMMANDS: dict[str, Callable[..., None]] = {
    WINDOW: window.open_window,
    "demo": window.demo,
    "info": records.info,
    "prepare": importing.prepare,
    "pick": records.pick,
    "convert": records.convert,
    **{name: command for commands in brought_to("cli", "COMMANDS") for name, command in commands.items()},
    "report": report.report,
}

app = typer.Typer(
    help="Shallow seismic refraction. Without a command, the window opens on the files given.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.callback()(window.version)
for _name, _command in COMMANDS.items():
    app.command(_name)(_command)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit. Bad input gets one message and status 1."""
    multiprocessing.freeze_support()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a file's name may be beyond the terminal's letters
    words = [each for word in (sys.argv[1:] if arguments is None else arguments) for each in _expanded(word)]
    if not words or not (words[0] in COMMANDS or words[0].startswith("-")):
        words.insert(0, WINDOW)
    begin()
    try:
        app(words, prog_name="mintrop")
    except MintropError as error:
        print(f"mintrop: {asked(error) if isinstance(error, Question) else worded(error.message)}", file=sys.stderr)
        sys.exit(1)


def _expanded(word: str) -> list[str]:
    """The files that match a pattern such as *.dat, which the shells of Windows pass on as it is."""
    if word.startswith("-") or not {"*", "?"} & set(word) or os.path.lexists(word):
        return [word]
    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]  # noqa: PTH207
