"""Published experiments, each judged by the whole table's means. They live in ../shared/data."""

import csv
import math
import statistics
import sys
import unittest
from collections import defaultdict

from harness import DATA, CommandTest

SKIPPED = 77


class RealTables(CommandTest):
    def check_turning(self, method):
        answer = self.json(
            "optimize",
            DATA / "turning.csv",
            "--design",
            "Vc,f,d",
            "--context",
            "VB,P",
            "--minimize",
            "Ra",
            "--method",
            method,
        )
        runs = defaultdict(list)
        with open(DATA / "turning.csv", encoding="utf-8") as file:
            for row in csv.DictReader(file):
                runs[tuple(float(row[name]) for name in answer["design"])].append(float(row["Ra"]))
        ranges = [max(column) - min(column) for column in zip(*runs, strict=True)]

        def scaled(design):
            return [value / extent for value, extent in zip(design, ranges, strict=True)]

        found = scaled(answer["design"].values())
        nearest = min(runs, key=lambda design: math.dist(scaled(design), found))
        self.assertEqual(nearest, min(runs, key=lambda design: statistics.mean(runs[design])))

    def test_turning_with_the_default(self):
        self.check_turning("auto")

    def test_turning_with_dgi(self):
        self.check_turning("dgi")

    def test_turning_with_etd(self):
        self.check_turning("etd")

    def test_amination_leaves_out_its_controls_and_finds_the_best_pair(self):
        answer = self.json(
            "optimize",
            DATA / "amination.csv",
            "--design",
            "base,ligand",
            "--context",
            "aryl_halide,additive",
            "--maximize",
            "yield",
            "--method",
            "etd",
            "--steps",
            "2000",
        )
        self.assertEqual(answer["design"], {"base": "MTBD", "ligand": "t-BuXPhos"})
        self.assertEqual(answer["rows"], {"read": 4599, "used": 4599 - 467})
        self.assertAlmostEqual(answer["expected"]["value"], 50.98, delta=1)

    def test_deoxyfluorination_finds_the_best_pair(self):
        roles = ["--design", "base_name,fluoride_name", "--context", "substrate_name"]
        answer = self.json(
            "optimize", DATA / "deoxyfluorination.csv", *roles, "--maximize", "yield"
        )
        self.assertEqual(answer["design"], {"base_name": "BTPP", "fluoride_name": "PBSF"})


if __name__ == "__main__":
    if not DATA.is_dir():
        print("skipped: the published tables are not in ../shared/data")
        sys.exit(SKIPPED)
    unittest.main()
