"""One call's keywords, as the flags and tables that the engine takes."""

import datetime
import difflib
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, get_args, get_origin

import numpy as np

from . import _engine
from ._errors import InputError
from ._options import Batching, Data, Path, Reading, Suggesting
from ._tables import Date, columns_of, declared_categories, number_of, to_table

KINDS = Suggesting.__annotations__
SIDE_TABLES = [key for key, kind in KINDS.items() if kind is Data]
OUTPUTS = ["report", *(key for key, kind in KINDS.items() if kind == Path | None)]
MAPPINGS = [
    key for key, kind in KINDS.items() if Mapping in [get_origin(one) for one in get_args(kind)]
]
SWITCHES = [key for key, kind in KINDS.items() if kind is bool]
# Each with an example.
LISTS = {"levels": {"ligand": ["L1", "L2"]}, "replicates": {"y": ["y1", "y2"]}}
# Names from C++ and the JSON, whose nearest keyword would mislead.
SYNONYMS = {"constraints": "subject_to", "fixed": "fix"}


def path_text(path: Path) -> str:
    return os.path.expanduser(path)


def paths_of(data: Data) -> list[str]:
    """Empty if the data is in memory."""
    items = data if isinstance(data, list | tuple) else [data]
    if not all(isinstance(item, str | os.PathLike) for item in items):
        return []
    return [path_text(item) for item in items]


def end(value: float | None) -> str:
    return "" if value is None or math.isinf(value) else str(float(value))


def text_of(value: object) -> str:
    """A date is its count of days, as in a table."""
    days = number_of(value) if isinstance(value, Date | datetime.date | np.datetime64) else None
    return str(value if days is None else days)


def listed(keyword: str, labels: Any) -> str:
    """Each in quotes, since it may hold a comma."""
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise InputError(f"`{keyword}` maps names to lists, such as {LISTS[keyword]}")
    return ",".join('"' + text_of(label).replace('"', '""') + '"' for label in labels)


def texts_of(keyword: str, value: Any) -> list[str]:
    """One for each time that the flag is given."""
    if keyword == "bound":
        try:
            return [
                f"{name}={float(text_of(low))}..{float(text_of(high))}"
                for name, (low, high) in value.items()
            ]
        except (AttributeError, TypeError, ValueError):
            raise InputError(
                "`bound` maps names to two numbers, such as {'speed': (200, 300)}; "
                "for one side, use `subject_to`"
            ) from None
    if keyword == "range":
        try:
            return [f"{name}={end(low)}..{end(high)}" for name, (low, high) in value.items()]
        except (AttributeError, TypeError, ValueError):
            raise InputError(
                "`range` maps outcomes to two ends, such as {'yield': (0, 100), 'cost': (0, None)}"
            ) from None
    if keyword in LISTS and isinstance(value, Mapping):
        return [f"{name}={listed(keyword, labels)}" for name, labels in value.items()]
    if keyword == "choose" and len(value) == 0:
        return ["none"]
    if keyword in OUTPUTS:
        return [path_text(value)]
    if hasattr(value, "items") and keyword in MAPPINGS:
        return [f"{name}={text_of(item)}" for name, item in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [str(item) for item in value]
    return [str(value)]


def check_keyword(keyword: str, value: Any, known: list[str]) -> None:
    if keyword not in known:
        if keyword in Batching.__annotations__:
            raise TypeError(f"`{keyword}` is a keyword of `suggest` only")
        if keyword in KINDS:
            raise TypeError(f"`{keyword}` is a keyword of sobbo.fit and sobbo.optimize only")
        near = difflib.get_close_matches(SYNONYMS.get(keyword, keyword), known, 1, 0.7)
        hint = "".join(f"; did you mean '{one}'?" for one in near)
        raise TypeError(f"unexpected keyword '{keyword}'{hint}")
    if keyword in SWITCHES and not isinstance(value, bool | None):
        raise TypeError(f"`{keyword}` is True or False, not {value!r}")
    if keyword not in SWITCHES and isinstance(value, bool):
        raise TypeError(f"`{keyword}` takes a value, not {value}")
    if keyword in ("minimize", "maximize") and len(texts_of(keyword, value)) != 1:
        raise InputError(f"`{keyword}` names one column; for several, see `desire` and `trade_off`")
    if keyword == "steps" and isinstance(value, Mapping):
        raise TypeError("`steps` counts steps of training; for a setting's step size, use `step`")


class Call:
    def __init__(self, options: Mapping[str, Any], kind: type) -> None:
        """`kind` lists the keywords that are allowed."""
        for keyword, value in options.items():
            check_keyword(keyword, value, list(kind.__annotations__))
        self.options = {
            key: value for key, value in options.items() if value is not None and value is not False
        }
        self.progress: Callable[[str, int, int], object] | None = self.options.pop("progress", None)
        self.files: list[str] = []  # that were read, and so may not be written
        self._flags: list[str] = []
        self._operands: list[str] = []
        self._tables: dict[str, _engine.Table] = {}
        for keyword, value in self.options.items():
            if keyword in SIDE_TABLES:
                self.add(keyword, self._table(keyword, value, None))
            elif keyword == "descriptors" and isinstance(value, Mapping):
                for k, (name, data) in enumerate(value.items()):
                    files = self._table(f"descriptors {k}", data, None)
                    self.add(keyword, [f"{name}={file}" for file in files])
            elif keyword != "columns":
                self.add(keyword, value)

    def add(self, keyword: str, value: Any) -> None:
        flag = "--" + keyword.replace("_", "-")
        if value is True:
            self._flags.append(flag)
            return
        for text in texts_of(keyword, value):
            self._flags += [flag, text]

    def take_runs(self, data: Data) -> None:
        names = self.options.get("columns")
        if names is not None and (paths_of(data) or hasattr(data, "columns")):
            raise InputError("`columns` names those of an array, but this table has its own names")
        if paths_of(data):
            self.take(data, names)
            return
        columns = columns_of(data, names)
        declared = declared_categories(columns)
        labels = {*declared, *self._names("categorical"), *self.options.get("descriptors", ())}
        parsed = {name for name, _ in columns} - labels
        self._tables["<data>"] = to_table(columns, parsed)
        self._set_operands(["<data>"])
        roles = self._names("design") + self._names("context")
        self.add("categorical", [name for name in declared if name in roles])

    def take(self, data: Data, names: Sequence[str] | None) -> None:
        """A table whose columns' kinds are for the engine to settle."""
        self._set_operands(self._table("data", data, names))

    def _names(self, keyword: str) -> list[str]:
        """Each entry both whole and split at its commas, as the command may take it."""
        entries = texts_of(keyword, self.options.get(keyword, []))
        return entries + [name.strip() for entry in entries for name in entry.split(",")]

    def _set_operands(self, operands: list[str]) -> None:
        self._operands = operands
        unused = sorted(self.options.keys() & Reading.__annotations__)
        if unused and not self.files:
            raise InputError(f"`{unused[0]}` is for reading a file, but the table is in memory")

    def _table(self, role: str, data: Data, names: Sequence[str] | None) -> list[str]:
        if paths := paths_of(data):
            self.files += [os.path.abspath(path) for path in paths]
            return [os.path.join(".", path) if path.startswith("-") else path for path in paths]
        self._tables[f"<{role}>"] = to_table(columns_of(data, names))
        return [f"<{role}>"]

    def arguments(self, *command: str) -> _engine.Arguments:
        words = [*command, *self._operands, *self._flags]
        return _engine.Arguments([os.fsencode(word) for word in words], self._tables)

    def source(self, *operands: str) -> str:
        """The call's brackets and what is between them. A table in memory goes by its role."""
        items = [
            f"{key}={key}"
            if any(role.startswith((f"<{key}>", f"<{key} ")) for role in self._tables)
            else f"{key}={shown(value)}"
            for key, value in self.options.items()
        ]
        return f"({', '.join([*operands, *items])})"


def shown(value: Any) -> str:
    return repr(os.fspath(value) if isinstance(value, os.PathLike) else value)


def check_output(keyword: str, path: Path, inputs: Iterable[str]) -> None:
    path = path_text(path)
    for file in inputs:
        if os.path.exists(file) and os.path.exists(path) and os.path.samefile(file, path):
            raise InputError(f"`{keyword}` would overwrite the input {file}")
