"""Turns a project into JSON values and CSV tables, and back, as the schema says."""

import os
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any, TextIO, get_args, get_origin, get_type_hints

import cattrs
import numpy as np
from numpy.typing import NDArray

from mintrop.messages.message import Message, Value
from mintrop.messages.quantities import Ordinal
from mintrop.messages.wording import for_client, for_interpreter
from mintrop.numerics.arrays import Columns, frozen
from mintrop.project.document import Project
from mintrop.project.file.migration import saved_dismissal, saved_message
from mintrop.project.file.schema import CHOICES, FIELDS, QUANTITIES, TABLES
from mintrop.project.job import Dismissal
from mintrop.project.report import HouseStyle

_LONGEST_LINE = 10_000


def encode(project: Project | HouseStyle, folder: Path) -> tuple[Any, dict[str, str]]:
    """The project as JSON values, and the text of each table by name. Paths become relative to `folder`."""
    tables: dict[str, str] = {}

    def store(table: Columns) -> str:
        name = f"tables/{len(tables) + 1}.csv"
        columns = {key: getattr(table, field) for key, field in FIELDS[type(table)].items()}
        cells = [map(repr, (v.astype(int) if v.dtype == bool else v).tolist()) for v in columns.values()]
        tables[name] = "\n".join(map(",".join, [columns, *zip(*cells, strict=True)])) + "\n"
        return name

    def keyed(value: Any) -> dict[str, Any]:
        kind: type = type(value)
        types = _types(kind)
        return {key: converter.unstructure(getattr(value, name), types[name]) for key, name in FIELDS[kind].items()}

    converter = cattrs.Converter()
    converter.register_unstructure_hook_func(is_dataclass, keyed)
    for choice, members in CHOICES.items():
        converter.register_unstructure_hook(choice, {member: text for text, member in members.items()}.__getitem__)
    converter.register_unstructure_hook_func(_is_array, _plain)
    converter.register_unstructure_hook(float, lambda value: _plain(np.asarray(value, dtype=float)))
    converter.register_unstructure_hook(Message, _of_value)
    converter.register_unstructure_hook(int, int)
    converter.register_unstructure_hook(bool, bool)
    converter.register_unstructure_hook(Path, lambda path: _relative(path, folder))
    for kind in TABLES:
        converter.register_unstructure_hook(kind, store)
    return converter.unstructure(project), tables


def decode(values: Any, open_table: Callable[[str], TextIO], folder: Path, whole: type | None = None) -> Any:
    """The reverse of `encode`: a project, or a value of the class `whole`."""

    def load(name: str, kind: type[Columns]) -> Columns:
        with open_table(name) as table:
            names = [FIELDS[kind][key] for key in table.readline(_LONGEST_LINE).rstrip("\n").split(",")]
            rows = iter(lambda: table.readline(_LONGEST_LINE), "")
            first = next(rows, None)
            numbers = np.loadtxt(chain([first], rows), delimiter=",", ndmin=2) if first else np.empty((0, len(names)))
        types = {field.name: field.metadata["dtype"] for field in fields(kind)}
        with np.errstate(invalid="raise"):
            return kind(**{name: cells.astype(types[name]) for name, cells in zip(names, numbers.T, strict=True)})

    def built(saved: dict[str, Any], kind: type) -> Any:
        given = {name: saved[key] for key, name in FIELDS[kind].items() if key in saved}
        if kind is Dismissal and isinstance(given["message"], str):
            given["message"] = _of_value(saved_dismissal(given["message"]))
        return kind(**{name: converter.structure(value, _types(kind)[name]) for name, value in given.items()})

    converter = cattrs.Converter(detailed_validation=False)
    converter.register_structure_hook_func(is_dataclass, built)
    for choice in CHOICES:
        converter.register_structure_hook(choice, lambda text, kind: CHOICES[kind][text])
    converter.register_structure_hook_func(_is_array, lambda cells, kind: frozen(cells, _element(kind)))
    converter.register_structure_hook(float, lambda value, _: np.nan if value is None else float(value))
    converter.register_structure_hook(Path, lambda text, _: Path(os.path.normpath(folder / text)))
    converter.register_structure_hook(Message, lambda saved, _: _message(saved))
    converter.register_structure_hook_func(
        lambda kind: kind == Message | None, lambda saved, _: _message(saved) if saved else None
    )
    for kind in TABLES:
        converter.register_structure_hook(kind, load)
    return converter.structure(values, whole or Project)


def _of_value(value: Value) -> Any:
    """A message, or a value in one, as JSON. A quantity is saved under the name of what it measures."""
    if isinstance(value, Message):
        values = {name: _of_value(each) for name, each in value.values.items()}
        return {"kind": value.kind, "subject": _of_value(value.subject), "values": values}
    if isinstance(value, tuple):
        return [_of_value(each) for each in value]
    if isinstance(value, float):
        name = next((name for name, kind in QUANTITIES.items() if type(value) is kind), "number")
        return {name: float(value) if np.isfinite(value) else None}
    return {"ordinal": int(value)} if isinstance(value, Ordinal) else value


def _value(saved: Any) -> Value:
    if isinstance(saved, list):
        return tuple(map(_value, saved))
    if not isinstance(saved, dict):
        return saved
    if "kind" in saved:
        values = {name: _value(each) for name, each in saved["values"].items()}
        return Message(saved["kind"], _value(saved["subject"]), **values)
    ((name, number),) = saved.items()
    return Ordinal(number) if name == "ordinal" else QUANTITIES[name](np.nan if number is None else number)


def _message(saved: Any) -> Message:
    message = saved_message(saved) if isinstance(saved, str) else _value(saved)
    if not isinstance(message, Message):
        raise TypeError("a message is missing")
    for worded in (for_interpreter, for_client):
        worded(message)  # one that cannot be worded is refused now, as damage
    return message


@cache
def _types(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)


def _is_array(kind: Any) -> bool:
    return kind is np.ndarray or get_origin(kind) in (np.ndarray, NDArray)


def _element(kind: Any) -> Any:
    element = get_args(kind)[-1]
    return get_args(element)[0] if get_args(element) else element


def _plain(array: NDArray[Any]) -> Any:
    """JSON has no NaN, so it is written as null."""
    return np.where(np.isfinite(array), array, None).tolist() if array.dtype.kind == "f" else array.tolist()  # type: ignore[call-overload]


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # another drive
        return path.as_posix()
