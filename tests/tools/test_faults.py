"""Nothing is lost to a kill, a full disk or a slip of the keyboard."""

import json
import os
import resource
import shutil
import signal
import subprocess
import time
import unittest
import zlib

from harness import BIN, ROOT, CommandTest
from test_files import ROLES

JOB = ["optimize", "runs.csv", *ROLES, "--method", "etd"]
QUICK = [*JOB, "--steps", "100"]


class Faults(CommandTest):
    def setUp(self):
        super().setUp()
        self.write_example()

    def files(self):
        return sorted(os.listdir(self.folder))

    def test_a_failed_save_keeps_the_old_file_and_the_answer(self):
        def limit_file_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        self.write("m.sobbo", "old")
        words = [*QUICK, "--save", "m.sobbo", "--checkpoint", "c"]
        done = self.sobbo(*words, status=1, preexec_fn=limit_file_size)
        self.assertIn("cannot write m.sobbo", done.stderr)
        self.assertIn("a checkpoint was not saved", done.stderr)
        self.assertIn("Best design", done.stdout)
        self.assertEqual((self.folder / "m.sobbo").read_text(), "old")
        self.assertEqual(self.files(), ["m.sobbo", "runs.csv"])

    def test_a_result_that_cannot_be_printed_is_a_failure(self):
        if not os.path.exists("/dev/full"):
            self.skipTest("no /dev/full")
        with open("/dev/full", "w") as full:
            self.assertIn(
                "cannot write the result", self.sobbo(*QUICK, stdout=full, status=1).stderr
            )

    def test_no_output_overwrites_an_input_or_a_stranger(self):
        before = (self.folder / "runs.csv").read_bytes()
        (self.folder / "soft").symlink_to("runs.csv")
        os.link(self.folder / "runs.csv", self.folder / "hard")
        self.write("notes", "keep me")
        for words, message in [
            (["--save", "soft"], "would overwrite the table"),
            (["--checkpoint", "hard"], "would overwrite the table"),
            (["--save", "notes", "--contexts", "notes"], "would overwrite the contexts"),
            (["--save", "new", "--checkpoint", "./new"], "would overwrite the saved model"),
            (["--checkpoint", "notes"], "notes: this is not a sobbo checkpoint"),
            (["--save", "-"], "names no file"),
        ]:
            self.assertIn(message, self.sobbo(*QUICK, *words, status=2).stderr)
        with (self.folder / "runs.csv").open() as table:
            done = self.sobbo("optimize", "-", *ROLES, "--save", "hard", stdin=table, status=2)
        self.assertIn("would overwrite the table", done.stderr)
        self.assertEqual((self.folder / "runs.csv").read_bytes(), before)
        self.assertEqual((self.folder / "notes").read_text(), "keep me")

    def test_a_stopped_fit_leaves_the_old_model_and_resumes_to_the_same_answer(self):
        job = [*JOB, "--steps", "400", "--other-outcomes", "humidity"]
        job[job.index("wear,humidity")] = "wear"
        whole = self.sobbo(*job, "--save", "m.sobbo").stdout
        model = (self.folder / "m.sobbo").read_bytes()
        job += ["--save", "m.sobbo", "--checkpoint", "c"]
        for stop in signal.SIGINT, signal.SIGKILL:
            self.write("m.sobbo", "old")
            with subprocess.Popen([BIN / "sobbo", *job], cwd=self.folder) as fit:
                while fit.poll() is None and "c" not in self.files():
                    time.sleep(0.002)
                fit.send_signal(stop)
            self.assertEqual(fit.returncode, -stop)
            self.assertEqual((self.folder / "m.sobbo").read_text(), "old")
            self.assertIn(
                "other training options", self.sobbo(*job, "--seed", "1", status=2).stderr
            )
            done = self.sobbo(*job)
            self.assertIn("resuming from c", done.stderr)
            self.assertEqual((done.stdout, (self.folder / "m.sobbo").read_bytes()), (whole, model))
            self.assertNotIn("c", self.files())

    def test_a_bad_model_is_refused_by_name(self):
        good = (ROOT / "tests" / "models" / "version4.sobbo").read_bytes()
        deep = b"[" * 1_000_000 + b"]" * 1_000_000
        for content, message in [
            (good[:-9], "is cut short"),
            (good.replace(b"carbide", b"carbida"), "is damaged"),
            (good.replace(b"model 4", b"model 99"), "has format version 99"),
            (
                b"sobbo-model 3 %d %d\n" % (len(deep), zlib.crc32(deep)) + deep,
                "is damaged: it is nested",
            ),
        ]:
            (self.folder / "m").write_bytes(content)
            done = self.sobbo("optimize", "--model", "m", status=2)
            self.assertIn(f"m: the model {message}", done.stderr)

    def test_text_cannot_steer_a_terminal(self):
        label = "\x1b]0;x\x07\u009b2J\u202e=1+1"
        self.write("t.csv", f"{label},y\n{label},1\nb,2\n{label},3\n")
        words = ["optimize", "t.csv", "--design", label, "--minimize", "y", "--method", "gp"]
        runs = [
            self.sobbo(*words),
            self.sobbo("inspect", "t.csv"),
            self.sobbo(*words, "--context", b"\x9b\xff", status=2),
            self.sobbo(*words, "--json"),
        ]
        for done in runs:
            self.assertTrue((done.stdout + done.stderr).replace("\n", "").isprintable())
        self.assertEqual(list(json.loads(runs[-1].stdout)["design"]), [label])

    def test_files_are_written_though_nobody_reads_the_answer(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        closed = {"stdout": None, "preexec_fn": lambda: os.close(1), "status": 1}
        for streams in closed, {"stdout": writer, "status": -signal.SIGPIPE}:
            self.sobbo(*QUICK, "--report", "out.html", **streams)
            self.sobbo("suggest", *QUICK[1:], "--count", "1", "--out", "next.csv", **streams)
            self.assertEqual(self.files(), ["next.csv", "out.html", "runs.csv"])
            self.assertTrue(
                (self.folder / "out.html").read_text("utf-8").strip().endswith("</html>")
            )
            for name in "out.html", "next.csv":
                os.remove(self.folder / name)

    def test_a_checkpoint_stays_until_the_answer_is_printed(self):
        for command in ["optimize"], ["suggest", "--count", "1"]:
            job = [*command, *QUICK[1:], "--checkpoint", "c"]
            self.sobbo(*job, stdout=None, preexec_fn=lambda: os.close(1), status=1)
            self.assertIn("c", self.files())
            self.sobbo(*job)
            self.assertNotIn("c", self.files())

    def test_a_file_is_synced_before_its_rename_and_its_folder_after(self):
        trace = ["strace", "-f", "-y", "-e", "trace=/^(fsync|rename)"]
        probe = [*trace, "true"]
        if not shutil.which("strace") or subprocess.call(probe, stderr=subprocess.DEVNULL):
            self.skipTest("strace is missing, or may not trace here")
        (self.folder / "kept").mkdir()
        # The leak sanitizer cannot run under a tracer.
        untraced = {**os.environ, "ASAN_OPTIONS": "detect_leaks=0"}
        calls = self.shell(*trace, BIN / "sobbo", *QUICK, "--save", "kept/m", env=untraced)
        self.assertRegex(
            calls, r'(?s)fsync\(\d+<[^>]*/kept/[^>]+>.*rename.*kept/m".*fsync\(\d+<[^>]*/kept>'
        )

    def test_tasks_that_repeat_the_work_say_so_once(self):
        for given, warns in [
            ({"SLURM_PROCID": "1"}, True),
            ({"SLURM_PROCID": "0"}, False),
            ({"SLURM_PROCID": "1", "SOBBO_MPI": "off"}, False),
        ]:
            done = self.sobbo("--version", env={**os.environ, **given})
            self.assertEqual("repeats all the work" in done.stderr, warns)


if __name__ == "__main__":
    unittest.main()
