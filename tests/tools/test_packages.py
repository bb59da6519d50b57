"""The .deb, the tarball and the wheel, and from the last commit pip's build and a subproject."""

import json
import os
import re
import shutil
import sys
import unittest

from harness import BIN, LATHE, ROOT, CommandTest

PARENT = """
cmake_minimum_required(VERSION 3.21)
project(parent CXX)
enable_testing()
{}
add_executable(oven oven.cpp)
target_link_libraries(oven sobbo::sobbo)
"""
FETCH = """
include(FetchContent)
FetchContent_Declare(sobbo GIT_REPOSITORY {} GIT_TAG {})
FetchContent_MakeAvailable(sobbo)
"""
TYPED = """
import sobbo
low: float | None = sobbo.optimize("runs.csv", design=["speed"], minimize="y").expected.low
sobbo.optimize("runs.csv", method="best")
"""


class Packages(CommandTest):
    def check_command(self, program):
        self.write_example()
        answer = json.loads(
            self.shell(program, "optimize", "runs.csv", *LATHE, "--json", "--report", "out.html")
        )
        self.assertAlmostEqual(answer["design"]["speed"], 280, delta=10)
        self.assertIn("<svg", (self.folder / "out.html").read_text(encoding="utf-8"))

    def check_prefix(self, prefix):
        self.check_command(prefix / "bin" / "sobbo")
        page = self.shell("man", "--warnings", "-l", prefix / "share/man/man1/sobbo.1")
        self.assertIn("--subject-to", page)
        self.assertNotIn("troff:", page)
        self.shell("bash", "-n", prefix / "share/bash-completion/completions/sobbo")
        self.shell(
            "cmake",
            "-S",
            prefix / "share/doc/sobbo/examples/embed",
            "-B",
            "out",
            f"-DCMAKE_PREFIX_PATH={prefix}",
        )
        self.shell("cmake", "--build", "out")
        self.check_oven("out/oven")

    def pack(self, generator, pattern):
        self.shell(
            "cpack",
            "--config",
            BIN.parent / "CPackConfig.cmake",
            "-G",
            generator,
            "-B",
            self.folder,
        )
        return next(self.folder.glob(pattern))

    def test_the_tarball(self):
        self.shell(
            "tar", "xf", self.pack("TGZ", "*.tar.gz"), "--one-top-level=opt", "--strip-components=1"
        )
        self.check_prefix(self.folder / "opt")

    @unittest.skipUnless(shutil.which("dpkg-deb"), "this is not Debian or Ubuntu")
    def test_the_deb(self):
        package = self.pack("DEB", "*.deb")
        self.assertIn("libzip", self.shell("dpkg-deb", "--field", package, "Depends"))
        self.shell("dpkg-deb", "--extract", package, "root")
        self.check_prefix(self.folder / "root" / "usr")

    def test_pip_from_git(self):
        self.shell(sys.executable, "-m", "venv", "env")
        install = ["env/bin/pip", "install", f"git+{ROOT.as_uri()}"]
        hidden = " ".join(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("fmt", "CLI11"))
        said = self.shell(*install, env={**os.environ, "CMAKE_ARGS": hidden}, status=1)
        self.assertIn("sudo apt install libfmt-dev libcli11-dev", said)
        self.assertNotIn("Building CXX", said)
        self.shell(*install, env={**os.environ, "CMAKE_ARGS": "-DSOBBO_BUILD_CUDA=OFF"})
        self.check_command("env/bin/sobbo")

    @unittest.skipUnless(shutil.which("dpkg-deb"), "this is not Debian or Ubuntu")
    def test_the_wheel(self):
        self.shell(ROOT / "dev", "package", "wheel", env={**os.environ, "PYTHON": sys.executable})
        wheel = max(ROOT.glob("build-package/*manylinux*.whl"), key=os.path.getmtime)
        self.shell(sys.executable, "-m", "venv", "env")
        self.shell("env/bin/pip", "install", wheel, "mypy", "pandas", "polars")
        (home,) = self.folder.glob("env/lib/*/site-packages")
        for program in ["env/bin/sobbo", *home.glob("sobbo/*.so")]:
            needed = set(re.findall(r"NEEDED +lib([\w+]+)", self.shell("objdump", "-p", program)))
            self.assertLessEqual({"c"}, needed)
            self.assertLessEqual(needed, {"c", "m", "stdc++", "gcc_s"})
        for library in "expat", "libzip", "uchardet", "utf8proc", "zlib", "libeigen3":
            self.assertTrue(list(home.glob(f"sobbo-*/licenses/bundled/{library}.txt")), library)
        self.check_command("env/bin/sobbo")
        said = self.shell(
            "env/bin/python", "-B", ROOT / "tests/tools/test_python.py", "--installed"
        )
        self.assertNotIn("skipped", said)
        self.write("typed.py", TYPED)
        said = self.shell("env/bin/mypy", "--strict", "typed.py", status=1)
        self.assertRegex(said, r'(?s)^typed.py:4: error: Argument "method".*Found 1 error')

    def configure_parent(self, line):
        shutil.copy(ROOT / "examples/embed/oven.cpp", self.folder)
        self.write("CMakeLists.txt", PARENT.format(line))
        self.shell("cmake", "-S", ".", "-B", "out", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
        commands = json.loads((self.folder / "out/compile_commands.json").read_text())
        (own,) = [one["command"] for one in commands if one["file"].endswith("oven.cpp")]
        self.assertNotRegex(own, " -[DOWfm]|eigen")
        self.assertIn("Total Tests: 0", self.shell("ctest", "--test-dir", "out", "-N"))
        self.assertIn(
            "CMAKE_BUILD_TYPE:STRING=\n", (self.folder / "out/CMakeCache.txt").read_text()
        )
        self.shell("cmake", "--install", "out", "--prefix", "prefix")
        self.assertFalse((self.folder / "prefix").exists())

    def test_add_subdirectory(self):
        self.configure_parent(
            f"set(CMAKE_DISABLE_FIND_PACKAGE_PkgConfig ON)\nadd_subdirectory({ROOT} sobbo)"
        )

    def test_fetch_content(self):
        commit = self.shell("git", "-C", ROOT, "rev-parse", "HEAD").strip()
        self.configure_parent(FETCH.format(ROOT.as_uri(), commit))
        self.assertNotIn("sobbo_io", self.shell("cmake", "--build", "out", "--parallel", "2"))
        self.check_oven("out/oven")


if __name__ == "__main__":
    unittest.main()
