"""Checks the three simulators' true means against SimOpt's own simulations."""

import argparse
import csv
import statistics
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from mrg32k3a.mrg32k3a import MRG32k3a
from simopt.models.cntnv import CntNV
from simopt.models.mm1queue import MM1Queue
from simopt.models.san import SAN

MOST_ERRORS = 4

# A model, the response that is the outcome, and the cost that is added to it.
Setup = tuple[Any, str, float]


def newsvendor(inputs: list[float]) -> Setup:
    return CntNV({"order_quantity": inputs[0], "purchase_price": inputs[1]}), "profit", 0


def queue(inputs: list[float]) -> Setup:
    model = MM1Queue({"mu": inputs[0], "lambda": inputs[1], "warmup": 50, "people": 200})
    return model, "avg_sojourn_time", 0.1 * inputs[0] ** 2


def network(inputs: list[float]) -> Setup:
    return SAN({"arc_means": tuple(inputs)}), "longest_path_length", sum(1 / x for x in inputs)


TASKS: dict[str, tuple[Callable[[list[float]], Setup], int]] = {
    "newsvendor": (newsvendor, 40_000),
    "mm1": (queue, 1000),
    "activity-network": (network, 8000),
}


def simulate(setup: Setup, runs: int, stream: int) -> tuple[float, float]:
    """The mean outcome and its standard error."""
    model, response, cost = setup
    streams = [MRG32k3a(s_ss_sss_index=[stream, i, 0]) for i in range(model.n_rngs)]
    model.before_replicate(streams)
    outcomes = [float(model.replicate()[0][response]) + cost for _ in range(runs)]
    return statistics.fmean(outcomes), statistics.stdev(outcomes) / runs**0.5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bench", help="the path of sobbo-bench")
    parser.add_argument("--points", type=int, default=10)
    options = parser.parse_args()

    worst = 0.0
    print(f"{'task':18}{'sobbo':>10}{'SimOpt':>10}{'error':>9}{'errors apart':>14}")
    for task, (set_up, runs) in TASKS.items():
        command = [options.bench, "generate", task, "--truth", "--rows", str(options.points)]
        table = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        for stream, row in enumerate(csv.DictReader(table.splitlines())):
            *inputs, _, ours = map(float, row.values())
            theirs, error = simulate(set_up(inputs), runs, stream)
            apart = (ours - theirs) / error
            worst = max(worst, abs(apart))
            print(f"{task:18}{ours:10.4f}{theirs:10.4f}{error:9.4f}{apart:14.1f}")
    if worst > MOST_ERRORS:
        sys.exit(f"a mean is {worst:.1f} standard errors from SimOpt's")


if __name__ == "__main__":
    main()
