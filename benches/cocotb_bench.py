"""The same stimulus under cocotb, with its clock in C++ and no checks. Run as a script, it builds and runs itself."""

import sys
import time
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import Timer
from cocotb_tools.runner import get_runner


async def drive(core: Any) -> None:
    words = [int(word, 16) for word in Path("stimulus.hex").read_text().split()]
    began = time.process_time()
    Clock(core.clk_i, 20, "ns", impl="gpi").start()
    core.rst_ni.value = 0
    await Timer(320, "ns")
    core.rst_ni.value = 1
    for word in words:
        core.rs_i.value, core.rw_i.value, core.db_i.value = word >> 9 & 1, word >> 8 & 1, word & 0xFF
        await Timer(20 * (word >> 12), "ns")
        core.e_i.value = 1
        await Timer(460, "ns")
        core.e_i.value = 0
        await Timer(100, "ns")
    clocks = 16 + sum((word >> 12) + 28 for word in words)
    Path("cocotb.rate").write_text(str(clocks / (time.process_time() - began)))


if __name__ == "__main__":
    runner = get_runner("verilator")
    runner.build(sources=sys.argv[1:], hdl_toplevel="lcdc_core", timescale=("1ns", "1ps"), build_args=["-O3"])
    runner.test(test_module="cocotb_bench", hdl_toplevel="lcdc_core", test_dir=".")
else:
    test = cocotb.test()(drive)
