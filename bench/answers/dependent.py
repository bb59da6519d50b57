"""Tables whose rows depend on each other, fitted with the flag that says so and without it."""

import statistics
import tempfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator

from answers.generated import DESIGNS, SHAPES, as_runs, surface
from answers.problem import Array, write_columns
from answers.report import Groups, table
from answers.trial import Command, Job, Scores, ask, roles

DEPENDENT = "dependent"
PER_SEED = 40


@dataclass(frozen=True)
class History:
    """The first setting is the one that goes with the groups or the time."""

    settings: Array
    errors: Array
    flag: str
    occasions: Array


Maker: TypeAlias = Callable[[Generator], History]


def autoregressive(draw: Generator, rows: int, correlation: float) -> Array:
    values = draw.normal(size=rows)
    for row in range(1, rows):
        values[row] = correlation * values[row - 1] + (1 - correlation**2) ** 0.5 * values[row]
    return values


def split_plots(draw: Generator) -> History:
    groups, size = draw.choice([6, 8, 12, 20]), draw.choice([4, 8, 15])
    levels = draw.choice([2, 3, groups])
    group = np.repeat(np.arange(groups), size)
    settings = draw.random((len(group), DESIGNS))
    settings[:, 0] = draw.permutation(np.arange(groups) % levels / (levels - 1))[group]
    errors = draw.choice([0.5, 1, 2]) * draw.normal(size=groups)[group]
    return History(settings, errors, "--group", np.char.add("B", group.astype(str)))


def drift(draw: Generator) -> History:
    """The drift is 0 at the end, which is what the answer is for."""
    rows = draw.choice([60, 120, 300])
    time = np.linspace(0, 1, rows)
    settings = draw.random((rows, DESIGNS))
    moved = time + draw.choice([0.05, 0.15, 0.3]) * draw.normal(size=rows)
    if draw.random() < 0.3:
        moved = np.floor(time * 5.999) + draw.normal(size=6)[(time * 5.999).astype(int)]
    settings[:, 0] = (moved - moved.min()) / np.ptp(moved)
    path = [
        time,
        np.exp(-3 * time),
        np.sin(draw.uniform(2, 9) * time + draw.uniform(0, 6)),
        np.cumsum(draw.normal(size=rows)),
        1.0 * (time > draw.uniform(0.2, 0.8)),
    ][draw.integers(5)]
    errors = draw.choice([-2, -1, -0.5, 0.5, 1, 2]) * (path - path[-1]) / path.std()
    return History(settings, errors, "--time", np.datetime64("2024-01-01") + np.arange(rows))


def log(draw: Generator) -> History:
    """One setting is held for stretches, and one wanders."""
    rows = draw.choice([100, 250, 600])
    settings = draw.random((rows, DESIGNS))
    settings[:, 0] = settings[np.arange(rows) * draw.choice([8, 16, 30]) // rows, 0]
    settings[:, 1] = 1 / (1 + np.exp(-1.7 * autoregressive(draw, rows, 0.9)))
    errors = draw.choice([0.5, 1, 2]) * autoregressive(draw, rows, draw.choice([0.7, 0.9, 0.95]))
    return History(settings, errors, "--time", np.arange(rows) * 8.0)


def randomised(draw: Generator) -> History:
    """One of those with its settings in a random order, and nothing shared."""
    other = [split_plots, drift, log][draw.integers(3)](draw)
    settings = draw.permuted(other.settings, axis=0)
    return History(settings, 0 * other.errors, other.flag, other.occasions)


KINDS: dict[str, Maker] = {
    "split plots": split_plots,
    "drift": drift,
    "autocorrelated logs": log,
    "randomised": randomised,
}


def trial(kind: str, seed: int, sobbo: Command, flags: list[str]) -> Scores:
    """In a quarter of the tables no setting matters, and in a quarter the first one does not."""
    draw = np.random.default_rng([seed, zlib.crc32(kind.encode())])
    history = KINDS[kind](draw)
    rows, contexts = len(history.errors), int(draw.integers(2))
    function, _ = surface(draw.choice(list(SHAPES)), draw, contexts)
    active = np.arange(DESIGNS) >= [DESIGNS, 1, 0, 0][seed % 4]

    def mean(settings: Array, context: Array) -> Array:
        return function(np.where(active, settings, 0.5), context)

    x = draw.random((rows, contexts))
    means = mean(history.settings, x)
    noise = draw.choice([0.3, 0.7]) * draw.normal(size=rows)
    runs = as_runs(history.settings, x, means + history.errors + noise)
    column = "batch" if history.flag == "--group" else "when"
    everywhere = (np.arange(256.0)[:, None] + 0.5) / 256 * np.ones(contexts)
    past = mean(history.settings[:, None], everywhere).mean()

    def score(result: Any) -> dict[str, float]:
        value = mean(np.array(list(result["design"].values())), everywhere).mean()
        gain, expected, true = result["gain"], result["expected"], past - value
        warned = any("--group" in one or "--time" in one for one in result["warnings"])
        return {
            "held": float(expected["low"] <= value <= expected["high"]),
            "gain held": float(gain["low"] <= true <= gain["high"]),
            "false gain": float(gain["low"] > max(true, 0) + 1e-9 and not warned),
            "warned": float(warned),
            "gain": float(true),
        }

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "runs.csv")
        columns = {**runs.designs, **runs.contexts, "outcome": runs.outcomes}
        write_columns(path, {column: history.occasions, **columns})
        words: list[str | Path] = [path, *roles(runs), *flags]
        return {
            "with": score(ask(sobbo, *words, history.flag, column)),
            "without": score(ask(sobbo, *words)),
        }


def jobs(seeds: range) -> Iterator[Job]:
    for kind in KINDS:
        for seed in range(PER_SEED * seeds.start, PER_SEED * seeds.stop):
            yield Job(f"{DEPENDENT}, {kind}", f"{kind}-{seed}", partial(trial, kind, seed))


def tables(groups: Groups) -> Iterator[str]:
    figures = [
        ("with", "held", "interval held"),
        ("with", "gain held", "gain's held"),
        ("with", "gain", "true gain"),
        ("without", "held", "no flag: interval held"),
        ("without", "gain", "true gain"),
        ("without", "warned", "warned"),
        ("without", "false gain", "false gain, unwarned"),
    ]

    def cells(trials: Any) -> list[str]:
        means = [statistics.fmean(one[way][key] for one in trials) for way, key, _ in figures]
        forms = [".2f" if key == "gain" else ".0%" for _, key, _ in figures]
        return list(map(format, means, forms))

    own = {name: trials for name, trials in groups.items() if name.startswith(DEPENDENT)}
    yield from table([heading for *_, heading in figures], cells, own)
