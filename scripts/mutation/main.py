"""Makes mutants of a design with Yosys, and runs `lcdtb verify` on each.

scripts/mutation/designs.toml lists the designs. LCDTB in the environment names the program
[default: target/release/lcdtb]. Netlists, reports and results.json are left in target/mutants/NAME.

Exits with 1 on a survivor that is neither proved equivalent nor explained in
scripts/mutation/survivors/NAME.toml, and on a stale explanation; with 2 on any other trouble.
"""

import argparse
import os
import shutil
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import design, explanations
from .batch import Batch, write_alone
from .mutant import Mutant
from .netlist import Netlist, yosys_version
from .record import KILLED, PROVED, UNEXPLAINED, Draw, Record, Result
from .tools import ROOT, Trouble

FOLDER = ROOT / "target/mutants"
MUTANTS_A_BUILD = 20


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--design", choices=[*design.names(), "all"], default="core", help="[default: core]")
    parser.add_argument("--count", type=positive, help="mutants to draw [default: the survivors file's]")
    parser.add_argument("--seed", type=positive, help="of the draw [default: the survivors file's]")
    parser.add_argument(
        "--jobs", type=positive, default=os.cpu_count(), help="[default: the number of cores]"
    )
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--sample", type=positive, metavar="N", help="run only the first N, for CI")
    part.add_argument("--only", type=positive, nargs="+", metavar="NUMBER", help="run only these")
    part.add_argument(
        "--survivors",
        action="store_true",
        help="run only those of the last draw that survived their last run",
    )
    part.add_argument("--write", type=positive, metavar="NUMBER", help="run none; write this one as a design")
    parser.add_argument(
        "--to", type=Path, metavar="DIR", help="for --write [default: target/mutants/NAME/mutant-NUMBER]"
    )
    options = parser.parse_args()
    if options.to and not options.write:
        parser.error("--to needs --write")
    if options.write and options.design == "all":
        parser.error("--write needs one design")
    if options.survivors and (options.count or options.seed):
        parser.error("--survivors takes the count and the seed from the last run")
    return options


def find_program() -> str:
    named = os.environ.get("LCDTB") or str(ROOT / "target/release/lcdtb")
    if found := shutil.which(named):
        return str(Path(found).absolute())
    raise Trouble(f"there is no program {named}: run `cargo build --release`, or set LCDTB")


def summary(results: list[Result]) -> str:
    fates = Counter(result.fate for result in results)
    rate = f"Killed {fates[KILLED]} of {len(results)} ({fates[KILLED] / len(results):.1%})."
    counts = ", ".join(f"{fates[fate]} {fate}" for fate in (PROVED, *explanations.KINDS, UNEXPLAINED))
    return f"{rate} Survivors: {counts}."


class Measurement:
    """One draw of mutants of one design."""

    def __init__(self, name: str, options: argparse.Namespace) -> None:
        self.name, self.options = name, options
        self.known = explanations.read(name)
        folder = FOLDER / name
        folder.mkdir(parents=True, exist_ok=True)
        self.record = Record(folder / "results.json")
        self.netlist = Netlist(design.read(name), folder)
        defaults = self.record.draw if options.survivors and self.record.draw else self.known
        seed, count = options.seed or defaults.seed, options.count or defaults.count
        if max(options.only or [options.sample or options.write or 1]) > count:
            raise Trouble(f"{name} has only {count} mutants")
        self.draw = Draw(yosys_version(), self.netlist.digest(), seed, count)
        self.mutants = self.netlist.draw(count, seed)
        # Another version names other cells, so that an explanation could land on the wrong mutant.
        self.is_known_yosys = self.draw.yosys == self.known.yosys
        self.explained = self.known.by_name if self.is_known_yosys else {}

    def write(self) -> None:
        mutant, folder = self.mutants[self.options.write - 1], self.options.to
        if folder is None:
            folder = self.netlist.folder / f"mutant-{mutant.number}"
            shutil.rmtree(folder, ignore_errors=True)
        write_alone(self.netlist, mutant, folder)
        print(mutant.name, *self.netlist.circuit.describe(mutant), sep="\n")
        print(f"To test it: lcdtb verify {folder / 'lcdtb.toml'}")

    def chosen(self) -> list[Mutant]:
        numbers = self.options.only
        if self.options.survivors:
            if self.record.draw != self.draw:
                raise Trouble(f"no run of {self.name} is recorded for its present netlist and this Yosys")
            numbers = [number for number, result in self.record.results.items() if result.fate != KILLED]
        mutants = self.mutants[: self.options.sample]
        return [mutant for mutant in mutants if numbers is None or mutant.number in numbers]

    def judge(self, batch: Batch, mutant: Mutant) -> Result:
        killer = batch.killer(mutant)
        is_proved = self.netlist.proves_equivalent(mutant)
        if killer and is_proved:
            raise Trouble(
                f"mutant {mutant.number} of {self.name} is proved equivalent, yet it fails {killer}"
            )
        explained = self.explained[mutant.name].kind if mutant.name in self.explained else UNEXPLAINED
        fate = KILLED if killer else PROVED if is_proved else explained
        lines = [f"{mutant.number:4} {fate:11} {mutant.name:48} {killer or ''}".rstrip()]
        if fate not in (KILLED, PROVED):
            lines += [f"     {line}" for line in self.netlist.circuit.describe(mutant)]
        sys.stdout.write("\n".join(lines) + "\n")
        sys.stdout.flush()
        result = Result(mutant.number, mutant.name, fate, killer)
        self.record.add(self.draw, result)
        return result

    def run(self, chosen: list[Mutant]) -> list[Result]:
        program = find_program()

        # A build holds the same mutants whichever are chosen, so a later run finds it in lcdtb's cache.
        def run_batch(start: int) -> list[Result]:
            members = self.mutants[start : start + MUTANTS_A_BUILD]
            if not (wanted := [mutant for mutant in members if mutant in chosen]):
                return []
            batch = Batch(program, self.netlist, members)
            return [self.judge(batch, mutant) for mutant in wanted]

        with ThreadPoolExecutor(self.options.jobs) as pool:
            batches = pool.map(run_batch, range(0, len(self.mutants), MUTANTS_A_BUILD))
            return [result for batch in batches for result in batch]

    def complaints(self, results: list[Result]) -> list[str]:
        found = []
        for result in results:
            mutant = f"mutant {result.number}, `{result.name}`,"
            if result.fate == UNEXPLAINED:
                found.append(f"{mutant} survives: add a test that kills it, or explain it")
            elif result.fate in (KILLED, PROVED) and result.name in self.explained:
                found.append(
                    f"{mutant} is {result.fate}: its explanation is stale, or the kill a false alarm"
                )
        return found

    def staleness(self) -> list[str]:
        if not self.explained:
            return []
        names = {mutant.name for mutant in self.netlist.draw(self.known.count, self.known.seed)}
        found = [f"`{name}` is explained but no longer drawn" for name in self.explained if name not in names]
        if (digest := self.draw.netlist) != self.known.netlist:
            found.append(
                f'the design has changed: check the explanations again, then set netlist = "{digest}"'
            )
        return found

    def measure(self) -> list[str]:
        chosen, draw = self.chosen(), self.draw
        print(f"{self.name}: {len(chosen)} of {draw.count} mutants, seed {draw.seed}, netlist {draw.netlist}")
        sys.stdout.flush()
        results = self.run(chosen)
        if results:
            print(summary(results))
        if len(self.record.results) > len(results):
            print(f"With earlier runs: {summary(list(self.record.results.values()))}")
        if self.is_known_yosys:
            return self.complaints(results) + self.staleness()
        print(f"The explanations are for the mutants of Yosys {self.known.yosys}, and this is {draw.yosys}.")
        if not self.options.sample:
            return self.complaints(results)
        print("So the sample asks only that the unmutated design passes and that some mutant is killed.")
        return [] if any(result.fate == KILLED for result in results) else ["no mutant was killed"]


def main() -> int:
    status = 0
    try:
        options = arguments()
        if options.write:
            Measurement(options.design, options).write()
            return 0
        for name in design.names() if options.design == "all" else [options.design]:
            for complaint in Measurement(name, options).measure():
                print(f"mutants: {name}: {complaint}", file=sys.stderr)
                status = 1
    except (Trouble, OSError) as error:
        print(f"mutants: {error}", file=sys.stderr)
        return 2
    return status
