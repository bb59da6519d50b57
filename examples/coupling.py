"""Writes a simulated screen of a coupling reaction: `python3 examples/coupling.py screen.csv`.

On average over the substrates the best conditions are XPhos and K3PO4 at 80 degrees, with a yield
of 75. The chloride does best at 100 degrees, and the pyridyl with SPhos.
"""

import argparse
import itertools
import random
from pathlib import Path

SHARE_RUN = 0.7
LIGAND_LOSS = {"XPhos": 0, "SPhos": 8, "dppf": 20, "PPh3": 30}
BASE_LOSS = {"K3PO4": 0, "Cs2CO3": 6, "Et3N": 18}
# Each substrate's best yield and temperature.
SUBSTRATES = {"iodide": (92, 60), "bromide": (88, 80), "chloride": (70, 100), "pyridyl": (82, 80)}


def reaction_yield(ligand: str, base: str, temperature: int, substrate: str) -> float:
    best, best_temperature = SUBSTRATES[substrate]
    poisoned = 20 if (substrate, ligand) == ("pyridyl", "XPhos") else 0
    heat = 6 * min(abs(temperature - best_temperature) / 20, 2) ** 2
    return best - LIGAND_LOSS[ligand] - BASE_LOSS[base] - poisoned - heat


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    draw = random.Random(1)
    lines = ["ligand,base,temperature,substrate,yield"]
    for run in itertools.product(LIGAND_LOSS, BASE_LOSS, (40, 60, 80, 100), SUBSTRATES):
        if draw.random() < SHARE_RUN:
            outcome = round(max(0, reaction_yield(*run) + draw.gauss(0, 2)), 1)
            lines.append(",".join(map(str, (*run, outcome))))
    parser.parse_args().file.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
