"""Writes a table of simulated lathe runs: `python3 examples/lathe.py runs.csv`.

On average over wear and humidity the best design is speed 280, feed 0.12 and the carbide tool,
with a roughness of 1.22.
"""

import argparse
import random
from pathlib import Path

ROWS = 400
NOISE = 0.1
TOOL_COST = {"steel": 0.4, "carbide": 0.0, "ceramic": 0.2}


def roughness(speed: float, feed: float, tool: str, wear: float, humidity: float) -> float:
    """A worn tool does best at a lower speed, and damp air at a lower feed."""
    best_speed = 320 - 80 * wear
    best_feed = 0.14 - 0.0004 * humidity
    misses = ((speed - best_speed) / 120) ** 2 + ((feed - best_feed) / 0.1) ** 2
    return 1.03 + misses + TOOL_COST[tool] + 0.3 * wear


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    draw = random.Random(1)
    lines = ["speed,feed,tool,wear,humidity,roughness"]
    for _ in range(ROWS):
        run = (
            round(draw.uniform(120, 360)),
            round(draw.uniform(0.05, 0.25), 3),
            draw.choice(list(TOOL_COST)),
            round(draw.random(), 2),
            round(draw.uniform(30, 70)),
        )
        outcome = round(roughness(*run) + draw.gauss(0, NOISE), 3)
        lines.append(",".join(map(str, (*run, outcome))))
    parser.parse_args().file.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
