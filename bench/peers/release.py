"""The default job beside a release's, built from this repository's history. Linux only."""

import argparse
import os
import statistics
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TABLES = [(30, 6), (128, 6), (512, 6), (2048, 6), (10_000, 6), (1_000_000, 20)]
MOST_ROWS_TO_QUESTION = 10_000


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def build_release(commit: str, folder: Path) -> Path:
    """Returns the folder that holds its headers and its build."""
    source = folder / commit
    if not (source / "build/lib/libsobbo.a").exists():
        source.mkdir(parents=True, exist_ok=True)
        run("git", "-C", ROOT, "archive", "--output", source / "source.tar", commit)
        run("tar", "-xf", source / "source.tar", "-C", source)
        off = [f"-DSOBBO_BUILD_{part}=OFF" for part in ["BENCH", "CUDA", "PYTHON", "TESTS"]]
        run("cmake", "-S", source, "-B", source / "build", *off)
        cores = str(len(os.sched_getaffinity(0)))
        run("cmake", "--build", source / "build", "--target", "sobbo", "--parallel", cores)
    return source


def build_job(source: Path, build: Path, program: Path) -> Path:
    files = [ROOT / "bench/default_job.cpp", ROOT / "bench/peers/release_main.cpp"]
    flags = ["-std=c++20", "-O2", "-pthread", f"-I{source}/include", f"-I{ROOT}"]
    run("c++", *flags, *files, build / "lib/libsobbo.a", "-o", program)
    return program


def measure(program: Path, rows: int, inputs: int) -> dict[str, float]:
    """Each stage's figure, with its unit in its name."""
    questions = rows <= MOST_ROWS_TO_QUESTION
    with tempfile.NamedTemporaryFile("r") as report:
        timed = ["/usr/bin/time", "-f", "%M", "-o", report.name]
        lines = run(*timed, program, str(rows), str(inputs), str(int(questions))).splitlines()
        figures = {} if questions else {"peak memory, MB": int(report.read()) * 1024 / 1e6}
    for line in lines:
        _, *stage, figure, unit = line.split()
        if stage[0] != "-":
            figures[f"{' '.join(stage)}, {unit}"] = float(figure)
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder in which sobbo was built")
    parser.add_argument("--release", default="33b31ab", help="its commit")
    parser.add_argument("--rounds", type=int, default=3)
    flags = parser.parse_args()
    folder = flags.build.resolve() / "releases"
    release = build_release(flags.release, folder)
    programs = [
        build_job(release, release / "build", folder / "before"),
        build_job(ROOT, flags.build, folder / "now"),
    ]
    print(f"{'rows':>8}  {'':<32}{flags.release:>10}{'now':>10}{'ratio':>8}")
    for rows, inputs in TABLES:
        samples: dict[str, list[list[float]]] = defaultdict(lambda: [[], []])
        for _ in range(flags.rounds):
            for side, program in enumerate(programs):
                for stage, figure in measure(program, rows, inputs).items():
                    samples[stage][side].append(figure)
        for stage, sides in samples.items():
            before, now = map(statistics.median, sides)
            ratio = before / now if now > 0 else float("inf")
            print(f"{rows:>8}  {stage:<32}{before:>10.3f}{now:>10.3f}{ratio:>8.1f}", flush=True)


if __name__ == "__main__":
    main()
