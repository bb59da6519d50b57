"""The paper's tasks, which sobbo-bench draws and judges."""

import json
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from answers.problem import Case, Design, Runs, Truth, read_columns

LARGE = "large tasks"


def output(*command: str | Path, given: str = "") -> str:
    return subprocess.run(
        command, input=given, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def make(bench: Path, task: str, noise: str, seed: int, maximize: bool) -> tuple[Runs, Truth]:
    instance = (task, "--seed", str(seed))
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "runs.csv")
        output(bench, "generate", *instance, "--noise", noise, "--out", table)
        columns = read_columns(table)
    facts = json.loads(output(bench, "judge", *instance))
    designs = {name: column for name, column in columns.items() if name.startswith("design")}
    contexts = {name: column for name, column in columns.items() if name.startswith("context")}

    def value(design: Design) -> float:
        numbers = " ".join(str(design[name]) for name in designs)
        return float(json.loads(output(bench, "judge", *instance, given=numbers))["values"][0])

    bounds = dict.fromkeys(designs, (facts["low"], facts["high"]))
    runs = Runs(designs, contexts, columns["outcome"], bounds, maximize)
    return runs, Truth(value, facts["best"], facts["random"])


def cases(bench: Path, seeds: range) -> Iterator[Case]:
    """A task of thousands of rows gets a quarter of the seeds."""
    for line in output(bench, "tasks").splitlines()[1:]:
        task, rows, _, _, goal, own_noise = line.split(maxsplit=5)
        large = int(rows) > 1000
        for noise in ["paper"] if own_noise == "its own" else ["paper", "var-2"]:
            group = "paper's noise" if noise == "paper" else "ratio 2"
            group += ", shifted" if task.endswith("-shifted") else ", plain"
            for seed in seeds[::4] if large else seeds:
                maker = partial(make, bench, task, noise, seed, goal == "maximize")
                yield Case(LARGE if large else group, f"{task}-{noise}", seed, maker)
