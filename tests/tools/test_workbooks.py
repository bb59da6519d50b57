"""Workbooks from two independent writers."""

import csv
import datetime
import sys
import unittest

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
            "line 2: a formula has no saved value", self.sobbo("inspect", "t.xlsx").stdout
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
