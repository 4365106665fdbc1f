"""`check` on large VCDs, against sigrok's parallel decoder, which only lists the bytes.

sigrok makes a sample of every step and takes no vectors, so both dumps have coarse steps and single wires.
"""

import itertools
import json
import random
import shutil
from collections.abc import Iterator
from pathlib import Path

from measure import LCDTB, WORK, Row, Run, median, run, with_megabytes

PINS = ["e", "rs", *(f"d{bit}" for bit in range(8))]
OTHERS = ["clk", *(f"count{bit}" for bit in range(8))]
CODES = {name: chr(65 + index) for index, name in enumerate(PINS + OTHERS)}
DECODER = "parallel:clk=e:clock_edge=falling:" + ":".join(f"d{bit}=d{bit}" for bit in range(8))
DUMP = WORK / "large.vcd"


def levels(names: list[str], value: int, changed: int = -1) -> str:
    return "".join(
        f"{value >> bit & 1}{CODES[name]}\n" for bit, name in enumerate(names) if changed >> bit & 1
    )


def transfers() -> Iterator[str]:
    """The first row, written again and again with random text, as the levels of RS and DB."""
    choice = random.Random(1)
    lines = [levels(PINS[1:], word >> 8 | (word & 0xFF) << 1) for word in range(512)]
    while True:
        yield lines[0x80]
        yield from (lines[0x100 | choice.randrange(0x20, 0x7F)] for _ in range(16))


def bus_alone() -> Iterator[str]:
    """As a logic analyser records it, in steps of 1 µs."""
    for time, lines in zip(itertools.count(100, 60), transfers()):
        yield f"#{time}\n{lines}#{time + 2}\n1A\n#{time + 4}\n0A\n"


def bus_and_clock() -> Iterator[str]:
    """As a simulator dumps it, in steps of 10 ns: a 50 MHz clock and a counter fill nearly all of the file."""
    counts = [levels(OTHERS[1:], count, count ^ (count - 1) % 256) for count in range(256)]
    clock = [text for count in counts for text in (levels(OTHERS[:1], 1) + count, levels(OTHERS[:1], 0))]
    for start, lines in zip(itertools.count(6144, 6144), transfers()):
        bus = {0: lines, 100: "1A\n", 200: "0A\n"}
        yield "".join(f"#{start + step}\n{clock[step % 512]}{bus.get(step, '')}" for step in range(6144))


def write_dump(path: Path, step: str, names: list[str], body: Iterator[str], megabytes: int) -> None:
    header = f"$timescale {step} $end\n$scope module bus $end\n"
    header += "".join(f"$var wire 1 {CODES[name]} {name} $end\n" for name in names)
    header += f"$upscope $end\n$enddefinitions $end\n#0\n{levels(names, 0)}"
    with path.open("w") as dump:
        size = dump.write(header)
        while size < megabytes * 1_000_000:
            size += dump.write(next(body))


def check(rounds: int) -> tuple[Run, float]:
    """The median run, and the most memory in megabytes."""
    runs = []
    for _ in range(rounds):
        runs.append(with_megabytes(LCDTB, "check", DUMP, "--format", "json"))
        shutil.rmtree(WORK / "waves")
    return median([timed for timed, _ in runs]), max(memory for _, memory in runs)


def against_sigrok(work: str, ours: Run) -> Row:
    # Debian 12's aborts as it shuts Python down, so the count shows that it had decoded everything.
    sigrok = run("sigrok-cli", "-I", "vcd", "-i", DUMP, "-P", DECODER, tolerated="runtime state: finalizing")
    theirs, made = sigrok.output.count("\n"), json.loads(ours.output)["transfers"]
    if abs(theirs - made) > 2:
        raise SystemExit(f"sigrok-cli listed {theirs} bytes, but lcdtb found {made} transfers")
    gain = sigrok.seconds / ours.seconds
    measured = f"{ours.seconds:.2f} s against {sigrok.seconds:.1f} s: {gain:.1f} times"
    measured += f", or {sigrok.processor_seconds / ours.processor_seconds:.1f} by processor time"
    return Row(f"`check` on 100 MB of {work}, against sigrok-cli", measured)


def compare() -> list[Row]:
    write_dump(DUMP, "10 ns", PINS + OTHERS, bus_and_clock(), 100)
    rows = [against_sigrok("a simulator's dump", check(rounds=3)[0])]
    write_dump(DUMP, "1 us", PINS, bus_alone(), 100)
    small, small_memory = check(rounds=3)
    rows.append(against_sigrok("transfers alone", small))
    write_dump(DUMP, "1 us", PINS, bus_alone(), 1000)
    large, large_memory = check(rounds=1)
    DUMP.unlink()
    growth = f"{large.seconds:.0f} s: {large.seconds / small.seconds:.1f} times as long"
    return [
        *rows,
        Row("`check` on 1 GB of transfers", growth),
        Row("Its memory at 100 MB, and at 1 GB", f"{small_memory:.0f} MB, and {large_memory:.0f} MB"),
    ]
