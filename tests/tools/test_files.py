"""Each way to save the example gives the clean file's answer, byte for byte."""

import csv
import io
import unittest

from harness import CommandTest

ROLES = ["--design", "speed,feed,tool", "--context", "wear,humidity", "--minimize", "roughness"]
FIT = [*ROLES, "--method", "gp"]


def as_text(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


class Files(CommandTest):
    def setUp(self):
        super().setUp()
        self.write_example()
        with (self.folder / "runs.csv").open() as table:
            self.header, *self.rows = list(csv.reader(table))[:41]
        self.write("runs.csv", as_text([self.header, *self.rows]))
        self.clean = self.json("optimize", "runs.csv", *FIT)

    def test_a_german_export_with_a_title_and_units(self):
        units = ["" if name == "tool" else "[µm]" for name in self.header]
        rows = [[cell.replace(".", ",") for cell in row] for row in self.rows]
        names = [f"{name.title()}\u00a0" for name in self.header]
        text = as_text([["Prüfung 7"], [], names, units, *rows], delimiter=";")
        for encoding, shown in [("cp1252", "windows-1252"), ("utf-16", "UTF-16LE")]:
            (self.folder / "t.csv").write_bytes(text.encode(encoding))
            self.assertEqual(self.json("optimize", "t.csv", *FIT), self.clean)
            seen = self.json("inspect", "t.csv")
            self.assertEqual([seen["encoding"], seen["header_line"]], [shown, 3])
            self.assertEqual(seen["columns"][1]["form"], "decimal commas, in [µm]")

    def test_standard_input(self):
        text = as_text([self.header, *self.rows], delimiter=" ")
        self.assertEqual(self.json("optimize", "-", *FIT, input=text), self.clean)
        done = self.sobbo("inspect", "-", input="", status=2)
        self.assertIn("standard input: the file is empty", done.stderr)

    def test_several_files_with_their_columns_in_any_order(self):
        self.write("1.csv", as_text([self.header, *self.rows[:25]]))
        rest = [[*row[::-1], "x"] for row in [self.header, *self.rows[25:]]]
        self.write("2.tsv", as_text(rest, delimiter="\t"))
        self.assertEqual(self.json("optimize", "1.csv", "2.tsv", *FIT), self.clean)

        rest[3][0] = "#DIV/0!"
        self.write("2.tsv", as_text(rest))
        self.assertIn("(file 2, line 4)", self.sobbo("optimize", "1.csv", "2.tsv", *FIT).stderr)
        for words, message in [
            (["2.tsv", "--context", "x"], "'x', file 1 does not have it"),
            (["2.tsv", "--context", "x", "--categorical", "x"], "file 1 does not have it"),
            (["./1.csv"], "named twice"),
        ]:
            self.assertIn(message, self.sobbo("optimize", "1.csv", *words, *FIT, status=2).stderr)

    def test_files_in_two_units_are_refused(self):
        self.write("1.csv", "a,y\n[mm],[s]\n1,2\n2,3\n")
        self.write("2.csv", "a,y\n[in],[s]\n3,5\n4,4\n")
        words = ["optimize", "1.csv", "2.csv", "--design", "a", "--minimize", "y"]
        self.assertIn("use one unit", self.sobbo(*words, status=2).stderr)

    def test_candidates_and_constraints_match_across_letter_case(self):
        self.write("c.csv", "Speed;FEED;Tool\n280;0,12;Carbide\n150;0,25;steel\n")
        words = ["--candidates", "c.csv", "--subject-to", "SPEED >= 100"]
        answer = self.json("optimize", "runs.csv", *FIT, *words)
        self.assertEqual(answer["design"], {"speed": 280, "feed": 0.12, "tool": "carbide"})

    def test_a_date_is_a_context_that_can_be_fixed(self):
        rows = [[f"{d:02}/03/2024", a, (a - d) ** 2] for d in range(1, 12, 2) for a in range(12)]
        self.write("t.csv", as_text([["day", "a", "y"], *rows]))
        words = ["optimize", "t.csv", "--design", "a", "--context", "day", "--minimize", "y"]
        self.assertIn("--dates day-first", self.sobbo(*words, status=2).stderr)
        words += ["--dates", "day-first", "--method", "gp", "--fix", "day=2024-03-08"]
        self.assertAlmostEqual(self.json(*words)["design"]["a"], 8, delta=0.1)

    def test_inspect_shows_each_column_and_the_rows_left_out(self):
        self.write("t.csv", "n;label;odd;none\n1;b;1;\n;a;2;\n3;b;x;\n")
        answer = self.json("inspect", "t.csv")
        self.assertEqual((answer["separator"], answer["rows"]), (";", {"read": 3, "used": 2}))
        number, label, odd, none = answer["columns"]
        self.assertEqual(
            number,
            {
                "name": "n",
                "kind": "number",
                "missing": 1,
                "missing_at": ["line 3"],
                "low": 1,
                "high": 3,
            },
        )
        self.assertEqual([label["kind"], label["levels"]], ["category", ["a", "b"]])
        self.assertEqual([odd["kind"], none["kind"]], ["unreadable", "empty"])
        self.assertIn("line 4: 'x' is not a number", odd["problem"])
        text = self.sobbo("inspect", "t.csv").stdout
        self.assertRegex(text, r"(?s)n +number +1 +1\.\.3.*leaves out 1 of the rows:\n  n +line 3")
        self.assertEqual(self.json("inspect", "t.csv", "--design", "label")["rows"]["used"], 3)

    def test_a_table_that_cannot_tell_says_why(self):
        for text, message in [
            ("a,y\n1,2\n", "at least 3 complete rows, and the table has 1"),
            ("a,y\n1,2\n2,2\n3,2\n", "'y' is 2 in every row"),
            ("a,y\n1,2\n1,3\n1,4\n", "the design (a) is the same in every row"),
        ]:
            words = ["optimize", "-", "--design", "a", "--minimize", "y"]
            self.assertIn(message, self.sobbo(*words, input=text, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
