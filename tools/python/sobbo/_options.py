"""The keywords. Each is a flag of the command, with underscores for hyphens: see docs/cli.md.

`./dev format` writes this file from the flags, so change those and not this.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]
Names: TypeAlias = str | Sequence[str]
# A pandas or Polars frame, a dict of columns, a NumPy array, a path or a list of paths.
Data: TypeAlias = Any


class Reading(TypedDict, total=False):
    sheet: str | int | None
    encoding: str | None
    separator: str | None
    header_line: int | None
    no_header: bool
    last_line: int | None
    decimal: Literal["point", "comma"] | None
    dates: Literal["day-first", "month-first"] | None
    letter_case: Literal["keep", "ignore"] | None
    missing: str | float | Sequence[str | float] | None


class Running(Reading, total=False):
    threads: int | None
    device: Literal["auto", "cpu", "cuda"] | None
    route: Literal["auto", "fp32", "tensor", "cublas"] | None
    progress: Callable[[str, int, int], object] | None


class Searching(Running, total=False):
    bound: Mapping[str, tuple[float, float]] | None
    step: Mapping[str, float | str] | None
    fix: Mapping[str, float | str] | None
    only_seen: Names | None
    candidates: Data
    subject_to: Names | None
    chance: float | None
    target: Mapping[str, float] | float | None
    desire: Mapping[str, str] | Names | None
    tolerance: Mapping[str, float] | None
    risk: str | None
    contexts: Data
    weights: str | None
    alternatives: int | None
    current: Mapping[str, float | str] | None
    trade_off: str | None
    adapt_to: Names | None
    starts: int | None
    start: Literal["both", "random", "greedy"] | None
    caution: float | None
    reset: bool


class Roles(Reading, total=False):
    design: Names | None
    context: Names | None
    minimize: str | None
    maximize: str | None
    categorical: Names | None
    replicates: Mapping[str, Sequence[str]] | None
    columns: Sequence[str] | None


class Fitting(Roles, Searching, total=False):
    save: Path | None
    checkpoint: Path | None
    other_outcomes: Names | None
    scale: Mapping[str, Literal["linear", "log"]] | None
    range: Mapping[str, tuple[float | None, float | None]] | None
    standard_error: str | None
    group: str | None
    time: str | None
    failed: str | float | Sequence[str | float] | None
    descriptors: Mapping[str, Data] | None
    keep_missing: bool
    method: Literal["auto", "dgi", "etd", "gp"] | None
    keep_outliers: bool
    preset: Literal["standard", "paper"] | None
    seed: int | None
    steps: int | None
    width: int | None
    depth: int | None
    activation: Literal["silu", "relu"] | None
    batch: int | None
    learning_rate: float | None
    variant: Literal["full", "naive", "path1", "path64", "path1/bal"] | None
    pairs: int | None
    paths: int | None
    degree: int | None
    spread: float | None
    quadrature: Literal["gauss", "left-sum"] | None
    nodes: int | None
    ranking: Literal["fast", "exact"] | None
    balance: float | None
    balance_pairs: int | None


class Batching(TypedDict, total=False):
    count: int | None
    out: Path | None
    pending: Data
    levels: Mapping[str, Sequence[float | str]] | None
    choose: Names | None


class Planning(Searching, Batching, total=False):
    pass


class Suggesting(Fitting, Batching, total=False):
    pass
