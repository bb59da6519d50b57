"""Writes a table of simulated paint batches: `python3 examples/paint.py batches.csv`.

The four parts sum to 100. On average over humidity the glossiest paint is 50 resin, 18 pigment,
29 solvent and 3 additive, with a gloss of 88.7 at a cost of 4.25.
"""

import argparse
import random
from pathlib import Path

ROWS = 150


def gloss(resin: float, pigment: float, additive: float, humidity: float) -> float:
    """Damp air calls for more additive."""
    misses = ((resin - 50) / 5) ** 2 + ((pigment - 18) / 3) ** 2 + (additive - humidity / 20) ** 2
    return 89 - misses


def cost(resin: float, pigment: float, solvent: float, additive: float) -> float:
    return (5 * resin + 4 * pigment + 1.5 * solvent + 20 * additive) / 100


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    draw = random.Random(1)
    lines = ["resin,pigment,solvent,additive,humidity,gloss,cost"]
    for _ in range(ROWS):
        resin, pigment, additive = (
            round(draw.uniform(*ends), 1) for ends in ((30, 58), (10, 28), (0.5, 5))
        )
        parts = (resin, pigment, round(100 - resin - pigment - additive, 1), additive)
        humidity = round(draw.uniform(40, 80))
        outcomes = (
            round(gloss(resin, pigment, additive, humidity) + draw.gauss(0, 0.8), 1),
            round(cost(*parts) + draw.gauss(0, 0.1), 2),
        )
        lines.append(",".join(map(str, (*parts, humidity, *outcomes))))
    parser.parse_args().file.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
