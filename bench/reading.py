"""Times `sobbo inspect` beside pandas on generated tables, and prints Markdown.

Usage: python bench/reading.py BIN_FOLDER
"""

import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import pandas as pd

BLOCK = 100_000
REPEATS = 3


def block_of_rows() -> str:
    draw = random.Random(0)
    return "".join(
        f"{draw.uniform(100, 400):.2f},{draw.random():.5f},{draw.choice(['steel', 'carbide'])},"
        f"{draw.random():.4f},{draw.uniform(20, 80):.1f},{draw.gauss(2, 1):.6f}\n"
        for _ in range(BLOCK)
    )


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def measure(sobbo: Path, path: Path, german: bool) -> tuple[float, float]:
    def ours() -> None:
        subprocess.run([sobbo, "inspect", path], check=True, stdout=subprocess.DEVNULL)

    def peer() -> None:
        pd.read_csv(path, sep=";" if german else ",", decimal="," if german else ".")

    own, peers = zip(*[(seconds(ours), seconds(peer)) for _ in range(REPEATS)], strict=True)
    return statistics.median(own), statistics.median(peers)


def main() -> None:
    sobbo = Path(sys.argv[1]) / "sobbo"
    header, rows = "speed,feed,tool,wear,humidity,roughness\n", block_of_rows()
    print("| Table | Rows | MB | sobbo, MB/s | pandas, MB/s | Ratio |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "runs.csv"
        for german, blocks in [(False, 1), (False, 10), (False, 100), (True, 10)]:
            marks = str.maketrans(",.", ";," if german else ",.")
            path.write_text(header.translate(marks) + rows.translate(marks) * blocks)
            size = path.stat().st_size / 1e6
            own, peer = measure(sobbo, path, german)
            print(
                f"| {'Decimal commas' if german else 'Plain'} | {blocks * BLOCK:,} | {size:.0f} "
                f"| {size / own:.0f} | {size / peer:.0f} | {peer / own:.2f} |"
            )


if __name__ == "__main__":
    main()
