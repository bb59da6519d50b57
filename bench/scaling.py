"""How sobbo's time and memory grow with the work, and how it shares cores. Linux only."""

import argparse
import os
import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

Command = Sequence[str | Path]
ROUNDS = 3


def run_together(commands: list[Command]) -> tuple[float, float]:
    """The seconds until all have ended, and the first one's peak MB."""
    with tempfile.NamedTemporaryFile("r") as report:
        # A child of Python would count Python's memory as its own.
        measured = ["/usr/bin/time", "-f", "%M", "-o", report.name, *commands[0]]
        start = time.perf_counter()
        runs = [
            subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
            for command in [measured, *commands[1:]]
        ]
        for run in runs:
            _, errors = run.communicate()
            if run.returncode != 0:
                raise RuntimeError(errors)
        return time.perf_counter() - start, int(report.read()) * 1024 / 1e6


def compare(title: str, cases: dict[str, list[Command]]) -> None:
    """Prints each case beside the first."""
    rounds = [{name: run_together(case) for name, case in cases.items()} for _ in range(ROUNDS)]
    seconds = {name: statistics.median(each[name][0] for each in rounds) for name in cases}
    print(f"\n{title}")
    for name, value in seconds.items():
        ratio = value / next(iter(seconds.values()))
        print(f"  {name:<28}{value:8.2f} s{ratio:8.2f}x{rounds[0][name][1]:8.1f} MB", flush=True)


def optimize_bowl(program: Path, folder: Path, rows: int, inputs: int) -> Command:
    """Writes a noisy bowl, and returns the command that optimises it."""
    draws = random.Random(0)
    half = inputs // 2
    names = [f"{role}{i + 1}" for role in ("design", "context") for i in range(half)]
    path = folder / f"{rows}x{inputs}.csv"
    with path.open("w") as file:
        print(*names, "outcome", sep=",", file=file)
        for _ in range(rows):
            z = [round(draws.uniform(-1, 1), 4) for _ in names]
            bowl = sum((z[i] - 0.3 - 0.4 * z[half + i]) ** 2 for i in range(half))
            print(*z, round(draws.gauss(bowl, 0.5), 4), sep=",", file=file)
    roles = ["--design", ",".join(names[:half]), "--context", ",".join(names[half:])]
    return [program, "optimize", path, *roles, "--minimize", "outcome", "--device", "cpu"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder that holds sobbo and sobbo-bench")
    programs = parser.parse_args().programs.resolve()
    print(f"{len(os.sched_getaffinity(0))} cores, whole processes, medians of {ROUNDS}")

    job: Command = [programs / "sobbo-bench", "paper-job", "--device", "cpu"]
    compare(
        "The paper job, 20 steps",
        {f"{n} paths": [[*job, "--steps", "20", "--paths", str(n)]] for n in [64, 640, 4096]},
    )
    with tempfile.TemporaryDirectory() as folder:
        tables = {
            f"{rows} rows, {inputs} inputs": optimize_bowl(
                programs / "sobbo", Path(folder), rows, inputs
            )
            for rows, inputs in [(128, 6), (1280, 6), (12_800, 6), (128, 60), (1280, 60)]
        }
        paper = ["--preset", "paper", "--steps", "100"]
        compare(
            "The paper preset, 100 steps",
            {name: [[*command, *paper]] for name, command in tables.items()},
        )
        small = tables["128 rows, 6 inputs"]
        for title, command in [
            ("The defaults", small),
            ("The paper job, 100 steps", [*job, "--steps", "100"]),
        ]:
            compare(
                f"{title}, sharing the cores",
                {
                    "alone": [command],
                    "two at once": [command] * 2,
                    "one thread": [[*command, "--threads", "1"]],
                },
            )


if __name__ == "__main__":
    main()
