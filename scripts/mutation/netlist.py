"""The Yosys side: a design's netlist, its mutants, and proofs that a mutant changes nothing."""

import hashlib
import re
from pathlib import Path

from .circuit import Circuit
from .design import Design
from .mutant import SELECTOR_BITS, Mutant
from .tools import Trouble, run, yosys

VERILOG_NUMBER = re.compile(r"\d+|\d*'s?[bodh][\da-fxz_]+", re.IGNORECASE)
INITIAL_WORD = re.compile(r"(?m)^ +(\\\S+ |\w+)\[(\d+)\] = \d+'h([\da-f]+);\n")


def yosys_version() -> str:
    return run(["yosys", "-V"]).stdout.split()[1]


def parameter_value(value: int | str) -> str:
    return str(value) if VERILOG_NUMBER.fullmatch(str(value)) else f'"{value}"'


def move_roms_to_files(verilog: str, folder: Path) -> str:
    """As thousands of assignments, a ROM takes longer to compile than all the logic."""
    words: dict[str, list[str]] = {}

    def move(found: re.Match[str]) -> str:
        memory, address, word = found.groups()
        is_first = memory not in words
        words.setdefault(memory, []).append(f"@{int(address):x} {word}\n")
        return f'    $readmemh("rom{len(words)}.hex", {memory});\n' if is_first else ""

    verilog = INITIAL_WORD.sub(move, verilog)
    for number, lines in enumerate(words.values(), 1):
        (folder / f"rom{number}.hex").write_text("".join(lines))
    return verilog


class Netlist:
    """A design, flattened, in word-level cells."""

    def __init__(self, design: Design, folder: Path) -> None:
        self.design, self.folder = design, folder
        self.path = folder / "netlist.il"
        self.load = f'read_rtlil "{self.path}"'
        top, settings = design.top, design.settings

        # Yosys names cells after their source's path, so it is given paths that are the same everywhere.
        sources = design.copy_sources(folder / "sources")
        flags = [f"-I{path}" for path in settings.get("include_dirs", [])]
        flags += [f"-D{name}={value}" for name, value in settings.get("defines", {}).items()]
        commands = [
            f"read_verilog -defer {' '.join(flags)} {'-sv ' if path.endswith('.sv') else ''}{path}"
            for path in sources
        ]
        if values := [
            f"-set {name} {parameter_value(value)}" for name, value in settings["parameters"].items()
        ]:
            commands += [f"chparam {' '.join(values)} $abstract\\{top}"]
        commands += [
            f"hierarchy -check -top {top}; rename -top {top}",
            # Otherwise every cell would also count as coming from the line that instantiates its module.
            "setattr -unset src c:* t:$* %d t:$paramod* %u",
            "proc; tribuf; flatten; memory_collect",
            # Nothing but a probe may read these, and the optimiser must not remove them.
            *(f"select -assert-any {top}/{name}; setattr -set keep 1 {top}/{name}" for name in design.probed),
            "opt -mux_undef; wreduce; opt",
            f'write_rtlil "{self.path}"',
            f'write_json "{folder / "netlist.json"}"',
        ]
        yosys(folder / "netlist.ys", commands, folder / "sources")
        self.circuit = Circuit(folder / "netlist.json", top, design.home)

    def digest(self) -> str:
        """Of the logic and the ROMs. Comments and line numbers do not count."""
        logic = re.sub(r"(?m)^\s*(#|attribute ).*\n|\.s?v:\d+", "", self.path.read_text())
        return hashlib.sha256("".join(sorted(logic.splitlines())).encode()).hexdigest()[:16]

    def draw(self, count: int, seed: int) -> list[Mutant]:
        """A longer draw begins with the shorter one.

        A memory's pins are left out, since the cells beside it have the same signals. So are clock
        pins: a second clock would slow every mutant that shares the build. So is the output of a
        tri-state driver: logic after it would stop the bus from floating in all those mutants.
        """
        command = f"mutate -list {2 * count + 10} -seed {seed} t:$mem_v2 %n"
        log = yosys(self.folder / "draw.ys", [self.load, command])
        lines = dict.fromkeys(line for line in log.splitlines() if line.startswith("mutate -mode "))
        mutants: list[Mutant] = []
        for line in lines:
            mutant = Mutant(len(mutants) + 1, line)
            port = mutant.option("port")
            if port != "CLK" and (self.circuit.cell_type(mutant), port) != ("$tribuf", "Y"):
                mutants.append(mutant)
        if len(mutants) < count:
            raise Trouble(f"Yosys drew only {len(mutants)} mutants of {self.design.name}")
        return mutants[:count]

    def verilog(self, mutants: list[Mutant], selection: str, folder: Path) -> str:
        """The top module with its own ports. It needs the ROM images that this writes into `folder`.

        `selection` is Verilog that drives the wire `mutant`, which chooses one of them from 1, or none with 0.
        """
        commands = [mutant.when_selected(value) for value, mutant in enumerate(mutants, 1)]
        # Verilator would assert that a $pmux has one choice, which no pin shows. The rest is for speed.
        commands += ["pmuxtree", "opt_clean", "memory_dff", "opt_clean", "delete -input w:mutant"]
        path = self.folder / f"from-{mutants[0].number}.v"
        yosys(path.with_suffix(".ys"), [self.load, *commands, f'write_verilog -noattr "{path}"'])
        body, _, _ = move_roms_to_files(path.read_text(), folder).rpartition("endmodule")
        path.unlink()
        return f"{body}{selection}endmodule\n"

    def proves_equivalent(self, mutant: Mutant) -> bool:
        """Whether, from any state and inputs, it equals the design in all that could ever be seen.

        That is the outputs, the probed signals, the next state, the RAM accesses and the tri-state drivers.
        """
        top, boundary = self.design.top, "t:$*dff* t:$*latch* t:$mem_v2 t:$tribuf"
        commands = [
            self.load,
            mutant.when_selected(1),
            # What an inout carries becomes a free input, in place of its driver's output.
            "delete -port i:* o:* %i",
            *(f"expose w:{name} i:* %d" for name in self.design.probed),
            f"dffunmap; rename -enumerate {boundary}; expose -evert {boundary}",
            f"delete -input w:mutant; copy {top} gold; rename {top} gate",
            f"cd gold; connect -set mutant {SELECTOR_BITS}'d0; cd",
            f"cd gate; connect -set mutant {SELECTOR_BITS}'d1; cd",
            "miter -equiv -flatten -ignore_gold_x gold gate miter",
            "hierarchy -top miter; opt_expr -keepdc; opt_merge -keepdc; opt_clean",
            "sat -enable_undef -set-def-inputs -timeout 60 -prove trigger 0 miter",
        ]
        return "no model found: SUCCESS" in yosys(self.folder / f"proof-{mutant.number}.ys", commands)
