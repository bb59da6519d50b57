"""The zip for Windows, whose path is the argument. Elsewhere than on Windows, Wine runs it."""

import os
import re
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path

import test_exports
import test_files
import test_guide
from harness import LATHE, ROOT, CommandTest

UNPACKED = tempfile.TemporaryDirectory()
with zipfile.ZipFile(sys.argv.pop(1)) as archive:
    archive.extractall(UNPACKED.name)
(HOME,) = Path(UNPACKED.name).iterdir()


class OnWindows:
    def launch(self, program):
        return [*([] if os.name == "nt" else ["wine"]), HOME / f"{program}.exe"]


class Guide(OnWindows, test_guide.Guide):
    pass


class Files(OnWindows, test_files.Files):
    pass


class Exports(OnWindows, test_exports.Exports):
    pass


class Zip(OnWindows, CommandTest):
    def test_it_needs_only_what_windows_has(self):
        names = set(re.findall(rb"[\w+-]+\.dll", (HOME / "sobbo.exe").read_bytes().lower()))
        self.assertIn(b"kernel32.dll", names)
        self.assertFalse([name for name in names if name.startswith((b"lib", b"zlib"))])
        self.assertTrue(self.json("devices"))

    def test_it_holds_its_licences_and_manual(self):
        for name in [
            "LICENSE",
            "NOTICE",
            "docs/guide.md",
            "licences/libzip.txt",
            "licences/MPL-2.0",
        ]:
            self.assertTrue((HOME / name).is_file(), name)

    def test_names_and_paths_in_any_script(self):
        self.write_example()
        fit = ["--method", "gp"]
        clean = self.json("optimize", "runs.csv", *LATHE, *fit)
        (self.folder / "Prüfung 試験").mkdir()
        table, model, page = (f"Prüfung 試験/Ωμέγα.{ending}" for ending in ["csv", "sobbo", "html"])
        self.write(table, (self.folder / "runs.csv").read_text().replace("speed", "速度 µ😀"))
        roles = [word.replace("speed", "速度 µ😀") for word in LATHE]
        for _ in "new", "replaced":
            done = self.sobbo("optimize", table, *roles, *fit, "--save", model, "--report", page)
        self.assertIn("速度 µ😀", done.stdout)
        self.assertIn("速度 µ😀", (self.folder / page).read_text("utf-8"))
        again = self.json("optimize", "--model", model)
        self.assertEqual(again["design"]["速度 µ😀"], clean["design"]["speed"])
        self.assertEqual(len(os.listdir(self.folder / "Prüfung 試験")), 3)
        done = self.sobbo("optimize", table, *roles, "--save", table.upper(), status=2)
        self.assertIn("would overwrite the table", done.stderr)
        self.assertIn("試.csv", self.sobbo("inspect", "試.csv", status=2).stderr)

    def test_a_sheet_is_written_and_read(self):
        plan = ["--design", "é,b", "--minimize", "y", "--levels", "é=Ω,ß", "--bound", "b=0..1"]
        for sheet in "次.xlsx", "次.csv":
            self.sobbo("suggest", *plan, "--out", sheet)
            self.assertEqual(self.json("inspect", sheet)["columns"][0]["levels"], ["ß", "Ω"])

    def test_code_pages(self):
        for encoding, name in [("cp1250", "Teplota °C ř"), ("shift_jis", "温度"), ("utf-32", "😀")]:
            (self.folder / "t.csv").write_bytes(f"{name},y\r\n1,2\r\n3,4\r\n".encode(encoding))
            seen = self.json("inspect", "t.csv", "--design", name)
            self.assertEqual(seen["columns"][0]["name"], name)

    def test_a_fit_with_a_checkpoint_and_a_model_from_linux(self):
        self.write_example()
        self.sobbo("optimize", "runs.csv", *LATHE, "--method", "etd", "--checkpoint", "é.part")
        self.assertEqual(os.listdir(self.folder), ["runs.csv"])
        answer = self.json("optimize", "--model", ROOT / "tests/models/version8.sobbo")
        self.assertAlmostEqual(answer["expected"]["value"], 1.511235, places=4)


if __name__ == "__main__":
    unittest.main()
