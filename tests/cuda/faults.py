"""Shows that the emulated tests would catch a faulty kernel.

`plant FOLDER` copies the kernels, with every fault behind a switch. `try PROGRAM` runs the tests
that were built on the copy: they must pass with no fault, and fail with each.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

KERNELS = Path(__file__).resolve().parents[2] / "kernels" / "cuda"

SWITCH = """#pragma once
#include <cstdlib>
inline const int fault = std::atoi(std::getenv("SOBBO_FAULT"));
"""

# A name, a file, an expression in it, and the wrong one.
WRONG_EXPRESSIONS = [
    ("dropped voting barrier", "quadrature.cuh", "__syncthreads_or(wild ? 1 : 0) != 0", "wild"),
    ("wrong index into fragment A", "tensor_patch.cuh", "own_a[top + 4]", "own_a[bottom]"),
    ("wrong index into fragment B", "tensor_patch.cuh", "k % 16 / 8 * 2", "(1 - k % 16 / 8) * 2"),
    ("wrong index into fragment C", "tensor_patch.cuh", "i % 2 * 2 + j % 2", "j % 2 * 2 + i % 2"),
    (
        "read past the last row",
        "rows.cuh",
        "row + 1 < pass.rows ? matrix[(row + 1) * pitch + col] : 0",
        "matrix[(row + 1) * pitch + col]",
    ),
    (
        "read past the last column",
        "weights.cu",
        "col < cols ? matrix[i / square_side * cols + col] : 0",
        "matrix[i / square_side * cols + col]",
    ),
]


def planted():
    """The faulty sources by file name, and the faults' names. Fault number 0 is none."""
    sources = {path.name: path.read_text() for path in sorted(KERNELS.glob("*.cu*"))}
    names = ["no fault"]

    def drop_barrier(match, file):
        names.append(f"dropped barrier at {file}:{len(match.string[: match.end()].splitlines())}")
        return f"if (fault != {len(names) - 1}) {match[0]}"

    for file, text in sources.items():
        sources[file] = re.sub(r"__syncthreads\(\);", lambda m, f=file: drop_barrier(m, f), text)
    assert len(names) > 1, "the kernels have no barrier"
    for name, file, right, wrong in WRONG_EXPRESSIONS:
        assert sources[file].count(right) == 1, f"{file} does not hold `{right}` once"
        switched = f"(fault == {len(names)} ? ({wrong}) : ({right}))"
        sources[file] = sources[file].replace(right, switched)
        names.append(name)
    return sources, names


def plant(folder):
    copy = Path(folder) / "kernels" / "cuda"
    copy.mkdir(parents=True, exist_ok=True)
    (copy / "fault.hpp").write_text(SWITCH)
    for file, text in planted()[0].items():
        if file != "ptx.cuh":  # the emulator has its own
            (copy / file).write_text('#include "fault.hpp"\n' + text)


def try_each(program):
    surprises = 0
    for number, name in enumerate(planted()[1]):
        done = subprocess.run(
            [program, "--test-case=emulated:*", "--abort-after=1"],
            env={**os.environ, "SOBBO_FAULT": str(number)},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        failed = re.search(r"TEST CASE: +(.*)", done.stdout)
        print(f"{name}: {f'fails `{failed[1]}`' if failed else f'status {done.returncode}'}")
        surprises += (done.returncode == 0) != (number == 0)
    sys.exit(1 if surprises else 0)


if __name__ == "__main__":
    {"plant": plant, "try": try_each}[sys.argv[1]](sys.argv[2])
