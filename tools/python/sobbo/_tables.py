"""Frames and arrays as the engine's tables. Neither pandas nor Polars is imported."""

import datetime as dt
import numbers
import re
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from . import _engine
from ._errors import InputError
from ._options import Data

EPOCH = dt.datetime(1970, 1, 1, tzinfo=dt.timezone.utc)
DAY = dt.timedelta(days=1)
HOUR = dt.timedelta(hours=1)
NUMBER = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity)", re.IGNORECASE)

Columns = list[tuple[str, Any]]


class Date(float):
    """Days since 1970 that print as a date."""

    @property
    def datetime(self) -> dt.datetime:
        """In UTC, but without a zone, and to the second."""
        return EPOCH.replace(tzinfo=None) + dt.timedelta(seconds=round(self * 86400))

    def __repr__(self) -> str:
        return str(self.datetime).removesuffix(" 00:00:00")


def is_cell(value: object) -> bool:
    return isinstance(value, str | bytes) or not hasattr(value, "__len__")


def columns_of(data: Data, names: Sequence[str] | None) -> Columns:
    """`names` are for a plain array, whose columns have none."""
    if hasattr(data, "get_columns"):
        return [(column.name, column) for column in data.get_columns()]
    if hasattr(data, "iloc") and data.ndim == 2:
        index = [
            (name, data.index.get_level_values(name))
            for name in data.index.names
            if name is not None and name not in data.columns
        ]
        return [(str(name), column) for name, column in [*index, *data.items()]]
    if hasattr(data, "items"):
        one_row = all(is_cell(column) for _, column in data.items())
        return [(str(name), [column] if one_row else column) for name, column in data.items()]
    if not isinstance(data, np.ndarray | list | tuple):
        raise TypeError(
            f"a {type(data).__name__} is no table: give a frame, a dict, an array or a path"
        )
    array = data if isinstance(data, np.ndarray) else np.array(data, dtype=object)
    if array.dtype.names:
        return [(name, array[name]) for name in array.dtype.names]
    if array.size > 0 and isinstance(array.flat[0], Mapping):
        keys = dict.fromkeys(key for row in array for key in row)
        return [(str(key), [row.get(key) for row in array]) for key in keys]
    if names is None:
        raise InputError(
            "the array's columns have no names: give one frame or dict or, for the past runs, "
            "`columns`"
        )
    if array.ndim != 2 or array.shape[1] != len(names):
        raise InputError(
            f"the array has shape {array.shape}, but needs a column for each of {list(names)}"
        )
    return list(zip(names, array.T, strict=True))


def is_missing(cell: object) -> bool:
    return (
        cell is None
        or type(cell).__name__ in ("NAType", "MaskedConstant")
        or bool(np.all(cell != cell))
    )


def number_of(cell: object) -> float | None:
    """As in a file: a date is days since 1970, in UTC unless it has a zone, and a time is hours."""
    if isinstance(cell, dt.datetime):
        return (cell.replace(tzinfo=cell.tzinfo or EPOCH.tzinfo) - EPOCH) / DAY
    if isinstance(cell, dt.date):
        return (cell - EPOCH.date()) / DAY
    if isinstance(cell, dt.time):
        return (dt.datetime.combine(EPOCH, cell, EPOCH.tzinfo) - EPOCH) / HOUR
    if isinstance(cell, dt.timedelta):
        return cell / HOUR
    if isinstance(cell, np.datetime64 | np.timedelta64):
        return float(doubles_of(np.array([cell]))[0])
    if isinstance(cell, np.floating):
        return float(str(cell))
    if isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool):
        return float(cell)
    return None


def label_of(cell: object) -> str:
    return (cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)).strip()


def doubles_of(array: Any) -> Any:
    """A narrow float becomes the decimal that it prints as, so that 0.1 stays 0.1."""
    if array.dtype.kind == "M":
        return (array - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
    if array.dtype.kind == "m":
        return array / np.timedelta64(1, "h")
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        values, places = np.unique(array, return_inverse=True)
        return values.astype(str).astype(np.float64)[places]
    return np.require(array, np.float64, ["CONTIGUOUS", "ALIGNED"])


def add_column(table: _engine.Table, name: str, column: Any, parse: bool) -> None:
    if isinstance(column, Mapping):
        column = list(column.values())
    if isinstance(column, np.ma.MaskedArray) and column.dtype.kind in "Mm":
        column = column.filled(np.array("NaT", column.dtype))
    plain = not isinstance(column, list | tuple | np.ma.MaskedArray)
    array = np.asarray(column) if plain else np.fromiter(column, dtype=object)
    if array.ndim != 1:
        raise InputError(f"column '{name}' has shape {array.shape}, but must have one dimension")
    timed = array.dtype.kind == "m"
    dates = array.dtype.kind == "M"
    if array.dtype.kind not in "iufMm":
        cells = [None if is_missing(cell) else cell for cell in array.tolist()]
        timed = any(isinstance(cell, dt.time | dt.timedelta | np.timedelta64) for cell in cells)
        dates = any(isinstance(cell, dt.date | np.datetime64 | Date) for cell in cells)
        if all(cell is None or number_of(cell) is not None for cell in cells):
            array = np.array([number_of(cell) for cell in cells], dtype=np.float64)
        else:
            labels = ["" if cell is None else label_of(cell) for cell in cells]
            if not (parse and all(NUMBER.fullmatch(label) for label in labels if label)):
                table.add_labels(name, labels)
                return
            array = np.array([float(label or "nan") for label in labels])
    warnings = [f"the times in '{name}' were read as hours"] if timed else []
    values = doubles_of(array)
    if (infinite := np.isinf(values)).any():
        first = infinite.argmax() + 1
        warnings.append(f"the infinite values in '{name}', from row {first}, count as missing")
        values = np.where(infinite, np.nan, values)
    table.add_numbers(name, values, warnings, dates)


def to_table(columns: Columns, parsed: Collection[str] = ()) -> _engine.Table:
    """In the columns that are `parsed`, text that is all plain numbers becomes numbers."""
    table = _engine.Table()
    for name, column in columns:
        add_column(table, name, column, name in parsed)
    return table


def declared_categories(columns: Columns) -> list[str]:
    kinds = ("category", "Categorical", "Enum")
    return [name for name, column in columns if str(getattr(column, "dtype", "")).startswith(kinds)]
