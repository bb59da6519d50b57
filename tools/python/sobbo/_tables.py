"""Frames and arrays as the engine's tables. Neither pandas nor Polars is imported."""

import datetime
import numbers
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from . import _engine
from ._errors import InputError
from ._options import Data

EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)
DAY = datetime.timedelta(days=1)


def columns_of(data: Data, names: Sequence[str] | None) -> list[tuple[str, Any]]:
    """`names` are for a plain array, whose columns have none."""
    if hasattr(data, "get_columns"):
        return [(column.name, column) for column in data.get_columns()]
    if isinstance(data, Mapping) or hasattr(data, "iloc") and data.ndim == 2:
        return [(str(name), column) for name, column in data.items()]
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
        raise InputError("name the array's columns with `columns`")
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
    """Times are days, as in a file: since 1970 for a date, and in UTC unless it has a zone."""
    if isinstance(cell, datetime.datetime):
        return (cell.replace(tzinfo=cell.tzinfo or EPOCH.tzinfo) - EPOCH) / DAY
    if isinstance(cell, datetime.date):
        return (cell - EPOCH.date()) / DAY
    if isinstance(cell, datetime.timedelta):
        return cell / DAY
    if isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool):
        return float(cell)
    return None


def label_of(cell: object) -> str:
    return (cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)).strip()


def add_column(table: _engine.Table, name: str, column: Any) -> None:
    plain = not isinstance(column, list | tuple | np.ma.MaskedArray)
    array = np.asarray(column) if plain else np.fromiter(column, dtype=object)
    if array.ndim != 1:
        raise InputError(f"column '{name}' has shape {array.shape}, but must have one dimension")
    if array.dtype.kind in "Mm":
        since = array - np.datetime64("1970-01-01") if array.dtype.kind == "M" else array
        array = since / np.timedelta64(1, "D")
    if array.dtype.kind in "iuf":
        table.add_numbers(name, np.ascontiguousarray(array, dtype=np.float64))
        return
    cells = [None if is_missing(cell) else cell for cell in array.tolist()]
    if all(cell is None or number_of(cell) is not None for cell in cells):
        table.add_numbers(name, np.array([number_of(cell) for cell in cells], dtype=np.float64))
    else:
        table.add_labels(name, ["" if cell is None else label_of(cell) for cell in cells])


def to_table(columns: list[tuple[str, Any]]) -> _engine.Table:
    table = _engine.Table()
    for name, column in columns:
        add_column(table, name, column)
    return table


def declared_categories(columns: list[tuple[str, Any]]) -> list[str]:
    kinds = ("category", "Categorical", "Enum")
    return [name for name, column in columns if str(getattr(column, "dtype", "")).startswith(kinds)]
