"""The default answer's whole-process time beside the BoTorch script's, and on large tables."""

import argparse
import sys
import tempfile
from pathlib import Path

from scaling import compare, optimize_bowl

BOTH = [(32, 6), (128, 6), (128, 20), (512, 6), (512, 20), (2048, 6)]
TOO_LARGE_FOR_BOTORCH = [(10_000, 6), (10_000, 20), (1_000_000, 20)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder that holds sobbo")
    sobbo = parser.parse_args().programs.resolve() / "sobbo"
    with tempfile.TemporaryDirectory() as folder:
        for rows, inputs in BOTH + TOO_LARGE_FOR_BOTORCH:
            ours = optimize_bowl(sobbo, Path(folder), rows, inputs)
            cases = {"sobbo": [ours]}
            if (rows, inputs) in BOTH:
                cases["BoTorch"] = [[sys.executable, "-B", "-m", "answers.botorch_peer", ours[2]]]
            compare(f"{rows} rows, {inputs} inputs", cases)


if __name__ == "__main__":
    main()
