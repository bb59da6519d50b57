"""Tables as simulators, instruments and statistics packages write them."""

import itertools
import statistics
import unittest

from harness import CommandTest

RUNS = [
    (w, h, round(5 + (w - 3.2) ** 2 + 0.125 * (h - 14) ** 2, 2))
    for w, h in itertools.product(range(1, 6), range(10, 20, 2))
]
NAMES = ("w (mm)", "h (mm)", "Temperature rise (K)")


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


class Exports(CommandTest):
    def setUp(self):
        super().setUp()
        self.clean = self.ask(lines([("w", "h", "y"), *RUNS]))

    def ask(self, text, *flags, names=("w", "h", "y")):
        self.write("t.txt", text)
        roles = ["--design", names[0], "--design", names[1], "--minimize", names[2]]
        return self.json("optimize", "t.txt", *roles, "--method", "gp", *flags)

    def check(self, answer, warning=None):
        self.assertEqual(list(answer["design"].values()), list(self.clean["design"].values()))
        self.assertEqual(answer["expected"], self.clean["expected"])
        if warning:
            self.assertIn(warning, " ".join(answer["warnings"]))
        else:
            self.assertEqual(answer["warnings"], [])

    def names(self):
        return tuple(one["name"] for one in self.json("inspect", "t.txt")["columns"])

    def refusal(self, text, *flags):
        self.write("t.txt", text)
        roles = ["--design", "w,h", "--minimize", "y"]
        return self.sobbo("optimize", "t.txt", *roles, *flags, status=2).stderr

    def test_the_last_comment_is_the_header(self):
        for mark, (between, separator) in itertools.product(
            ["%", "#", "!", "//"], [(",", ","), ("\t", "\t"), ("    ", "  "), (" ", " ")]
        ):
            with self.subTest(mark=mark, between=between):
                head = f"{mark} Model: sink.mph\n{mark} Nodes: 25\n{mark} {between.join(NAMES)}\n"
                self.check(self.ask(head + lines(RUNS, separator), names=NAMES))
                self.assertEqual(self.names(), NAMES)

    def test_a_name_may_start_like_a_comment(self):
        for first in "% solids", "# of passes":
            names = (first, "h", "y")
            self.check(self.ask(lines([names, *RUNS]), names=names))
            self.assertEqual(self.names(), names)

    def test_a_bare_inspect_passes_over_a_list_of_settings(self):
        head = "Instrument,X7\nGain,2\nOffset,0.5\nRate,10\n\n"
        self.check(self.ask(head + lines([("w", "h", "y"), *RUNS])))
        self.assertEqual(self.names(), ("w", "h", "y"))

    def test_what_stands_below_the_runs_is_passed_over(self):
        for footer in [
            "\nLegend\nw,width in mm\nh,height in mm\n",
            "\ncolumn,mean,sd\nw,3,1.44\nh,14,2.89\ny,8.04,2.1\n",
            "\nMean,14,8.04\nSD,2.89,2.1\n25%,12,6\nMax,18,11.84\n",
        ]:
            with self.subTest(footer):
                self.check(self.ask(lines([("w", "h", "y"), *RUNS]) + footer), "passed over")

    def test_statistics_with_no_label_are_told_by_their_numbers(self):
        runs = RUNS[:-2]
        self.clean = self.ask(lines([("w", "h", "y"), *runs]))
        sums, means, deviations, highs = (
            [round(statistic(column), 3) for column in zip(*runs, strict=True)]
            for statistic in (sum, statistics.mean, statistics.stdev, max)
        )
        for footer in [[sums], [means], [means, deviations, highs], [[*means[:2], sums[2]]]]:
            with self.subTest(footer):
                self.check(self.ask(lines([("w", "h", "y"), *runs, *footer])), "from line 25")
        self.assertEqual(
            self.ask(lines([("w", "h", "y"), *runs, means]), "--last-line", "25")["rows"]["read"],
            24,
        )

    def test_runs_that_resemble_statistics_are_runs(self):
        plane = [(w, h, 10 + w + h) for w, h, _ in RUNS]
        for last in (3, 14, 27), (5, 18, 33):
            self.assertEqual(self.ask(lines([("w", "h", "y"), *plane, last]))["rows"]["read"], 26)
        oils = [("Shell", h, y) for _, h, y in RUNS[:-1]] + [("Total", 18, 4.4)]
        self.assertEqual(self.ask(lines([("w", "h", "y"), *oils]))["rows"]["read"], 25)
        numbered = lines([("run", "w", "h", "y"), *[(k, *run) for k, run in enumerate(RUNS)]])
        self.assertEqual(self.ask(numbered + "\nC1,3,14,5.1\nC2,3,14,5\n")["rows"]["read"], 27)

    def test_other_headers_of_simulators(self):
        for text in [
            '"drag-rfile"\n"w" "h etc.."\n("w" "h" "y")\n' + lines(RUNS, " "),
            "# w,h,y\n# 7,7,7.5\n" + lines(RUNS),
        ]:
            self.check(self.ask(text), "passed over" if text.startswith("#") else None)
            self.assertEqual(self.names(), ("w", "h", "y"))

    def test_a_stopwatchs_two_forms_are_refused(self):
        times = [(w, h, "56:10" if y < 6 else f"1:{round(y) + 10}:00") for w, h, y in RUNS]
        self.assertIn("h:mm:ss", self.refusal(lines([("w", "h", "y"), *times])))

    def test_a_file_of_pending_runs(self):
        self.write("next.csv", "w,h,y\n3,14,PENDING\n3,15,PENDING\n")
        self.write("blank.csv", "w,h,y\n3,14,\n3,15,\n")
        roles = ["--design", "w,h", "--minimize", "y", "--method", "gp"]
        self.check(self.json("optimize", "t.txt", "next.csv", *roles), "yet to be made")
        self.assertIn("--candidates", self.sobbo("optimize", "next.csv", *roles, status=2).stderr)
        suggest = ["suggest", "t.txt", *roles, "--count", "1"]
        pending = self.json(*suggest, "--pending", "next.csv")
        self.assertEqual(pending, self.json(*suggest, "--pending", "blank.csv"))
        self.assertNotEqual(pending, self.json(*suggest))

    def test_dates_in_rules_bounds_and_sheets(self):
        text = lines([("w", "h", "y"), *[(f"2024-05-{w:02}", h, y) for w, h, y in RUNS]])
        for flags, day in [
            ([], "2024-05-03"),
            (["--subject-to", "w >= 2024-05-04"], "2024-05-04"),
            (["--subject-to", "w <= 2024-05-02 12:00"], "2024-05-02"),
            (["--subject-to", "w != 2024-05-03"], "2024-05-04"),
            (["--bound", "w=2024-05-01..2024-05-02"], "2024-05-02"),
        ]:
            self.assertEqual(self.ask(text, "--step", "w=1", *flags)["dates"], {"w": day})
        self.assertIn("write a date as", self.refusal(text, "--subject-to", "w >= 5/4/2024"))
        for sheet in "next.xlsx", "next.csv":
            self.sobbo(
                "suggest",
                "t.txt",
                "--design",
                "w,h",
                "--minimize",
                "y",
                "--method",
                "gp",
                "--out",
                sheet,
            )
            self.assertIn("dates", self.json("inspect", sheet)["columns"][0]["form"])
        self.assertIn("\n2024-05-0", (self.folder / "next.csv").read_text())

    def test_runs_after_an_empty_line_are_runs(self):
        self.check(self.ask(lines([("w", "h", "y"), *RUNS[:20]]) + "\n" + lines(RUNS[20:])))

    def test_words_for_no_number(self):
        for word, warning in [
            ("inf", "--failed"),
            ("-Infinity", "--failed"),
            ("*", "left out 1 of 26"),
            ("********", "left out 1 of 26"),
            ("PENDING", "yet to be made"),
        ]:
            with self.subTest(word):
                self.check(self.ask(lines([("w", "h", "y"), *RUNS, (3, 14, word)])), warning)

    def test_a_pending_run_has_not_failed(self):
        text = lines([("w", "h", "y"), *RUNS, *[(3, 14, "pending")] * 30])
        self.check(self.ask(text, "--failed", "blank"), "yet to be made")

    def test_twin_columns_matter_only_if_they_are_used(self):
        self.check(self.ask(lines([("w", "h", "y", "n", "n"), *[(*run, 1, 2) for run in RUNS]])))
        text = lines([("w", "h", "y", "y"), *[(*run, 1) for run in RUNS]])
        self.assertIn("'y (column 3)' or 'y (column 4)'", self.refusal(text))
        self.check(self.ask(text, names=("w", "h", "y (column 3)")))

    def test_no_header(self):
        self.assertIn("--no-header", self.refusal(lines(RUNS)))
        names = ("(column 1)", "(column 2)", "(column 3)")
        self.check(self.ask(lines(RUNS), "--no-header", names=names))
        self.assertIsNone(self.json("inspect", "t.txt", "--no-header")["header_line"])
        self.assertIn("--no-header", self.refusal(lines([("A", *run) for run in RUNS])))

    def test_lengths_of_time_are_hours(self):
        for cells in [
            ["0 days 00:30:00", "1 days 02:00:00"],
            ["0:30:00", '"1 day, 2:00:00"'],
            ["00:30:00", "1-02:00:00"],
            ["00:30", "26:00"],
            ["PT30M", "P1DT2H"],
        ]:
            self.write("t.txt", lines([("x", "t"), *enumerate(cells)]))
            seen = self.json("inspect", "t.txt")["columns"][1]
            self.assertEqual([seen.get("low"), seen.get("high")], [0.5, 26], cells)

    def test_ratios_are_labels(self):
        self.write("t.txt", lines([("x", "mix"), *enumerate(["70:30", "50:50", "90:10"])]))
        self.assertEqual(self.json("inspect", "t.txt")["columns"][1]["kind"], "category")

    def test_an_outcome_of_words_is_pointed_out(self):
        for words, kind in [(["low", "high"], "unreadable"), (["pass", "fail"], "category")]:
            self.write("t.txt", lines([("x", "y"), *enumerate(words * 3)]))
            seen = self.json("inspect", "t.txt", "--design", "x", "--maximize", "y")
            self.assertEqual(seen["columns"][1]["kind"], kind)

    def test_a_refusal_names_the_flag_that_helps(self):
        for last, flag, value in [
            ((3, 14, "trip"), "--failed", "trip"),
            (("3b", 14, 5), "--categorical", "w"),
        ]:
            text = lines([("w", "h", "y"), *RUNS, last])
            self.assertIn(flag, self.refusal(text))
            self.assertEqual(self.ask(text, flag, value)["rows"]["read"], 26)
        self.assertNotIn(
            "--categorical", self.refusal(lines([("w", "h", "y"), *RUNS, (3, 14, "x")]))
        )

    def test_whole_numbers_get_a_hint(self):
        self.assertIn("--step 'w=1'", self.clean["hints"][0])
        stepped = self.ask(lines([("w", "h", "y"), *RUNS]), "--step", "w=1,h=1")
        self.assertEqual(stepped["design"], {"w": 3, "h": 14})
        self.assertNotIn("hints", stepped)


class Replicates(CommandTest):
    """Taguchi's L9, whose best corner is not among its runs."""

    ROLES = ("--design", "a,b,c", "--minimize", "y", "--method", "gp")
    REPEATS = ("--replicates", "y=y1,y2,y3")

    def setUp(self):
        super().setUp()
        plan = [(a, b, (a + b) % 3) for a in range(3) for b in range(3)]
        self.wide = [
            (
                a,
                b,
                c,
                *(
                    round(4 - a + b + 0.5 * c + 0.03 * ((7 * k + 3 * a + b) % 5), 2)
                    for k in range(3)
                ),
            )
            for a, b, c in plan
        ]
        self.write("wide.csv", lines([("a", "b", "c", "y1", "y2", "y3"), *self.wide]))

    def test_they_give_the_answer_of_a_row_each(self):
        long = [(*row[:3], y) for row in self.wide for y in row[3:]]
        self.write("long.csv", lines([("a", "b", "c", "y"), *long]))
        answer = self.json("optimize", "wide.csv", *self.ROLES, *self.REPEATS)
        self.assertEqual(answer, self.json("optimize", "long.csv", *self.ROLES))
        self.assertEqual((answer["rows"]["used"], answer["design"]), (27, {"a": 2, "b": 0, "c": 0}))

    def test_a_saved_model_writes_a_sheet_that_joins_the_table(self):
        self.sobbo("optimize", "wide.csv", *self.ROLES, *self.REPEATS, "--save", "m")
        self.sobbo("suggest", "--model", "m", "--count", "2", "--out", "next.csv")
        header, *rows = (self.folder / "next.csv").read_text().splitlines()
        self.assertEqual(header, "a,b,c,y1,y2,y3")
        self.write("next.csv", f"{header}\n{rows[0].removesuffix(',,,')},,2.5,\n{rows[1]}\n")
        words = [
            "suggest",
            "wide.csv",
            "next.csv",
            *self.ROLES,
            *self.REPEATS,
            "--pending",
            "next.csv",
        ]
        self.assertEqual(len(self.json(*words, "--count", "2", "--save", "m")["suggestions"]), 2)
        self.assertEqual(self.json("optimize", "--model", "m")["rows"]["used"], 28)
        done = self.sobbo("suggest", "--model", "m", "--out", "next.csv", status=2)
        self.assertIn("has outcomes", done.stderr)

    def test_inspect_counts_the_replicates_as_used(self):
        self.write("t.csv", "a,y1,y2\n1,2,3\n2,4,oops\n3,5,6\n")
        seen = self.json(
            "inspect", "t.csv", "--design", "a", "--minimize", "y", "--replicates", "y=y1,y2"
        )
        self.assertEqual(seen["columns"][2]["kind"], "unreadable")

    def test_replicates_in_two_units_are_refused(self):
        for one, other in ("5 mm", "0.5 cm"), ("50%", "0.5"):
            self.write(
                "t.csv",
                lines([("a", "b", "c", "y1", "y2"), *[(k, k, k, one, other) for k in range(4)]]),
            )
            done = self.sobbo("optimize", "t.csv", *self.ROLES, "--replicates", "y=y1,y2", status=2)
            self.assertIn("different units", done.stderr)

    def test_bad_lists_are_refused(self):
        for given, cause in [
            ("y1,y2", "NAME=A,B"),
            ("y=y1", "at least two"),
            ("y=y1,y1", "twice"),
            ("y=y1,y4", "no column 'y4'"),
        ]:
            done = self.sobbo("optimize", "wide.csv", *self.ROLES, "--replicates", given, status=2)
            self.assertIn(cause, done.stderr)


if __name__ == "__main__":
    unittest.main()
