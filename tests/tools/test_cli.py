import csv
import json
import os
import pty
import re
import shutil
import subprocess
import unittest
import zlib

from harness import BIN, LATHE, ROOT, CommandTest

ROLES = ["--design", "speed,feed,tool", "--context", "wear", "--context", "humidity"]
JOB = ["optimize", "runs.csv", *ROLES, "--minimize", "roughness"]
QUICK = [*JOB, "--method", "etd", "--steps", "600"]
# So long that a test would time out if its mistake were found only after training.
ENDLESS = ["--steps", "10000000"]


class Commands(CommandTest):
    def setUp(self):
        super().setUp()
        self.write_example()

    def test_json_holds_the_examples_best_design(self):
        answer = self.json(*QUICK)
        self.assertEqual(answer["design"]["tool"], "carbide")
        self.assertAlmostEqual(answer["design"]["speed"], 280, delta=15)
        self.assertAlmostEqual(answer["design"]["feed"], 0.12, delta=0.015)
        self.assertAlmostEqual(answer["expected"]["value"], 1.22, delta=0.1)
        self.assertAlmostEqual(
            answer["gain"]["value"], answer["average_past_run"] - answer["expected"]["value"]
        )
        self.assertEqual(
            (answer["method"], answer["rows"], answer["warnings"]),
            ("etd", {"read": 400, "used": 400}, []),
        )

    def test_text_gives_the_design_its_outcome_the_gain_and_the_bound(self):
        done = self.sobbo(*QUICK, "--bound", "speed=150..212.5")
        self.assertRegex(done.stdout, r"speed +212.5 +[\d.]+ to 212.5 +\d+% +at its upper bound\n")
        interval = r"[\d.]+ \(90% interval [\d.]+ to [\d.]+\)"
        self.assertRegex(done.stdout, rf"Expected roughness: {interval}, on average over wear, hum")
        self.assertRegex(done.stdout, rf"Gain: {interval} lower than the average past run")
        self.assertEqual(done.stderr, "")

    def test_the_default_reports_each_method_and_each_settings_room(self):
        answer = self.json(*JOB, "--steps", "300", "--save", "m.sobbo")
        self.assertEqual([fit["method"] for fit in answer["fits"]], ["dgi", "etd", "gp"])
        self.assertAlmostEqual(sum(fit["weight"] for fit in answer["fits"]), 1)
        self.assertAlmostEqual(answer["held_out_error"], 0.1, delta=0.02)
        self.assertGreater(answer["baseline_error"], 0.7)
        for estimate in answer["expected"], answer["gain"]:
            self.assertTrue(estimate["low"] < estimate["value"] < estimate["high"])
        speed, _, tool = answer["settings"].values()
        self.assertTrue(speed["about_as_good"]["low"] < 280 < speed["about_as_good"]["high"])
        self.assertEqual(tool["about_as_good"], {"levels": ["carbide"]})
        self.assertAlmostEqual(tool["effect"], 0.4, delta=0.05)
        self.assertRegex(self.sobbo("optimize", "--model", "m.sobbo").stdout, r"gp +0\.1\d* +\d+%")

    def test_a_mistyped_outcome_is_named_by_its_line(self):
        rows = "".join(f"{i},{500 if i == 7 else i / 10 + i % 3 / 10}\n" for i in range(40))
        self.write("t.csv", "a,y\n" + rows)
        words = ["optimize", "t.csv", "--design", "a", "--maximize", "y", "--method", "gp"]
        self.assertIn("'y' is 500 at line 9", self.sobbo(*words).stderr)
        self.assertNotIn("line 9", self.sobbo(*words, "--keep-outliers").stderr)

    def test_scales_and_ranges_are_assumed_aloud_and_can_be_given(self):
        cells = [(2**k, f"{abs(k - 6) ** 2 / 10 + 0.3:.2f}") for k in range(14)]
        rows = "".join(
            f"{dose};{'<0,5' if y < '0.5' else y.replace('.', ',')};0,02\n" for dose, y in cells
        )
        self.write("t.csv", "dose;y;se\n" + rows)
        words = ["optimize", "t.csv", "--design", "dose", "--minimize", "y", "--method", "gp"]
        self.assertIn("Assumed: 'dose' is modelled on a log scale", self.sobbo(*words).stdout)
        given = ["--scale", "dose=log, y=linear", "--range", "y=0..", "--standard-error", "se"]
        answer = self.json(*words, *given)
        self.assertAlmostEqual(answer["design"]["dose"], 64, delta=10)
        [censored] = answer["assumptions"]
        self.assertIn("'<0.5', at lines 7, 8, 9", censored)
        self.assertEqual(self.json("inspect", "t.csv")["columns"][1]["kind"], "number")
        self.assertIn("linear|log", self.sobbo(*words, "--scale", "y=ln", status=2).stderr)
        self.assertIn("LOW..HIGH", self.sobbo(*words, "--range", "y=5", status=2).stderr)
        swapped = ["optimize", "t.csv", "--design", "y", "--minimize", "dose"]
        self.assertIn("line 7: '<0.5' is not a number", self.sobbo(*swapped, status=2).stderr)

    def test_a_saved_model_answers_with_the_same_bytes(self):
        first = self.sobbo(
            *QUICK, "--bound", "feed=0.15..0.2", "--save", "m.sobbo", "--json"
        ).stdout
        (self.folder / "runs.csv").unlink()
        self.assertEqual(
            self.sobbo("optimize", "--model", "m.sobbo", "--json", "--threads", "1").stdout, first
        )
        again = self.json("optimize", "--model", "m.sobbo", "--bound", "feed=0.05..0.06")
        self.assertEqual(
            (again["design"]["feed"], again["at_bound"]), (0.06, {"feed": "upper_bound"})
        )

    def test_predict_agrees_with_optimize_and_warns_outside_the_data(self):
        best = self.json(*QUICK, "--save", "m.sobbo")
        self.write(
            "d.csv",
            "tool,speed,feed\n{tool},{speed},{feed}\nsteel,500,0.1\n".format(**best["design"]),
        )
        answer = self.json("predict", "m.sobbo", "d.csv")
        at_best, fast = answer["predictions"]
        self.assertEqual(at_best["design"], best["design"])
        self.assertEqual(at_best["expected"]["value"], best["expected"]["value"])
        self.assertEqual(list(fast["gradient"]), ["speed", "feed"])
        self.assertLess(abs(at_best["gradient"]["speed"]), 0.01 * fast["gradient"]["speed"])
        self.assertRegex(answer["warnings"][0], "'speed' lies outside .* line 3")
        self.assertIn("slope in speed", self.sobbo("predict", "m.sobbo", "d.csv").stdout)
        self.assertNotIn("new_run", at_best)

        self.write("d.csv", "tool,speed,feed,wear,humidity\ncarbide,320,0.12,0,50\n")
        [run] = self.json("predict", "m.sobbo", "d.csv")["predictions"]
        self.assertEqual(run["context"], {"wear": 0, "humidity": 50})
        self.assertTrue(0.7 < run["new_run"]["low"] < 1.03 < run["new_run"]["high"] < 1.4)
        self.assertRegex(
            self.sobbo("predict", "m.sobbo", "d.csv").stdout, "one run there +90% interval"
        )

    def test_mistakes_are_named_before_training(self):
        self.write("bad.csv", "a,y\n1,2\n2,3\n3,4O\n4,5\n")
        for words, message in [
            ([*JOB, "--design", "sped"], "no column 'sped'. Did you mean 'speed'"),
            (
                ["optimize", "bad.csv", "--design", "a", "--maximize", "y"],
                "'y', line 4: '4O' is not",
            ),
            ([*JOB, "--save", "nowhere/m.sobbo"], "cannot write nowhere/m.sobbo"),
            ([*JOB, "--save", "."], "cannot write ."),
            ([*JOB, "--save", "./runs.csv"], "would overwrite"),
            ([*JOB, "--bound", "speed=3"], "NAME=LOW..HIGH"),
            ([*JOB, "--bound", "speed=1..x"], "'x' is not a number"),
            ([*JOB, "--bound", "tool=0..1"], "'tool' is a category"),
            ([*JOB, "--method", "best"], "'best' is not one of"),
            ([*JOB, "--seed", "-1"], "'-1' is not a whole number"),
            ([*JOB, "--maximize", "speed"], "--maximize"),
            ([*JOB, "--stepz"], "--stepz"),
            ([*JOB, "--save", "--json"], "--save needs a value"),
            ([*JOB, "--bound", "speed=1..2,feed=1..2"], "repeat the flag"),
            (["optimise", *JOB[1:]], "'optimise' is not a command"),
            (["optimize", ROOT / "tests/models/version1.sobbo", *JOB[2:]], "is a saved model"),
            (["optimize", "runs.csv", *ROLES], "--minimize or --maximize"),
            (["optimize", "absent.csv", *JOB[2:]], "cannot read absent.csv"),
            (["optimize", "--model", "m.sobbo"], "--steps"),
        ]:
            with self.subTest(words):
                done = self.sobbo(*words, *ENDLESS, status=2, timeout=60)
                self.assertIn(message, done.stderr)
                self.assertEqual(done.stdout, "")
        self.assertIn(
            "runs.csv: this is not a sobbo model",
            self.sobbo("predict", "runs.csv", "runs.csv", status=2).stderr,
        )
        self.assertEqual(sorted(os.listdir(self.folder)), ["bad.csv", "runs.csv"])

    def test_the_progress_bar_goes_to_a_terminal_and_leaves_the_result_alone(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        shown = self.sobbo(*QUICK, stderr=theirs).stdout
        os.close(theirs)
        self.assertRegex(os.read(ours, 4096).decode(), r"\r\[ +\] Looking for outliers 1/36")
        self.assertEqual(shown, self.sobbo(*QUICK).stdout)

    def test_names_and_labels_stay_text(self):
        rows = "".join(f"{i % 3}.10,\x1b[2J{'ab'[i % 2]},{i % 3 + i % 2}\n" for i in range(30))
        self.write("odd.csv", '"lot, µ",[x],y\n' + rows)
        words = ["optimize", "odd.csv", "--design", "lot, µ", "--design", "[x]", "--maximize", "y"]
        words += ["--categorical", "lot, µ", *QUICK[len(JOB) :]]
        self.assertEqual(self.json(*words)["design"], {"lot, µ": "2.10", "[x]": "\x1b[2Jb"})
        self.assertIn(r"\x1b[2Jb", self.sobbo(*words).stdout)
        self.assertNotIn("\x1b", self.sobbo("inspect", "odd.csv").stdout)

    def test_devices_pass_their_self_test_on_the_cores_allowed(self):
        self.assertRegex(self.sobbo("devices").stdout, r"cpu +portable +\d+ +passed")
        if hasattr(os, "sched_setaffinity"):
            one = {min(os.sched_getaffinity(0))}
            done = self.sobbo("devices", preexec_fn=lambda: os.sched_setaffinity(0, one))
            self.assertRegex(done.stdout, r"cpu +portable +1 +passed")

    def test_without_a_gpu_the_cause_is_named(self):
        cause = "no NVIDIA driver|finds no card|built without CUDA"
        self.assertRegex(self.json("devices")["missing"][0], cause)
        for flags in [("--device", "cuda"), ("--route", "tensor")]:
            self.assertRegex(self.sobbo(*JOB, *flags, status=1).stderr, cause)
            done = self.sobbo("kernels", *flags, status=1, program="sobbo-bench")
            self.assertRegex(done.stderr, cause)

    def test_the_command_needs_no_cuda_library_to_start(self):
        if not shutil.which("ldd"):
            self.skipTest("no ldd")
        libraries = subprocess.check_output(["ldd", BIN / "sobbo"], encoding="utf-8")
        self.assertIn("libc.", libraries)
        self.assertNotRegex(libraries, "libcu|libnv")

    def test_help_opens_with_an_example(self):
        for command in [[], ["optimize"], ["predict"], ["inspect"], ["devices"]]:
            self.assertTrue(self.sobbo(*command, "--help").stdout.startswith("Example:\n  sobbo "))

    def test_help_lists_a_dozen_flags_and_help_all_the_rest(self):
        for command in "optimize", "suggest":
            text = self.sobbo(command, "--help").stdout
            first = {line.split()[0] for line in text.splitlines() if line.startswith("  --")}
            self.assertEqual(len(first), 12)
            self.assertLess(first | {"--threads", "--decimal", "--method"}, self.flags(command))
            self.assertIn("--help-all", text)

    def test_a_model_of_each_format_version_still_gives_its_answers(self):
        for version, speed, expected in [
            (1, 271.7, 1.524456),
            (2, 274.44, 1.54698),
            (3, 262.38, 1.243853),
            (4, 235, 1.550673),
            (5, 261.9, 1.227804),
            (6, 263.76, 1.584911),
            (7, 268.46, 1.393480),
            (8, 271.45, 1.511235),
        ]:
            model = ROOT / "tests" / "models" / f"version{version}.sobbo"
            answer = self.json("optimize", "--model", model)
            self.assertEqual(answer["design"]["tool"], "carbide")
            self.assertAlmostEqual(answer["design"]["speed"], speed, delta=0.1)
            self.assertAlmostEqual(answer["expected"]["value"], expected, places=4)
            self.assertEqual(answer["expected"]["low"] is None, version < 3)

    def test_an_old_model_that_lacks_a_part_of_its_search_is_refused(self):
        for version, key in [(3, "bounds"), (4, "constraints"), (5, "others")]:
            stored = (ROOT / "tests" / "models" / f"version{version}.sobbo").read_text()
            model = json.loads(stored.partition("\n")[2])
            del model[key]
            body = json.dumps(model)
            self.write(
                "m", f"sobbo-model {version} {len(body)} {zlib.crc32(body.encode())}\n{body}"
            )
            self.assertIn(key, self.sobbo("optimize", "--model", "m", status=2).stderr)

    def test_a_model_of_version_3_knows_the_values_that_were_tested(self):
        self.write_example()
        with (self.folder / "runs.csv").open() as table:
            speeds = {float(row["speed"]) for row in csv.DictReader(table)}
        model = ROOT / "tests" / "models" / "version3.sobbo"
        answer = self.json("optimize", "--model", model, "--only-seen", "speed")
        self.assertIn(answer["design"]["speed"], speeds)

    def test_caution_replaces_that_of_a_model_of_any_version(self):
        for version, caution, speed in [(1, "1", 266.26), (2, "1", 286.1), (2, "0", 336)]:
            model = ROOT / "tests" / "models" / f"version{version}.sobbo"
            answer = self.json("optimize", "--model", model, "--caution", caution)
            self.assertAlmostEqual(answer["design"]["speed"], speed, delta=0.1)

    def test_the_benchmark_varies_a_constant_with_no_rebuild(self):
        def tuned(*words, status=0):
            return self.sobbo("tuned", *words, program="sobbo-bench", status=status)

        self.write_example()
        job = ["optimize", "runs.csv", *LATHE, "--method", "gp"]
        usual = self.sobbo(*job).stdout
        listed = tuned().stdout.split()
        self.assertEqual(tuned(*(f"--set={one}" for one in listed), *job).stdout, usual)
        for change in ["advice.curse_share=0", "process.noise.median=9", "data.folds=3"]:
            self.assertNotEqual(tuned("--set", change, *job).stdout, usual)
        self.assertIn("'data.folds'?", tuned("--set", "data.fold=3", status=2).stderr)
        self.assertIn("at least 1", tuned("--set", "data.folds=0", status=2).stderr)
        self.assertIn("checkpoint", tuned(*job, "--checkpoint", "c", status=2).stderr)

    def test_the_method_pages_name_only_constants_that_exist(self):
        listed = self.sobbo("tuned", program="sobbo-bench").stdout.split()
        page = "".join(
            (ROOT / "docs" / name).read_text("utf-8") for name in ("method.md", "campaigns.md")
        )
        named = set(re.findall(r"`([a-z]+\.[a-z_]+)`", page))
        self.assertGreater(len(named), 30)
        self.assertEqual(named - {one.split("=")[0] for one in listed}, set())

    def test_the_benchmark_sets_each_kernel_beside_the_peak(self):
        done = self.sobbo("kernels", "--width", "8", "--repetitions", "3", program="sobbo-bench")
        for kernel in [
            "FMA peak",
            "forward",
            "path quadrature",
            "balance",
            "mean gradient",
            "adam",
        ]:
            self.assertRegex(done.stdout, rf"\n{kernel}.* \d+\.\d +\d+%\n")
        self.assertIn("No GPU times: ", done.stdout)

    def test_the_paper_job_is_shortened_by_steps_and_keeps_its_settings(self):
        text = self.sobbo("paper-job", "--steps", "1", program="sobbo-bench").stdout
        self.assertIn("dgi, 3 x 500, silu, 1 steps", text)
        self.assertIn("32 pairs x 64 paths of degree 10 x 8 nodes, fast ranking", text)
        short = ["paper-job", "--width", "8", "--steps", "4", "--fits", "2", "--json"]
        report = json.loads(self.sobbo(*short, program="sobbo-bench").stdout)
        self.assertAlmostEqual(report["step_ms"] * 8, report["seconds"] * 1000)
        self.assertGreater(report["peak_mb"], 1)
        refused = self.sobbo("paper-job", "--steps", "0", status=2, program="sobbo-bench")
        self.assertIn("steps is 0", refused.stderr)

    def test_the_ranking_study_finds_no_loss_where_the_network_is_too_narrow_to_sketch(self):
        words = ["ranking", "--width", "8", "--steps", "20", "--paths", "8", "--seeds", "1"]
        cells = self.sobbo(*words, program="sobbo-bench").stdout.splitlines()[-1].split()
        _, mean, least, one_path, cosine, _, *pairs = map(float, cells)
        self.assertEqual([mean, least, cosine], [1, 1, 1])
        self.assertLess(one_path, 1)
        self.assertEqual(pairs[::2], pairs[1::2])


if __name__ == "__main__":
    unittest.main()
