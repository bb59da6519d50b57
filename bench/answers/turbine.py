"""A gas turbine's hourly log, with a knob that does nothing, and forecasts of the next month."""

import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from answers.problem import read_columns, write_columns
from answers.report import Groups, table
from answers.trial import Command, Job, Scores, ask

TURBINE = "turbine"
KNOB, FORECAST = f"{TURBINE}, knob", f"{TURBINE}, next month"
WEEK, MONTH = 168, 720
WAYS = {"--time": ["--time", "hour"], "no flag": []}


def knob(path: Path, outcome: str, seed: int, sobbo: Command, flags: list[str]) -> Scores:
    columns = read_columns(path)
    hours = np.arange(len(columns["NOX"]))
    values = np.random.default_rng(seed).uniform(0, 10, len(hours)).round(1)
    roles = ["--design", "knob", "--context", "AT,AP,AH,TEY", "--minimize", outcome, *flags]
    with tempfile.TemporaryDirectory() as folder:
        runs = Path(folder, "runs.csv")
        write_columns(runs, {"hour": 1.0 * hours, "knob": values[hours // (2 * WEEK)], **columns})
        results = {way: ask(sobbo, runs, *roles, *more) for way, more in WAYS.items()}
    return {
        way: {"significant gain": one["gain"]["low"] > 0, "in doubt": "gain_in_doubt" in one}
        for way, one in results.items()
    }


def forecast(path: Path, months: int, sobbo: Command, flags: list[str]) -> Scores:
    columns = read_columns(path)
    columns["hour"] = 1.0 * np.arange(len(columns["NOX"]))
    roles = ["--design", "TIT,TAT", "--context", "AT,AP,AH,TEY", "--minimize", "NOX", *flags]
    end = months * MONTH
    later = {name: column[end : end + MONTH] for name, column in columns.items()}
    scores = {}
    with tempfile.TemporaryDirectory() as folder:
        runs, rest, model = (Path(folder, name) for name in ["runs.csv", "rest.csv", "model"])
        write_columns(runs, {name: column[:end] for name, column in columns.items()})
        write_columns(rest, later)
        for way, more in WAYS.items():
            claimed = ask(sobbo, runs, *roles, *more, "--save", model)["held_out_error"]
            command: list[str | Path] = [*sobbo, "predict", model, rest, "--json"]
            printed = subprocess.run(command, capture_output=True, check=True).stdout
            found = [row["new_run"] for row in json.loads(printed)["predictions"]]
            value, low, high = (np.array([run[key] for run in found]) for key in found[0])
            scores[way] = {
                "held": float(np.mean((low <= later["NOX"]) & (later["NOX"] <= high))),
                "width": float(np.median(high - low)),
                "claimed error": claimed,
                "error": float(np.sqrt(np.mean((value - later["NOX"]) ** 2))),
            }
    return scores


def jobs(folder: Path, seeds: range) -> Iterator[Job]:
    path = folder / "turbine-2011.csv"
    if not path.exists():
        print(f"skipped: there is no {path}", file=sys.stderr)
        return
    for outcome in ["NOX", "CO"]:
        for seed in range(4 * seeds.start, 4 * seeds.stop):
            own = partial(knob, path, outcome, seed)
            yield Job(f"{KNOB} on {outcome}", f"turbine-{outcome}-{seed}", own)
    for months in range(2, 10):
        yield Job(FORECAST, f"turbine-month-{months}", partial(forecast, path, months))


def tables(groups: Groups) -> Iterator[str]:
    for kind in [KNOB, FORECAST]:
        own = {name: trials for name, trials in groups.items() if name.startswith(kind) and trials}
        if own:
            first = next(iter(own.values()))[0]
            keys = [(way, key) for way, scores in first.items() for key in scores]
            yield from table([f"{way}: {key}" for way, key in keys], partial(means, keys), own)


def means(keys: list[tuple[str, str]], trials: Any) -> list[str]:
    return [f"{statistics.fmean(one[way][key] for one in trials):.2f}" for way, key in keys]
