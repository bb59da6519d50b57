"""Every include points the way that docs/architecture.md says."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAYERS = [
    "support",
    "options",
    "table",
    "io",
    "problem",
    "surrogates",
    "ensemble",
    "constraints",
    "search",
    "advice",
    "api",
]
# What each top folder may include beside its own files.
ALLOWED = {
    "include": ("sobbo/",),
    "system": (),
    "kernels": ("system/",),
    "engine": ("sobbo/", "kernels/", "system/"),
    "tools": (
        "sobbo/",
        "system/",
        "engine/options/",
        "engine/constraints/formulas.hpp",
        "engine/support/text.hpp",
        "engine/table/blanks.hpp",
        "engine/table/number.hpp",
        "engine/table/verdicts.hpp",
    ),
}


def fault(source, header):
    """Why `source` may not include `header`, or None."""
    own, other = Path(source).parts, Path(header).parts
    if own[0] != other[0]:
        return None if header.startswith(ALLOWED[own[0]]) else "it lies in a folder above"
    if own[0] != "engine":
        return None
    if not {own[1], other[1]} <= set(LAYERS):
        return "a folder is no layer"
    if LAYERS.index(other[1]) > LAYERS.index(own[1]):
        return "it lies in a later layer"
    if other[1] == "io" and own[1] != "io":
        return "the engine must link without the file readers"
    if other[1] == "surrogates" and len(other) > 3 and own[:3] != other[:3]:
        return "a kind of surrogate is known only through the registry"
    return None


class LayersTest(unittest.TestCase):
    def test_no_include_points_the_wrong_way(self):
        includes = [
            (path.relative_to(ROOT).as_posix(), header)
            for folder in ALLOWED
            for path in (ROOT / folder).rglob("*")
            if path.suffix in (".cpp", ".hpp", ".h", ".cu", ".cuh")
            for header in re.findall(r'#include "(.+)"', path.read_text(encoding="utf-8"))
        ]
        self.assertGreater(len(includes), 500)
        self.assertEqual([(*pair, fault(*pair)) for pair in includes if fault(*pair)], [])

    def test_each_kind_of_wrong_include_is_caught(self):
        for source, header in [
            ("engine/problem/folds.cpp", "engine/surrogates/learner.hpp"),
            ("engine/search/beam.cpp", "engine/advice/solver.hpp"),
            ("engine/api/fit.cpp", "engine/io/read.hpp"),
            ("engine/ensemble/blend.cpp", "engine/surrogates/gp/process.hpp"),
            ("engine/surrogates/gp/prior.cpp", "engine/surrogates/networks/tape.hpp"),
            ("engine/extra/new.cpp", "engine/support/fail.hpp"),
            ("engine/api/fit.cpp", "tools/cli/flags.hpp"),
            ("kernels/quadrature.cpp", "engine/support/matrix.hpp"),
            ("tools/cli/jobs.cpp", "engine/ensemble/state.hpp"),
        ]:
            self.assertIsNotNone(fault(source, header), source)

    def test_the_architecture_page_lists_the_layers_in_order(self):
        page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
        self.assertEqual(re.findall(r"^\| `engine/(\w+)` \|", page, re.MULTILINE), LAYERS)


if __name__ == "__main__":
    unittest.main()
