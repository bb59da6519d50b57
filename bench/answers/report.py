"""The benchmark's tables, in Markdown."""

import statistics
from collections.abc import Iterator, Sequence

from answers.generated import PURE_NOISE
from answers.paper import LARGE
from answers.rivals import RIVALS
from answers.trial import OURS, UNBOUNDED, Scores


def mean(trials: Sequence[Scores], method: str, figure: str = "regret") -> float:
    return statistics.fmean(trial[method][figure] for trial in trials)


def regrets(trials: Sequence[Scores]) -> list[str]:
    """Ends with sobbo's regret less the best peer's, and the standard error of that difference."""
    best = min(RIVALS, key=lambda rival: mean(trials, rival))
    gaps = [trial[OURS]["regret"] - trial[best]["regret"] for trial in trials]
    error = statistics.stdev(gaps) / len(gaps) ** 0.5
    cells = [f"{mean(trials, method):.3f}" for method in (OURS, UNBOUNDED, *RIVALS)]
    return [*cells, f"{statistics.fmean(gaps):+.3f} ± {error:.3f}"]


def honesty(trials: Sequence[Scores]) -> list[str]:
    figures = [(OURS, "held"), (UNBOUNDED, "held"), (OURS, "warned")]
    return [f"{mean(trials, method, figure):.0%}" for method, figure in figures]


def line(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"


def tables(groups: dict[str, list[Scores]]) -> Iterator[str]:
    judged = {name: trials for name, trials in groups.items() if name != PURE_NOISE}
    totals = {
        "all": [trial for trials in judged.values() for trial in trials],
        "all but the large": [
            t for name, trials in judged.items() if name != LARGE for t in trials
        ],
    }
    layouts = [
        ([OURS, UNBOUNDED, *RIVALS, "less the best peer"], regrets, judged | totals),
        (["interval held", "with no bounds", "warned of no signal"], honesty, groups | totals),
    ]
    for headings, cells, rows in layouts:
        yield line(["Group", "Data sets", *headings])
        yield "|---" * (2 + len(headings)) + "|"
        for name, trials in rows.items():
            if len(trials) > 1:
                yield line([name, str(len(trials)), *cells(trials)])
        yield ""
