"""Workbooks from two independent writers."""

import csv
import datetime
import sys
import unittest
import zipfile

from harness import CommandTest
from test_files import FIT

try:
    import openpyxl
    import xlsxwriter
except ImportError:
    print("skipped, for want of openpyxl and XlsxWriter")
    sys.exit(77)


class Workbooks(CommandTest):
    def save(self, sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(self.folder / "t.xlsx")

    def columns(self, *words):
        return {one["name"]: one for one in self.json("inspect", "t.xlsx", *words)["columns"]}

    def test_the_sheet_with_the_columns_gives_the_clean_answer(self):
        self.write_example()
        lines = (self.folder / "runs.csv").read_text().splitlines()[:41]
        self.write("runs.csv", "\n".join(lines))
        rows = [[c if c.isalpha() else float(c) for c in row] for row in csv.reader(lines)]
        rows = [[None, "Trial 7"], [], *([None, *row] for row in rows)]
        rows[2] += [None, "tool", "Average of roughness"]
        rows[3] += [None, "carbide", 2.1]
        self.save({"Read me": [["Made on the lathe"]], "Old": [["p", "q"], [1, 2]], "Runs": rows})
        clean = self.json("optimize", "runs.csv", *FIT)
        self.assertEqual(self.json("optimize", "t.xlsx", *FIT), clean)

    def test_a_choice_between_sheets_is_the_users(self):
        self.save({"May": [["a", "y"], [1, 2]], "June": [["a", "y"], [3, 4]]})
        done = self.sobbo("inspect", "t.xlsx", "--design", "a", status=2)
        self.assertIn("'May', 'June' all have these columns; choose one with --sheet", done.stderr)
        for sheet in "june", "2":
            self.assertEqual(self.columns("--sheet", sheet)["a"]["low"], 3)
        done = self.sobbo("inspect", "t.xlsx", "--sheet", "Juni", status=2)
        self.assertIn("Did you mean 'June'", done.stderr)

    def test_cells_are_read_as_they_are_shown(self):
        for from_1904 in False, True:
            with xlsxwriter.Workbook(self.folder / "t.xlsx", {"date_1904": from_1904}) as book:
                sheet = book.add_worksheet()
                day, share = (book.add_format({"num_format": f}) for f in ("d/m/yy h:mm", "0.0%"))
                sheet.write_row(0, 0, ["day", "share", "ratio", "lot", "exact", "text"])
                sheet.merge_range(1, 3, 2, 3, "A")
                sheet.write(3, 3, "B")
                for row in 1, 2, 3:
                    sheet.write_datetime(row, 0, datetime.datetime(2024, 3, row, 12), day)
                    sheet.write_number(row, 1, row * 7 / 100, share)
                    sheet.write_formula(row, 2, "=1/B2", None, "#DIV/0!" if row == 2 else row)
                    sheet.write_number(row, 4, row + 0.125)
                    sheet.write_string(row, 5, f"{row},5")
            columns = self.columns()
            ends = {name: (one.get("low"), one.get("high")) for name, one in columns.items()}
            self.assertEqual(ends["day"], (19783.5, 19785.5))
            self.assertEqual(ends["share"], (7, 21))
            self.assertEqual([ends["exact"], ends["text"]], [(1.125, 3.125), (1.5, 3.5)])
            self.assertEqual(columns["ratio"]["missing_at"], ["line 3"])
            self.assertEqual([columns["lot"]["missing"], columns["lot"]["levels"]], [0, ["A", "B"]])

    def test_a_formula_that_was_never_computed_is_pointed_out(self):
        self.save({"s": [["a", "y"], [1, "=A2*2"], [2, 4]]})
        self.assertIn(
            "line 2: a formula was never computed", self.sobbo("inspect", "t.xlsx").stdout
        )

    def test_a_zero_that_stands_in_for_a_formulas_value_is_missing(self):
        for values, missing in [([0, 0], 2), ([0, 6], 0)]:
            with xlsxwriter.Workbook(self.folder / "t.xlsx") as book:
                sheet = book.add_worksheet()
                sheet.write_column(0, 0, ["a", 1, 2, 3])
                sheet.write_column(0, 1, ["y", 4])
                for row, value in enumerate(values, 2):
                    sheet.write_formula(row, 1, f"=6*(A{row + 1}-2)", None, value)
            self.assertEqual(self.columns()["y"]["missing"], missing)
            self.assertIn("never computed", self.sobbo("inspect", "t.xlsx").stdout)

    def test_text_cells_follow_the_decimal_commas_beside_them(self):
        rows = [["speed", "feed"], ["1.179", "0,12"], ["2.400", "0,2"], ["950", "0,31"]]
        self.save({"s": rows})
        for flags in [], ["--decimal", "comma"]:
            speed = self.columns(*flags)["speed"]
            self.assertEqual([speed["low"], speed["high"]], [950, 2400])
        self.save({"s": [["speed", "feed"], [1.179, "0,12"], [2.4, "0,2"]]})
        self.assertEqual(self.columns("--decimal", "comma")["speed"]["low"], 1.179)

    def rewrite(self, change, rename=lambda name: name):
        path = self.folder / "t.xlsx"
        with zipfile.ZipFile(path) as book:
            parts = {name: book.read(name).decode() for name in book.namelist()}
        with zipfile.ZipFile(path, "w") as book:
            for name, text in parts.items():
                book.writestr(rename(name), change(text))

    def test_cells_that_other_writers_make(self):
        for cell, wanted in [
            ('t="b"><v>false</v>', {"levels": ["FALSE"]}),
            ('t="b"><v>true</v>', {"levels": ["TRUE"]}),
            ('t="str"><f>X</f><v>caf_x00E9_ _xD83D__xDE00_</v>', {"levels": ["café 😀"]}),
            ('t="inlineStr"><is><t>_x005F_x0041_ _x03A9_</t></is>', {"levels": ["_x0041_ Ω"]}),
            ('t="d"><v>PT1H30M</v>', {"low": 1.5}),
        ]:
            self.save({"s": [["a", "y"], [1, 777], [2, 777]]})
            self.rewrite(lambda text, cell=cell: text.replace('t="n"><v>777</v>', cell))
            self.assertLessEqual(wanted.items(), self.columns()["y"].items())

    def test_part_names_with_backslashes(self):
        self.save({"s": [["a", "y"], [1, 7]]})
        self.rewrite(lambda text: text, lambda name: name.replace("/", "\\"))
        self.assertEqual(self.columns()["y"]["low"], 7)

    def test_times_past_a_day(self):
        with xlsxwriter.Workbook(self.folder / "t.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, ["x", 1, 2, 3])
            sheet.write(0, 1, "t")
            sheet.write_column(1, 1, [0.25, 1, 1.25], book.add_format({"num_format": "h:mm"}))
        self.assertLessEqual(
            {"low": 6, "high": 30, "missing": 0}.items(), self.columns()["t"].items()
        )

    def test_a_cut_workbook_is_refused_by_name(self):
        self.save({"s": [["a", "y"], [1, 2]]})
        path = self.folder / "t.xlsx"
        path.write_bytes(path.read_bytes()[:-100])
        self.assertIn(
            "t.xlsx: the workbook is damaged", self.sobbo("inspect", "t.xlsx", status=2).stderr
        )


if __name__ == "__main__":
    unittest.main()
