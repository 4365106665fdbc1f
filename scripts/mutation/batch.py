"""Writes mutants as a user's design, and runs the suite on several that share one build."""

import json
from pathlib import Path

from .mutant import SELECTOR_BITS, Mutant
from .netlist import Netlist
from .tools import Trouble, run

# The choice comes from a file at run time, so that another choice needs no new build.
FROM_A_FILE = f"""\
  reg [{SELECTOR_BITS - 1}:0] mutant_choice[0:0];
  initial $readmemh("choice.hex", mutant_choice);
  assign mutant = mutant_choice[0];
"""
FROM_A_PARAMETER = f"""\
  parameter MUTATED = 1;
  assign mutant = MUTATED ? {SELECTOR_BITS}'d1 : {SELECTOR_BITS}'d0;
"""


def write_alone(netlist: Netlist, mutant: Mutant, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()):
        raise Trouble(f"{folder} is not empty")
    about = [f"Mutant {mutant.number} of {netlist.design.name}: {mutant.name}"]
    about += [*netlist.circuit.describe(mutant), "Set MUTATED to 0 for the same netlist without the change."]
    (folder / "mutant.v").write_text(netlist.verilog([mutant], FROM_A_PARAMETER, folder))
    settings = netlist.design.file_for_netlist("mutant.v", {"MUTATED": 1})
    (folder / "lcdtb.toml").write_text("".join(f"# {line}\n" for line in about) + settings)


class Batch:
    def __init__(self, program: str, netlist: Netlist, mutants: list[Mutant]) -> None:
        self.program, self.mutants = program, mutants
        self.folder = netlist.folder / f"from-{mutants[0].number}"
        self.unmutated_passes = False
        self.folder.mkdir(exist_ok=True)
        (self.folder / "mutants.v").write_text(netlist.verilog(mutants, FROM_A_FILE, self.folder))
        (self.folder / "lcdtb.toml").write_text(netlist.design.file_for_netlist("mutants.v", {}))

    def killer(self, mutant: Mutant) -> str | None:
        test = self.first_failure(self.mutants.index(mutant) + 1, f"report-{mutant.number}.json")
        # If the build itself were at fault, every mutant in it would seem to be killed.
        if test and not self.unmutated_passes:
            if false_alarm := self.first_failure(0, "report-unmutated.json"):
                raise Trouble(f"the unmutated netlist in {self.folder} fails {false_alarm}")
            self.unmutated_passes = True
        return test

    def first_failure(self, choice: int, report: str) -> str | None:
        """`None` means that the whole suite passed. A design that hangs or oscillates fails a test."""
        (self.folder / "choice.hex").write_text(f"{choice:x}\n")
        command = [self.program, "verify", str(self.folder / "lcdtb.toml"), "--fail-fast", "--jobs", "1"]
        command += ["--no-shrink", "--format", "json"]
        done = run(command, allowed=(0, 1))
        (self.folder / report).write_text(done.stdout)
        try:
            tests = [test for test in json.loads(done.stdout)["tests"] if not test.get("waived")]
        except (ValueError, KeyError) as error:
            raise Trouble(f"{self.folder / report} is not a report of tests") from error
        failed: list[str] = [test["name"] for test in tests if test["status"] == "fail"]
        if done.returncode == 1 and failed:
            return failed[0]
        # A test is skipped if the design lacks what it needs, or is ready before there is anything to see.
        if done.returncode == 0 and {test["status"] for test in tests} - {"skip"} == {"pass"}:
            return None
        raise Trouble(f"{self.folder / report} shows neither a failed test nor a clean pass")
