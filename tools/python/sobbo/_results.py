"""What comes back."""

import json
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ._errors import SobboWarning, in_keywords
from ._tables import Date


@dataclass(frozen=True)
class Estimate:
    """A value with its 90% interval, which a model saved in a format before 3 lacks."""

    value: float
    low: float | None
    high: float | None


@dataclass(frozen=True)
class Prediction:
    """At one design. `new_run` is one run's outcome, if the row gave every context column."""

    design: dict[str, Any]
    expected: Estimate
    gradient: dict[str, float]
    new_run: Estimate | None
    others: dict[str, Estimate]
    chance_of_success: float | None = None

    @staticmethod
    def _of(row: Mapping[str, Any]) -> "Prediction":
        return Prediction(
            row["design"],
            Estimate(**row["expected"]),
            row["gradient"],
            Estimate(**row["new_run"]) if "new_run" in row else None,
            {name: Estimate(**mean) for name, mean in row.get("others", {}).items()},
            row.get("chance_of_success"),
        )


@dataclass(frozen=True)
class Suggestion:
    """One run to make. `context` has the columns that were chosen, and a plan has no `expected`."""

    design: dict[str, Any]
    context: dict[str, Any]
    purpose: str
    expected: Estimate | None

    @staticmethod
    def _of(row: Mapping[str, Any]) -> "Suggestion":
        expected = Estimate(**row["expected"]) if "expected" in row else None
        return Suggestion(row["design"], row.get("context", {}), row["purpose"], expected)


def with_dates(row: dict[str, Any]) -> dict[str, Any]:
    """Beside a design, the JSON lists the settings that are dates."""
    if isinstance(row.get("design"), dict) and isinstance(row.get("dates"), dict):
        for settings in row["design"], row.get("context", {}):
            for name in row["dates"].keys() & settings:
                settings[name] = Date(settings[name])
    return row


class Output(Mapping[str, Any]):
    """The keys of the command's JSON. It prints as the command's text."""

    def __init__(self, printed: tuple[str, str]) -> None:
        self._json: dict[str, Any] = json.loads(printed[0], object_hook=with_dates)
        self._text = printed[1].rstrip()

    @property
    def warnings(self) -> list[str]:
        return [in_keywords(warning) for warning in self._json.get("warnings", [])]

    def __getitem__(self, key: str) -> Any:
        return self._json[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._json)

    def __len__(self) -> int:
        return len(self._json)

    def __repr__(self) -> str:
        return self._text


def warn_of(output: Output) -> None:
    """At the line that called the caller."""
    for warning in output.warnings:
        warnings.warn(warning, SobboWarning, stacklevel=3)


class Predictions(Output):
    """What a model expects at some designs."""

    @property
    def rows(self) -> list[Prediction]:
        return [Prediction._of(row) for row in self["predictions"]]
