"""Runs the built command as a user would."""

import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("SOBBO_BIN", ROOT / "build" / "bin"))
DATA = ROOT.parent / "shared" / "data"
LATHE = ["--design", "speed,feed,tool", "--context", "wear,humidity", "--minimize", "roughness"]
ADHESIVE = ["--design", "hardener,filler,temperature", "--desire", "strength=max:18..25@2"]
ADHESIVE += ["--desire", "cure=min:25..45", "--desire", "viscosity=1700..2100..2500"]
ADHESIVE += ["--desire", "cost=min:4.5..5.5"]

# These tests mean the same on a machine with a GPU. The card has tests of its own.
os.environ["CUDA_VISIBLE_DEVICES"] = ""


def skip_all(want):
    print(f"skipped, for want of {want}")
    sys.exit(77)


class CommandTest(unittest.TestCase):
    """Each test runs in a folder of its own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def launch(self, program):
        return [BIN / program]

    def sobbo(self, *words, status=0, program="sobbo", **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        done = subprocess.run(
            [*self.launch(program), *words],
            cwd=self.folder,
            encoding="utf-8",
            check=False,
            **streams,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def shell(self, *words, status=0, **options):
        """Any other program. Gives all that it printed."""
        done = subprocess.run(
            words,
            cwd=self.folder,
            encoding="utf-8",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            check=False,
            **options,
        )
        self.assertEqual(done.returncode, status, done.stdout)
        return done.stdout

    def check_oven(self, program):
        """One of examples/embed."""
        self.assertAlmostEqual(float(self.shell(program).split()[1]), 190, delta=1)

    def flags(self, command):
        return set(
            re.findall(r"^  (--[a-z-]+)", self.sobbo(command, "--help-all").stdout, re.MULTILINE)
        )

    def json(self, *words, **streams):
        return json.loads(self.sobbo(*words, "--json", **streams).stdout)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")

    def write_example(self, name="lathe"):
        subprocess.run(
            [sys.executable, ROOT / "examples" / f"{name}.py", self.folder / "runs.csv"], check=True
        )
