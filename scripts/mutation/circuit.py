"""The netlist's cells and wires, for describing a mutant in the source's own names."""

import json
import re
from collections import defaultdict
from itertools import groupby
from pathlib import Path
from typing import Any

from .mutant import Mutant
from .tools import ROOT

# In Yosys's JSON, a bit is the number of a net or one of "0", "1", "x" and "z".
Bit = int | str
Cell = dict[str, Any]

CHANGES = {
    "const0": "is tied to 0",
    "const1": "is tied to 1",
    "inv": "is inverted",
    "cnot0": "is inverted while {other} is 0",
    "cnot1": "is inverted while {other} is 1",
}
# A signal with no name is shown as the cell that drives it, to this depth.
DEPTH = 2
LONGEST_SIGNAL = 160


def pins(cell: Cell, direction: str) -> dict[str, list[Bit]]:
    return {
        pin: bits for pin, bits in cell["connections"].items() if cell["port_directions"][pin] == direction
    }


def output_bits(cell: Cell) -> list[Bit]:
    return [bit for bits in pins(cell, "output").values() for bit in bits]


class Circuit:
    def __init__(self, path: Path, top: str, home: Path) -> None:
        module = json.loads(path.read_text())["modules"][top]
        self.home = home
        self.cells: dict[str, Cell] = module["cells"]
        self.widths: dict[str, int] = {}
        self.names: dict[Bit, tuple[str, int]] = {}
        # The last name wins: a port's, or else the shortest. A function's variables have a `$`.
        for name in sorted(module["netnames"], key=lambda name: (name in module["ports"], -len(name))):
            wire = module["netnames"][name]
            if "$" not in name:
                self.widths[name] = len(wire["bits"])
                numbered = enumerate(wire["bits"], wire.get("offset", 0))
                self.names |= {bit: (name, index) for index, bit in numbered if isinstance(bit, int)}
        self.drivers: dict[Bit, tuple[str, int]] = {}
        self.readers: dict[Bit, set[str]] = defaultdict(set)
        for name, cell in self.cells.items():
            outputs = output_bits(cell)
            self.drivers |= {bit: (name, index) for index, bit in enumerate(outputs)}
            self.widths[name] = len(outputs)
            for bit in (bit for bits in pins(cell, "input").values() for bit in bits):
                self.readers[bit].add(name)

    def cell_type(self, mutant: Mutant) -> str:
        return str(self.cells[mutant.option("cell")]["type"])

    def describe(self, mutant: Mutant) -> list[str]:
        cell, port = self.cells[mutant.option("cell")], mutant.option("port")

        def pin(index: str) -> str:
            bit = cell["connections"][port][int(index)]
            is_plain = bit in self.names or isinstance(bit, str)
            return f"{port}[{index}]" + (f" ({self.signal([bit], 0)})" if is_plain else "")

        other = pin(mutant.option("ctrlbit")) if mutant.option("ctrlbit") else ""
        change = CHANGES[mutant.option("mode")].format(other=other)
        lines = [f"change: {cell['port_directions'][port]} {pin(mutant.option('portbit'))} {change}"]
        lines += [f"cell:   {cell['type']}" + (", Y = S ? B : A" if cell["type"] == "$mux" else "")]
        lines += [
            f"          {name} = {self.signal(bits, DEPTH)}" for name, bits in pins(cell, "input").items()
        ]
        lines += [f"drives: {', '.join(self.driven(mutant.option('cell')))}"]
        return lines + [f"source: {line}" for line in self.source_lines(mutant.option("cell"))]

    def signal(self, bits: list[Bit], depth: int) -> str:
        """In Verilog's notation, with the high bit first."""

        def origin(numbered: tuple[int, Bit]) -> tuple[str, int]:
            """The same for consecutive bits of one wire."""
            position, bit = numbered
            name, index = self.names.get(bit) or self.drivers.get(bit) or ("", position)
            return name, index - position

        parts = []
        for (name, offset), group in groupby(enumerate(bits), origin):
            positions, run = zip(*group, strict=True)
            low, high = positions[0] + offset, positions[-1] + offset
            if not name:
                digits = "".join(bit if isinstance(bit, str) else "x" for bit in reversed(run))
                parts.append(f"{len(run)}'b{digits}")
                continue
            text = name if run[0] in self.names else self.expression(name, depth)
            selected = f"[{high}]" if high == low else f"[{high}:{low}]"
            parts.append(text if len(run) == self.widths[name] else text + selected)
        text = parts[0] if len(parts) == 1 else "{" + ", ".join(reversed(parts)) + "}"
        return text if len(text) <= LONGEST_SIGNAL else text[:LONGEST_SIGNAL] + "..."

    def expression(self, name: str, depth: int) -> str:
        cell = self.cells[name]
        if cell["type"] == "$mem_v2":
            return f"read({name})"
        if depth == 0:
            return f"{cell['type'][1:]}(...)"
        inputs = {pin: self.signal(bits, depth - 1) for pin, bits in pins(cell, "input").items()}
        if cell["type"] == "$mux":
            return f"({inputs['S']} ? {inputs['B']} : {inputs['A']})"
        return f"{cell['type'][1:]}({', '.join(inputs.values())})"

    def driven(self, start: str) -> list[str]:
        """The nearest named signals and memories that a cell's output reaches."""
        found, seen, waiting = set(), {start}, [start]
        while waiting:
            name = waiting.pop()
            if self.cells[name]["type"] == "$mem_v2":
                found.add(name)
                continue
            for bit in output_bits(self.cells[name]):
                if bit in self.names:
                    found.add(self.names[bit][0])
                else:
                    waiting += self.readers[bit] - seen
                    seen |= self.readers[bit]
        return sorted(found)

    def source_lines(self, start: str) -> list[str]:
        """Logic that Yosys made, such as a register's enable, takes the lines of the nearest cell it feeds."""
        seen, waiting = {start}, [start]
        while waiting:
            cell = self.cells[waiting.pop(0)]
            if places := re.findall(r"([^|]+):([1-9]\d*)\.", cell["attributes"].get("src", "")):
                return [
                    f"{file}:{line}: {(ROOT / file).read_text().splitlines()[line - 1].strip()}"
                    for file, line in sorted({(self.home / file, int(line)) for file, line in places})
                ]
            readers = {name for bit in output_bits(cell) for name in self.readers[bit]} - seen
            waiting += sorted(readers)
            seen |= readers
        return []
