"""Clocks a second on the same core and the same random transfers: lcdtb, a bare loop, cocotb and Icarus."""

import json
import os
import random
import sys

from measure import BARE_BUILD, LCDTB, ROOT, WORK, Row, Run, median_of_each, run

CORE = WORK / "core"
FAST_TRANSFERS = 6_000
SLOW_TRANSFERS = 200
POWER_ON_CLOCKS = 750_000
# What `pace wait` leaves from the end of one transfer to the next rise of E.
WAIT_CLOCKS = 2_035


def write_stimulus(count: int) -> None:
    """A script for lcdtb, and for the others one word a transfer: {clocks before it, 2'b0, RS, R/W, DB}."""
    choice = random.Random(1)
    transfers = [("cmd", 0x38), ("cmd", 0x0C)]
    while len(transfers) < count:
        transfers.append(("cmd", 0x80 | choice.choice([0, 0x40]) | choice.randrange(40)))
        transfers += choice.choice(
            [[("read data", 0)], [("data", choice.randrange(0x20, 0x80))]]
        ) * choice.randint(1, 4)
        transfers.append(("cmd", choice.choice([0x04, 0x06, 0x07, 0x10, 0x14, 0x18, 0x1C, 0x0C, 0x0E])))
    steps = [kind if kind == "read data" else f"{kind} {byte}" for kind, byte in transfers]
    (CORE / "stimulus.lcd").write_text("\n".join(["pace wait", "wait 15ms", *steps]))
    lines = {"cmd": 0x000, "data": 0x200, "read data": 0x300}
    waits = [POWER_ON_CLOCKS] + [WAIT_CLOCKS] * len(transfers)
    words = [
        f"{wait << 12 | lines[kind] | byte:08x}\n"
        for wait, (kind, byte) in zip(waits, transfers, strict=False)
    ]
    (CORE / "stimulus.hex").write_text("".join(words))


def rate(timed: Run) -> float:
    if timed.output.startswith("{"):
        return float(json.loads(timed.output)["simulated_ns"]) / 20 / timed.processor_seconds
    return int(timed.output.split("clocks ")[1].split()[0]) / timed.processor_seconds


def against_a_bare_loop(sources: list[str]) -> tuple[float, float, float]:
    """The rates of the bundled core, of the exported one, and of the bare loop."""
    write_stimulus(FAST_TRANSFERS)
    run(*BARE_BUILD, "--prefix", "Vbare", *sources, ROOT / "benches/bare_loop.cpp", folder=CORE)
    play = [LCDTB, "run", "stimulus.lcd", "--format", "json"]
    commands = (play, [*play, "--design", "lcdtb.toml"], ["obj_dir/Vbare", "stimulus.hex"])
    bundled, loaded, bare = map(rate, median_of_each(*commands, folder=CORE))
    return bundled, loaded, bare


def compare() -> list[Row]:
    run(LCDTB, "export", CORE)
    sources = sorted(path.name for path in CORE.glob("*.v") if path.name != "lcdc_pins.v")
    bundled, loaded, bare = against_a_bare_loop(sources)
    write_stimulus(SLOW_TRANSFERS)
    count = len((CORE / "stimulus.hex").read_text().split())
    run(
        "iverilog",
        "-o",
        "bench.vvp",
        f"-Pplain_bench.COUNT={count}",
        ROOT / "benches/plain_bench.v",
        *sources,
        folder=CORE,
    )
    icarus = rate(run("vvp", "-n", "bench.vvp", folder=CORE))
    recent = os.environ["LCDTB_RECENT_VERILATOR"]
    variables = {
        "VERILATOR_ROOT": recent,
        "PATH": f"{recent}/bin:{os.environ['PATH']}",
        # The wheel's makefile has lost the first two settings.
        "MAKEFLAGS": "CFG_CXXFLAGS_PCH_I=-include CFG_CXXFLAGS_STD=-std=c++17 OPT_FAST=-O3 OPT_GLOBAL=-O3",
    }
    run(sys.executable, ROOT / "benches/cocotb_bench.py", *sources, folder=CORE, env=variables)
    cocotb = float((CORE / "cocotb.rate").read_text())
    return [
        Row.of_rates("The bundled core, against a bare loop", bundled, bare),
        Row.of_rates("The same core as a user's design, against a bare loop", loaded, bare),
        Row.of_rates("The bundled core, against cocotb", bundled, cocotb),
        Row.of_rates("The bundled core, against Icarus", bundled, icarus),
    ]
