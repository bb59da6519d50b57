"""Writes a simulated boiler's log: `python3 examples/boiler.py log.csv`.

The damper does nothing, but it was opened step by step while the burner fouled. Less air gives less
NOx, until the flame trips at about 2. Firing follows the load.
"""

import argparse
import datetime
import random
from pathlib import Path

ROWS = 360
START = datetime.datetime(2025, 1, 1, tzinfo=datetime.timezone.utc)


def nox(air: float, firing: float, load: float) -> float:
    """As the boiler stands at the end."""
    return 140 + 2 * air - 0.04 * (firing - 900) + 0.2 * load


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    draw = random.Random(1)
    lines = ["date,damper,air,firing,load,nox"]
    weather = 0.0
    for row in range(ROWS):
        when = START + datetime.timedelta(hours=6 * row)
        damper = 30 + 5 * (row // 60)
        air = round(draw.uniform(1.5, 5), 1)
        load = round(draw.uniform(50, 150))
        firing = round(900 + 2 * load + draw.uniform(-20, 20))
        weather = 0.8 * weather + draw.gauss(0, 0.4)
        fouling = 12 * (row / ROWS - 1)
        measured = f"{nox(air, firing, load) + fouling + weather + draw.gauss(0, 0.5):.1f}"
        outcome = "TRIP" if air < draw.gauss(2, 0.1) else measured
        lines.append(f"{when:%Y-%m-%d %H:%M},{damper},{air},{firing},{load},{outcome}")
    parser.parse_args().file.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
