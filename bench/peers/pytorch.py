"""Times sobbo's training steps beside PyTorch's, in turns and on the same cores."""

import argparse
import ctypes
import json
import os
import platform
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

import torch
from torch_steps import BATCH, Job, Step, forms, paper_pair

Timer = Callable[[], float]  # takes one sample, in ms a step


@dataclass(frozen=True)
class Work:
    name: str
    job: Job
    steps: int  # in one run of sobbo
    rounds: int = 15


WORKS = [
    # Fast ranking slows as the field grows rougher, so it is timed over the whole job.
    Work("paper job", Job(), 1000, rounds=3),
    Work("ETD 3 x 500", Job("etd"), 1000),
    Work("DGI 3 x 64, 64 paths", Job(width=64), 200),
    Work("DGI 3 x 64, 4 paths", Job(width=64, paths=4, degree=3), 1000),
    Work("ETD 3 x 64", Job("etd", 64), 20_000),
]


def time_sobbo(program: Path, job: Job, *flags: str) -> float:
    words = [f"--{name}={value}" for name, value in asdict(job).items()]
    words += [f"--threads={len(os.sched_getaffinity(0))}", "--device=cpu", "--json", *flags]
    output = subprocess.check_output([program, "paper-job", *words])
    return float(json.loads(output)["step_ms"])


def time_torch(step: Step, threads: int, seconds: float = 0.6) -> float:
    torch.set_num_threads(threads)
    step()
    start = time.perf_counter()
    steps = 0
    while time.perf_counter() - start < seconds:
        loss = step()
        steps += 1
    elapsed = time.perf_counter() - start
    if not loss.isfinite():
        raise RuntimeError("PyTorch's loss is not finite")
    return 1e3 * elapsed / steps


def fastest_forms(job: Job) -> dict[str, Timer]:
    """The fastest eager form and the fastest compiled one. A small job may gain on one thread."""
    cores = len(os.sched_getaffinity(0))
    torch.compiler.reset()
    timers: dict[str, Timer] = {}
    for threads in sorted({cores, 1 if job.width < 128 else cores}):
        for name, make in forms(job).items():
            torch.set_num_threads(threads)
            timers[f"{name}, threads {threads}"] = timer = partial(time_torch, make(), threads)
            timer(0.1)
    trials = [{name: timer() for name, timer in timers.items()} for _ in range(3)]
    ranked = sorted(timers, key=lambda name: min(trial[name] for trial in trials))
    best = [next(n for n in ranked if n.startswith(kind)) for kind in ["eager", "compiled"]]
    return {name: timers[name] for name in best}


def compare(program: Path, work: Work) -> None:
    job = work.job
    sobbo = partial(time_sobbo, program, job)
    ours: dict[str, Timer] = {"sobbo": partial(sobbo, f"--steps={work.steps}")}
    peers = fastest_forms(job)
    if work.name == "paper job":
        ours["exact ranking"] = partial(sobbo, "--steps=100", "--ranking=exact")
        pair = paper_pair(job)
        peers["as in the paper"] = lambda: BATCH * time_torch(pair, torch.get_num_threads(), 3)

    samples: dict[str, list[float]] = {name: [] for name in ours | peers}
    for _ in range(work.rounds):
        for name, timer in ours.items():
            samples[name].append(timer())
            for peer, peer_timer in peers.items():
                samples[peer].append(peer_timer())
    medians = {name: statistics.median(values) for name, values in samples.items()}

    print(f"\n{work.name}, {job.activation}")
    for name, values in samples.items():
        ratios = [f"{medians[name] / medians[own]:8.1f}x" for own in ours if name in peers]
        spread = f"({min(values):.5g} to {max(values):.5g})"
        print(f"  {name:<50}{medians[name]:>10.5g} {spread:<24}", *ratios, flush=True)


def keep_freed_memory() -> None:
    """By default glibc unmaps each large tensor, and PyTorch spends its time on page faults."""
    trim_threshold, mmap_max = -1, -4
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(trim_threshold, 2**31 - 1)
        ctypes.CDLL(None).mallopt(mmap_max, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the path of sobbo-bench")
    parser.add_argument("--only", default="", help="time only the work whose name holds this text")
    parser.add_argument("--activation", choices=["silu", "relu"], help="default: both")
    arguments = parser.parse_args()
    keep_freed_memory()
    torch.set_flush_denormal(True)
    print(f"PyTorch {torch.__version__}, {len(os.sched_getaffinity(0))} cores, float32")
    print("Median ms a step (least to most), and how many times sobbo's that is")
    for activation in [arguments.activation] if arguments.activation else ["silu", "relu"]:
        for work in WORKS:
            if arguments.only in work.name:
                job = replace(work.job, activation=activation)
                compare(arguments.program.resolve(), replace(work, job=job))


if __name__ == "__main__":
    main()
