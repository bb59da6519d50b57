"""The peers of the comparison of answers are given a fair chance."""

import sys
import unittest

from harness import ROOT

sys.path.insert(0, str(ROOT / "bench"))
try:
    import numpy as np
    from answers.problem import Runs
    from answers.rivals import RIVALS
except ModuleNotFoundError:
    print("skipped, for want of BoTorch: `./dev answers` installs it")
    sys.exit(77)


class RivalTest(unittest.TestCase):
    def test_each_finds_a_peak_that_moves_with_the_context(self):
        a, x = np.random.default_rng(0).random((2, 200))
        runs = Runs({"a": 10 * a}, {"x": x}, -((a - 0.6 - 0.1 * x) ** 2), {"a": (0, 10)}, True)
        for name, rival in RIVALS.items():
            self.assertAlmostEqual(rival(runs)["a"], 6.5, delta=0.6, msg=name)

    def test_each_finds_the_best_level(self):
        draw = np.random.default_rng(0)
        levels, x = draw.choice(["p", "q", "r"], 120), draw.random(120)
        runs = Runs({"kind": levels}, {"x": x}, x - (levels == "q"), {})
        for name, rival in RIVALS.items():
            self.assertEqual(rival(runs), {"kind": "q"}, name)


if __name__ == "__main__":
    unittest.main()
