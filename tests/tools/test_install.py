"""`cmake --install`, used from outside the checkout after the prefix has moved."""

import ctypes
import os
import re
import shlex
import shutil
import unittest

from harness import BIN, ROOT, CommandTest

CACHE = (BIN.parent / "CMakeCache.txt").read_text()
# A program must use the standard library that sobbo was built with.
os.environ["CXX"] = " ".join(
    re.findall(r"^CMAKE_CXX_(?:COMPILER|FLAGS):\w+=(.*)", CACHE, re.M)
).strip()

WITH_FILES = """
#include <sobbo/cuda.hpp>
#include <sobbo/io.hpp>
int main() {
#ifdef WITH_CUDA
  sobbo::enable_cuda();
#endif
  return sobbo::read_table("runs.csv").table.rows() == 400 ? 0 : 1;
}
"""


class Installed(CommandTest):
    def setUp(self):
        super().setUp()
        self.shell("cmake", "--install", BIN.parent, "--prefix", "first")
        self.prefix = (self.folder / "first").rename(self.folder / "moved")
        self.lib = next(self.prefix.rglob("libsobbo.a")).parent
        shutil.copytree(ROOT / "examples" / "embed", self.folder / "app")

    def cmake(self, *flags, status=0):
        said = self.shell(
            "cmake",
            "-S",
            "app",
            "-B",
            "out",
            f"-DCMAKE_PREFIX_PATH={self.prefix}",
            *flags,
            status=status,
        )
        return said if status else self.shell("cmake", "--build", "out")

    def project(self, languages, components, source, targets):
        self.write(
            "app/CMakeLists.txt",
            f"cmake_minimum_required(VERSION 3.21)\nproject(app {languages})\n"
            f"find_package(sobbo 0.1 REQUIRED {components})\n"
            f"add_executable(app {source})\ntarget_link_libraries(app {targets})\n",
        )

    def pkg_config(self, name):
        places = {**os.environ, "PKG_CONFIG_PATH": str(self.lib / "pkgconfig")}
        return shlex.split(self.shell("pkg-config", "--cflags", "--libs", name, env=places))

    def test_the_examples_need_nothing_but_the_engine(self):
        self.cmake(
            *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("PkgConfig", "CUDAToolkit"))
        )
        for program, source in [("oven", "oven.cpp"), ("oven-c", "oven.c")]:
            self.check_oven(f"out/{program}")
            self.assertNotRegex(self.shell("ldd", f"out/{program}"), "zip|chardet|mpi|cuda|fmt")
            self.assertLess(len((self.folder / "app" / source).read_text().splitlines()), 40)
        for file in [*self.lib.rglob("*.cmake"), *self.lib.rglob("*.pc")]:
            self.assertNotIn(str(ROOT), file.read_text())

    def test_a_project_in_c_alone(self):
        self.project("C", "", "oven.c", "sobbo::sobbo")
        self.cmake()
        self.check_oven("out/app")
        strict = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
        self.shell("cc", *strict, "app/oven.c", *self.pkg_config("sobbo"))
        self.check_oven("./a.out")

    def test_files_and_cuda_are_components(self):
        self.write_example()
        self.write("app/app.cpp", WITH_FILES)
        self.project("CXX", "io cuda", "app.cpp", "sobbo::io sobbo::cuda")
        self.cmake("-DCMAKE_CXX_FLAGS=-DWITH_CUDA")
        self.shell("out/app")
        self.assertIn(
            "no component io", self.cmake("-DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON", status=1)
        )
        self.shell(
            *shlex.split(os.environ["CXX"]),
            "-std=c++20",
            "app/app.cpp",
            *self.pkg_config("sobbo-io"),
        )
        self.shell("./a.out")

    @unittest.skipUnless(shutil.which("gfortran"), "there is no gfortran")
    def test_fortran(self):
        self.shell("gfortran", "-std=f2008", "app/oven.f90", *self.pkg_config("sobbo"))
        self.check_oven("./a.out")

    def test_the_shared_library_loads_by_itself(self):
        library = ctypes.CDLL(str(self.lib / "libsobbo_c.so"))
        library.sobbo_error.restype = ctypes.c_char_p
        self.assertEqual(library.sobbo_options_new(None), 2)
        self.assertIn(b"'options' is null", library.sobbo_error())
        self.assertNotIn(" _ZN5sobbo", self.shell("nm", "-D", self.lib / "libsobbo_c.so"))

    def test_the_man_page_and_the_completion_know_every_flag(self):
        def offers(line):
            script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _sobbo'
            script += '; echo "${COMPREPLY[@]}"'
            completion = self.prefix / "share/bash-completion/completions/sobbo"
            return self.shell("bash", "-c", script, completion, *line.split(" ")).split()

        self.assertEqual(offers("sobbo pre"), ["predict"])
        self.assertEqual(offers("sobbo optimize runs.csv --method "), ["auto", "dgi", "etd", "gp"])
        self.assertEqual(offers("sobbo optimize --save "), [])
        page = (self.prefix / "share/man/man1/sobbo.1").read_text().replace("\\-", "-")
        for command in ["optimize", "predict", "inspect", "devices"]:
            self.assertEqual(set(offers(f"sobbo {command} --")), self.flags(command) | {"--help"})
            for flag in self.flags(command):
                self.assertIn(flag + "\\fR", page)


if __name__ == "__main__":
    unittest.main()
