"""How soon `--watch` shows the failure after a one-line edit, against a whole `verify` after such an edit."""

import os
import shutil
import statistics
import subprocess
import time
from collections.abc import Iterable

from measure import LCDTB, ROOT, WORK, Row

ROUNDS = 5
LINE = "increment <= 1'b1;"


def read_until(lines: Iterable[str], start: str) -> None:
    if not any(line.startswith(start) for line in lines):
        raise SystemExit(f"`--watch` ended before it said `{start}`")


def compare() -> list[Row]:
    folder = shutil.copytree(ROOT / "examples/clone", WORK / "watched")
    source = folder / "tiny_lcd.v"
    sound, verify = source.read_text(), [str(LCDTB), "verify", "lcdtb.toml"]
    variables = {**os.environ, "LCDTB_CACHE": str(WORK / "cache")}

    def edit(number: int) -> float:
        """Each edit differs, so that no build is found in the cache."""
        source.write_text(sound.replace(LINE, f"if (db == 8'd{number + 2}) {LINE}", 1))
        return time.perf_counter()

    watched, whole = [], []
    with subprocess.Popen(
        [*verify, "--watch"],
        cwd=folder,
        env=variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        lines = process.stdout or ()
        try:
            for number in range(ROUNDS):
                read_until(lines, "Watching")
                began = edit(number)
                read_until(lines, "First failure")
                watched.append(time.perf_counter() - began)
            read_until(lines, "Watching")
        finally:
            process.kill()
    for number in range(ROUNDS):
        began = edit(ROUNDS + number)
        if (
            subprocess.run(verify, cwd=folder, env=variables, capture_output=True, check=False).returncode
            != 1
        ):
            raise SystemExit("the edit does not make `verify` fail")
        whole.append(time.perf_counter() - began)
    first, full = statistics.median(watched), statistics.median(whole)
    work = "`--watch`, from an edit of `examples/clone` to the first failure, against a whole `verify`"
    return [Row(work, f"{first:.1f} s against {full:.1f} s: {first / full:.2f} times")]
