"""Runs a driver with and without a `Display`, in turns, and records the processor time of each.

Without one, the driver takes BF from a counter in the bench, so that the bus carries the same traffic.
"""

import sys
import time
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import Timer
from cocotb_tools.runner import get_runner

ROUNDS = 9


async def seconds(dut: Any, polls: bool, for_ever: bool, attached: bool) -> float:
    from lcdtb.cocotb import Display

    dut.rst.value, dut.polls.value, dut.for_ever.value, dut.attached.value = 1, polls, for_ever, attached
    await Timer(100, "ns")
    dut.rst.value = 0
    began = time.process_time()
    pins = {"rw": dut.rw, "db_in": dut.db_in} if polls else {}
    lcd = Display(e=dut.e, rs=dut.rs, db_out=dut.db_out, **pins) if attached else None
    await Timer(20, "ms")
    if lcd:
        assert lcd.rows()[0] == "AAAAAAAAAAAAAAAA"
        lcd.finish()
    return time.process_time() - began


@cocotb.test()
async def measure(dut: Any) -> None:
    Clock(dut.clk, 20, "ns", impl="gpi").start()
    for case, polls, for_ever in [("write_only", 0, 0), ("polling", 1, 0), ("polling_for_ever", 1, 1)]:
        lines = []
        for _ in range(ROUNDS):
            pair = [await seconds(dut, bool(polls), bool(for_ever), attached) for attached in (False, True)]
            lines.append(f"{pair[0]} {pair[1]}\n")
        Path(f"{case}.seconds").write_text("".join(lines))


if __name__ == "__main__":
    simulator = sys.argv[1]
    source = Path(__file__).with_name("designs") / ("greeter.vhd" if simulator == "ghdl" else "greeter.v")
    runner = get_runner(simulator)
    timescale = None if simulator == "ghdl" else ("1ns", "1ps")
    runner.build(sources=[source], hdl_toplevel="greeter", build_dir=".", timescale=timescale)
    runner.test(test_module=Path(__file__).stem, hdl_toplevel="greeter")
