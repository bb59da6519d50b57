"""Workbooks that LibreOffice saved."""

import datetime
import shutil
import unittest

from harness import LATHE, CommandTest, skip_all

if not shutil.which("soffice"):
    skip_all("LibreOffice")

import openpyxl


class LibreOffice(CommandTest):
    def saved(self, name, kind="xlsx"):
        profile = f"-env:UserInstallation={(self.folder / 'profile').as_uri()}"
        self.shell("soffice", profile, "--headless", "--convert-to", kind, "--outdir", "out", name)
        return f"out/{name.split('.')[0]}.{kind}"

    def test_the_example_gives_the_same_answer(self):
        self.write_example()
        fit = [*LATHE, "--method", "gp"]
        self.assertEqual(
            self.json("optimize", self.saved("runs.csv"), *fit),
            self.json("optimize", "runs.csv", *fit),
        )

    def test_each_kind_of_cell(self):
        book = openpyxl.Workbook()
        book.active.append(["x", "twice", "ok", "label", "day", "took", "ratio"])
        for x in range(3):
            own = f"A{x + 2}"
            day, took = datetime.date(1970, 1, 11 + x), datetime.timedelta(hours=12 + 12 * x)
            book.active.append([x, f"=2*{own}", x > 0, f'="Ω"&{own}', day, took, f"=1/{own}"])
        book.save(self.folder / "t.xlsx")
        seen = self.json("inspect", self.saved("t.xlsx"))
        columns = {one["name"]: one for one in seen["columns"]}
        for name, wanted in {
            "twice": {"low": 0, "high": 4, "missing": 0},
            "ok": {"levels": ["FALSE", "TRUE"]},
            "label": {"levels": ["Ω0", "Ω1", "Ω2"]},
            "day": {"low": 10, "high": 12},
            "took": {"low": 12, "high": 36},
            "ratio": {"low": 0.5, "missing": 1},
        }.items():
            self.assertLessEqual(wanted.items(), columns[name].items())
        self.assertNotIn("never computed", " ".join(seen["warnings"]))

    def test_a_sheet_of_next_runs_opens(self):
        plan = ["--design", "a,b", "--minimize", "y", "--levels", "a==1+1,é", "--bound", "b=0..1"]
        self.sobbo("suggest", *plan, "--count", "4", "--out", "next.xlsx")
        self.assertEqual(
            self.json("inspect", self.saved("next.xlsx"))["columns"],
            self.json("inspect", "next.xlsx")["columns"],
        )


if __name__ == "__main__":
    unittest.main()
