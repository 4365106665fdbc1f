"""Runs a command, and takes its time or its memory."""

import os
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target" / "bench"
LCDTB = ROOT / os.environ.get("LCDTB", "target/release/lcdtb")
ROUNDS = 5
BARE_BUILD = ["verilator", "--cc", "--exe", "--build", "-O3", "-MAKEFLAGS", "OPT_FAST=-O3 OPT_GLOBAL=-O3"]


@dataclass
class Run:
    seconds: float
    processor_seconds: float
    output: str


@dataclass
class Row:
    work: str
    measured: str

    @staticmethod
    def of_rates(work: str, ours: float, other: float) -> "Row":
        return Row(work, f"{ours / 1e6:.3g} against {other / 1e6:.3g} million clocks/s: {ours / other:.3g} times")


def run(
    *command: object, folder: Path = WORK, env: Mapping[str, str] | None = None, tolerated: str = ""
) -> Run:
    """Any exit status but 0 ends the benchmark, so that a failure is never timed, unless it says `tolerated`."""
    variables = {**os.environ, "LCDTB_CACHE": str(WORK / "cache"), **(env or {})}
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        process = subprocess.Popen(
            [str(word) for word in command], cwd=folder, env=variables, stdout=output, stderr=errors
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        output.seek(0)
        errors.seek(0)
        text = output.read().decode(errors="replace")
        complaint = errors.read().decode(errors="replace")
        if status != 0 and not (tolerated and tolerated in complaint):
            raise SystemExit(f"{command} failed:\n{text[-2000:]}{complaint[-2000:]}")
    return Run(seconds, usage.ru_utime + usage.ru_stime, text)


def with_megabytes(*command: object) -> tuple[Run, float]:
    """Through GNU time, since a child of Python would count Python's own memory too."""
    record = WORK / "memory"
    timed = run("/usr/bin/time", "--format=%M", f"--output={record}", *command)
    return timed, int(record.read_text()) / 1024


def median(runs: Sequence[Run]) -> Run:
    return sorted(runs, key=lambda one: one.seconds)[len(runs) // 2]


def median_of_each(*commands: Sequence[object], folder: Path = WORK, rounds: int = ROUNDS) -> list[Run]:
    """The commands take turns, so that a busy spell of the machine slows them all alike."""
    runs = [[run(*command, folder=folder) for command in commands] for _ in range(rounds)]
    return [median(tries) for tries in zip(*runs, strict=True)]
