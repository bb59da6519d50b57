"""One call's keywords, as the flags and tables that the engine takes."""

import difflib
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from . import _engine
from ._errors import InputError
from ._options import Data, Reading
from ._tables import columns_of, declared_categories, to_table

SIDE_TABLES = ("candidates", "contexts")


def paths_of(data: Data) -> list[str]:
    """Empty if the data is in memory."""
    items = data if isinstance(data, list | tuple) else [data]
    if not all(isinstance(item, str | os.PathLike) for item in items):
        return []
    return [os.fspath(item) for item in items]


def texts_of(keyword: str, value: Any) -> list[str]:
    """One for each time that the flag is given."""
    if keyword == "bound":
        try:
            return [f"{name}={float(low)}..{float(high)}" for name, (low, high) in value.items()]
        except (AttributeError, TypeError, ValueError):
            raise InputError(
                "`bound` maps names to two numbers, such as {'speed': (200, 300)}"
            ) from None
    if isinstance(value, Mapping):
        return [f"{name}={item}" for name, item in value.items()]
    if isinstance(value, os.PathLike):
        return [os.fspath(value)]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [str(item) for item in value]
    return [str(value)]


def check_keywords(options: Mapping[str, Any], kind: type) -> None:
    known = list(kind.__annotations__)
    for keyword in options:
        if keyword not in known:
            near = "".join(
                f"; did you mean '{one}'?" for one in difflib.get_close_matches(keyword, known, 1)
            )
            raise TypeError(f"unexpected keyword '{keyword}'{near}")


class Call:
    def __init__(self, options: Mapping[str, Any], kind: type) -> None:
        """`kind` lists the keywords that are allowed."""
        check_keywords(options, kind)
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
            elif keyword != "columns":
                self.add(keyword, value)

    def add(self, keyword: str, value: Any) -> None:
        flag = "--" + keyword.replace("_", "-")
        if value is True:
            self._flags.append(flag)
            return
        for text in texts_of(keyword, value):
            self._flags += [flag, text]

    def take(self, data: Data, names: Sequence[str] | None) -> None:
        """The table that the call is about."""
        self._operands = self._table("data", data, names)
        unused = sorted(self.options.keys() & Reading.__annotations__)
        if unused and not self.files:
            raise InputError(f"`{unused[0]}` is for reading a file, but the table is in memory")
        if "design" in self.options and not paths_of(data):
            roles = [
                *texts_of("", self.options["design"]),
                *texts_of("", self.options.get("context", [])),
            ]
            self.add(
                "categorical",
                [name for name in declared_categories(columns_of(data, names)) if name in roles],
            )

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
            f"{key}={key}" if f"<{key}>" in self._tables else f"{key}={shown(value)}"
            for key, value in self.options.items()
        ]
        return f"({', '.join([*operands, *items])})"


def shown(value: Any) -> str:
    return repr(os.fspath(value) if isinstance(value, os.PathLike) else value)


def check_output(keyword: str, path: Any, inputs: Iterable[str]) -> None:
    for file in inputs:
        if os.path.exists(file) and os.path.exists(path) and os.path.samefile(file, path):
            raise InputError(f"`{keyword}` would overwrite the input {file}")
