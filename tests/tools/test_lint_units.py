"""Which files the linter sees, in a small repository of its own."""

import json
import shutil
import sys
import unittest

from harness import ROOT, CommandTest

FILES = {
    "a.cpp": '#include "outer.hpp"\n',
    "b.cpp": '#include "outer.hpp"\n',
    "c.cpp": "",
    "outer.hpp": '#include "inner.hpp"\n',
    "inner.hpp": "",
    ".clang-tidy": "",
}
ALL = ["a.cpp", "b.cpp", "c.cpp"]


@unittest.skipUnless(shutil.which("git"), "there is no git")
class LintUnits(CommandTest):
    def setUp(self):
        super().setUp()
        for name, text in FILES.items():
            self.write(name, text)
        commands = [{"file": str(self.folder / name)} for name in [*ALL, "new.cpp"]]
        self.write("compile_commands.json", json.dumps(commands))
        self.shell("git", "init", "--quiet")
        self.shell("git", "add", ".")
        self.shell("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-qm", "Start")

    def units(self, *words):
        return self.shell(sys.executable, "-B", ROOT / ".ci/lint_units.py", ".", *words).split()

    def test_it_sees_everything_if_it_cannot_tell_what_changed(self):
        for words in [[], ["no-such-commit"], ["--all"]]:
            self.assertEqual(self.units(*words), ALL)
        self.write(".clang-tidy", "Checks: '*'")
        self.assertEqual(self.units("HEAD"), ALL)

    def test_it_sees_new_files_and_each_changed_header_once(self):
        self.assertEqual(self.units("HEAD"), [])
        self.write("inner.hpp", "int x;")
        self.assertEqual(self.units("HEAD"), ["a.cpp"])
        self.write("b.cpp", FILES["b.cpp"] + "int y;")
        self.write("new.cpp", "")
        self.assertEqual(sorted(self.units("HEAD")), ["b.cpp", "new.cpp"])


if __name__ == "__main__":
    unittest.main()
