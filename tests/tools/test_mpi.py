"""Several ranks under Open MPI. The argument names the class that suits the build."""

import os
import re
import signal
import subprocess
import time
import unittest
from pathlib import Path

from harness import BIN, LATHE, CommandTest

MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--quiet"]
STUDY = [
    "study",
    "tables",
    "--tasks",
    "welded-beam",
    "--steps",
    "40",
    "--width",
    "8",
    "--scarce-sets",
    "12",
]


class Ranks(CommandTest):
    def together(self, ranks, *words, program="sobbo", status=0):
        done = subprocess.run(
            [*MPIRUN, "-n", str(ranks), BIN / program, *words],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
            check=False,
            stdin=subprocess.DEVNULL,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def kill_a_rank(self, program, words, ready):
        with subprocess.Popen(
            [*MPIRUN, "-n", "4", BIN / program, *words],
            cwd=self.folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        ) as job:
            while not ready() and job.poll() is None:
                time.sleep(0.005)
            ranks = Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split()
            os.kill(int(ranks[-1]), signal.SIGKILL)
            self.assertNotEqual(job.wait(timeout=60), 0)

    def files(self, name):
        return {path.name: path.read_bytes() for path in (self.folder / name).rglob("[!.]*.*")}

    def test_any_number_of_ranks_gives_the_bytes_of_one_process(self):
        self.write_example()
        fit = [
            "optimize",
            "runs.csv",
            *LATHE,
            "--bound",
            "speed=400..500",
            "--save",
            "m",
            "--report",
            "r",
        ]
        alone = self.sobbo(*fit)
        files = [(self.folder / name).read_bytes() for name in "mr"]
        for ranks in (1, 4, 6):
            for name in "mr":
                (self.folder / name).unlink()
            done = self.together(ranks, *fit)
            self.assertEqual((done.stdout, done.stderr), (alone.stdout, alone.stderr))
            self.assertEqual([(self.folder / name).read_bytes() for name in "mr"], files)
        for words in (["inspect", "runs.csv"], ["optimize", "--model", "m"], ["--version"]):
            self.assertEqual(self.together(2, *words).stdout, self.sobbo(*words).stdout)

    def test_an_error_on_any_rank_is_told_once(self):
        self.write_example()
        fit = ["optimize", "runs.csv", *LATHE]
        other = [":", "-n", "1", BIN / "sobbo"]
        for words, message in [
            ([*fit, "--design", "sped"], "sped"),
            ([*fit, "--save", "runs.csv"], "would overwrite"),
            (["optimize", "-", *LATHE], "standard input"),
            ([*fit, *other, "optimize", "absent.csv", *LATHE], "on rank 3: "),
            ([*fit, *other, *fit, "--seed", "1"], "rank 3 has other rows"),
        ]:
            with self.subTest(message):
                said = self.together(3, *words, status=2).stderr
                self.assertEqual(said.count("sobbo: error"), 1)
                self.assertIn(message, said)

    def test_a_fit_that_lost_a_rank_resumes(self):
        self.write_example()
        fit = ["optimize", "runs.csv", *LATHE, "--checkpoint", "part"]
        self.kill_a_rank("sobbo", fit, (self.folder / "part").exists)
        done = self.together(3, *fit)
        self.assertIn("resuming", done.stderr)
        self.assertEqual(done.stdout, self.sobbo(*fit).stdout)

    def test_a_study_that_lost_a_rank_resumes_without_redoing(self):
        def records():
            return {
                path: path.stat().st_mtime_ns for path in self.folder.glob("many/trials/*.json")
            }

        self.sobbo(*STUDY, "--out", "one", program="sobbo-bench")
        self.kill_a_rank("sobbo-bench", [*STUDY, "--out", "many"], lambda: len(records()) >= 8)
        # The surviving ranks may finish the study before they are stopped. Removing the results of
        # the last three data sets leaves work for each of the three ranks that resume it.
        for path in self.folder.glob("many/trials/welded-beam-1[012]-*.json"):
            path.unlink()
        before = records()
        self.assertTrue(before)
        done = self.together(3, *STUDY, "--out", "many", program="sobbo-bench")
        self.assertLess(before.items(), records().items())
        self.assertEqual(self.files("many"), self.files("one"))
        for rank in range(3):
            self.assertIn(f"rank {rank}: 1 of", done.stderr)

    def test_ranks_divide_the_cores_that_they_are_bound_to(self):
        cores = sorted(os.sched_getaffinity(0))
        half = len(cores) // 2
        if half == 0:
            self.skipTest("there is only one core")

        def threads(*masks):
            """Those of the first rank, with one rank for each mask."""
            command = [*MPIRUN, "--bind-to", "none"]
            for mask in masks:
                bound = ["taskset", "-c", ",".join(map(str, mask))]
                command += ["-n", "1", *bound, BIN / "sobbo", "devices", ":"]
            listed = self.shell(*command[:-1], stdin=subprocess.DEVNULL)
            return int(re.search(r"portable +(\d+)", listed)[1])

        self.assertEqual(threads(cores, cores), max(1, threads(cores) // 2))
        self.assertEqual(threads(cores[:half], cores[half:]), threads(cores[:half]))


class NoMpi(CommandTest):
    def test_the_second_task_warns_that_each_repeats_the_work(self):
        for variable in "PMIX_RANK", "PMI_RANK", "OMPI_COMM_WORLD_RANK":
            for rank in "012":
                done = self.sobbo("--version", env={**os.environ, variable: rank})
                self.assertEqual("this build has no MPI" in done.stderr, rank == "1")


if __name__ == "__main__":
    unittest.main()
