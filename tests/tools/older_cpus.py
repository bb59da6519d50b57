"""The same binary on CPUs that lack AVX-512 or AVX, under qemu-user."""

import json
import subprocess
import unittest

from harness import BIN, CommandTest

JOB = ["optimize", "runs.csv", "--design", "speed,feed,tool", "--context", "wear,humidity"]
JOB += ["--minimize", "roughness", "--steps", "300", "--width", "20", "--depth", "2"]
JOB += ["--batch", "8", "--starts", "2"]


class OlderCpuTest(CommandTest):
    def emulate(self, cpu, *words):
        command = ["qemu-x86_64", "-cpu", cpu, BIN / "sobbo", *words]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def check(self, cpu, kernels):
        self.assertRegex(self.emulate(cpu, "devices"), rf"{kernels}.*passed.*in use")
        self.write_example()
        # The Gaussian process takes minutes under emulation if it gets all the rows.
        lines = (self.folder / "runs.csv").read_text().splitlines(keepends=True)
        self.write("runs.csv", "".join(lines[:81]))
        for method in ["etd", "dgi"]:
            native = self.json(*JOB, "--method", method)
            emulated = json.loads(self.emulate(cpu, *JOB, "--method", method, "--json"))
            self.assertEqual(emulated["design"]["tool"], native["design"]["tool"])
            self.assertAlmostEqual(
                emulated["design"]["speed"], native["design"]["speed"], delta=0.1
            )
            self.assertAlmostEqual(
                emulated["expected"]["value"], native["expected"]["value"], places=3
            )

    def test_without_avx512(self):
        self.check("Haswell", "avx2")

    def test_without_avx(self):
        self.check("Nehalem", "portable")


if __name__ == "__main__":
    unittest.main()
