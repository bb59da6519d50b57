"""Runs the commands of docs/guide.md as they stand, and judges them by the examples' formulas."""

import itertools
import math
import re
import runpy
import shlex
import shutil
import subprocess
import unittest
from decimal import Decimal

from harness import ROOT, CommandTest


class Guide(CommandTest):
    def answers(self, heading):
        shutil.copytree(ROOT / "examples", self.folder / "examples")
        guide = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8")
        section = guide.split(f"## {heading}\n")[1].split("\n## ")[0].replace("\\\n", "")
        answers = []
        for line in "".join(re.findall(r"```sh\n(.*?)```", section, re.DOTALL)).splitlines():
            if line.startswith("sobbo "):
                answers.append(self.json(*shlex.split(line)[1:]))
            else:
                subprocess.run(["sh", "-c", line], cwd=self.folder, check=True)
        return answers

    def test_the_process(self):
        best, compared, risky, new_tool, worn, target = self.answers("A process")
        self.assertEqual(best["design"], {"speed": 275, "feed": 0.12, "tool": "carbide"})
        (lever,) = [one for one in best["effects"] if list(one["changes"]) == ["speed", "wear"]]
        self.assertTrue(lever["sizes"]["roughness"]["clear"])
        slow, fast = lever["sizes"]["roughness"]["context_effects"]
        self.assertTrue(slow < 0 < fast)
        self.assertAlmostEqual(compared["current"]["loss"]["value"], 0.88, delta=0.08)
        self.assertEqual(len(compared["alternatives"]), 3)
        self.assertEqual([risky["design"]["speed"], worn["design"]["speed"]], [250, 250])
        self.assertGreater(risky["risk"]["value"], risky["expected"]["value"])
        self.assertIn(new_tool["design"]["speed"], [300, 325])
        self.assertEqual(new_tool["design"]["tool"], "ceramic")
        self.assertAlmostEqual(target["expected"]["value"], 1.5, delta=0.002)
        self.assertEqual((target["goal"], target["target"]), ("target", 1.5))

    def test_the_formulation(self):
        cheap, safe, traded = self.answers("A formulation")
        for found, true in zip(cheap["design"].values(), [44.4, 16.6, 37.2, 1.8], strict=True):
            self.assertAlmostEqual(found, true, delta=0.7)
        self.assertEqual(cheap["warnings"], [])
        self.assertLess(cheap["limits"][0]["chance"], 0.5)
        self.assertGreaterEqual(safe["limits"][0]["chance"], 0.9)
        self.assertEqual(safe["design"]["additive"] % 0.5, 0)
        for one in [cheap, safe, *traded["trade_off"]]:
            self.assertEqual(sum(Decimal(str(part)) for part in one["design"].values()), 100)
        self.assertEqual(traded["limits"][0]["at_most"], 5)
        costs = [one["others"]["cost"]["value"] for one in traded["trade_off"]]
        self.assertAlmostEqual(costs[0], 4.25, delta=0.05)
        self.assertEqual(costs, sorted(costs, reverse=True))
        self.assertEqual(len(costs), 9)

    def test_the_four_responses(self):
        best, robust, valued = self.answers("Four responses")
        responses = runpy.run_path(ROOT / "examples" / "adhesive.py")["responses"]

        def desirability(design):
            strength, cure, viscosity, cost = responses(*design)
            parts = [(strength - 18) / 7] * 2 + [
                (45 - cure) / 20,
                1 - abs(viscosity - 2100) / 400,
                5.5 - cost,
            ]
            return math.prod(min(max(part, 0), 1) for part in parts) ** (1 / 5)

        grid = list(itertools.product(range(20, 41), range(5, 36), range(80, 121)))
        true = desirability(best["design"].values())
        self.assertGreater(true, 0.97 * max(map(desirability, grid)))
        self.assertLess(best["desirability"]["low"], true)
        self.assertGreater(best["desirability"]["high"], true)
        self.assertGreater(best["chance_of_all_limits"], 0.99)
        self.assertEqual(robust["design"]["temperature"], 95)
        self.assertGreater(robust["design"]["hardener"], best["design"]["hardener"])
        self.assertAlmostEqual(robust["spread"]["cure"], 4, delta=0.3)
        value = [0.2 * y[0] - y[3] for y in itertools.starmap(responses, grid) if y[1] <= 35]
        strength, cure, _, cost = responses(*valued["design"].values())
        self.assertGreater(0.2 * strength - cost, max(value) - 0.06)
        self.assertAlmostEqual(cure, 35, delta=2)

    def test_the_reaction(self):
        best, adapted, shelf = self.answers("A reaction")
        self.assertEqual(best["design"], {"ligand": "XPhos", "base": "K3PO4", "temperature": 80})
        self.assertEqual(
            [[*one["context"].values(), *one["design"].values()] for one in adapted["adapted"]],
            [
                ["bromide", "XPhos", "K3PO4", 80],
                ["chloride", "XPhos", "K3PO4", 100],
                ["iodide", "XPhos", "K3PO4", 60],
                ["pyridyl", "SPhos", "K3PO4", 80],
            ],
        )
        self.assertLess(adapted["adapting_gain"]["low"], 6)
        self.assertGreater(adapted["adapting_gain"]["high"], 6)
        rows = [one["candidate_row"] for one in [shelf, *shelf["alternatives"]]]
        self.assertEqual(rows, [2, 1, 3])

    def test_the_campaign(self):
        plan, first, second, best = self.answers("A campaign")
        self.assertEqual([len(one["suggestions"]) for one in (plan, first, second)], [16, 8, 8])
        self.assertNotIn("L9", [one["design"]["ligand"] for one in plan["suggestions"]])
        tried = {one["design"]["ligand"]: one["purpose"] for one in first["suggestions"]}
        self.assertEqual(tried["L9"], "new_level")
        self.assertEqual(best["design"]["ligand"], "L9")
        self.assertAlmostEqual(best["design"]["temperature"], 85, delta=15)
        self.assertEqual(best["rows"]["used"], 32)

    def test_the_log(self):
        blind, timed, low_load = self.answers("A plant's log")
        self.assertTrue(blind["gain_in_doubt"])
        self.assertIn("--time 'date'", " ".join(blind["warnings"]))
        self.assertGreater(blind["settings"]["damper"]["importance"], 0.25)
        self.assertGreater(blind["settings"]["damper"]["about_as_good"]["high"], 30)
        self.assertNotIn("gain_in_doubt", timed)
        self.assertLess(timed["settings"]["damper"]["importance"], 0.1)
        self.assertLess(timed["rows"]["effective"], 30)
        for answer, load in [(timed, 100), (low_load, 70)]:
            _, air, firing = answer["design"].values()
            self.assertAlmostEqual(air, 2.3, delta=0.25)
            self.assertGreater(answer["chance_of_success"], 0.85)
            true = 140 + 2 * air - 0.04 * (firing - 900) + 0.2 * load
            self.assertAlmostEqual(answer["expected"]["value"], true, delta=1.2)
        self.assertAlmostEqual(low_load["design"]["firing"], 1060, delta=15)
        self.assertIn("Residuals along date", (self.folder / "boiler.html").read_text("utf-8"))


if __name__ == "__main__":
    unittest.main()
