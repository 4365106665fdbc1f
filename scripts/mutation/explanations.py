"""Reads survivors/NAME.toml, which says why some mutants of a design survive the suite."""

from dataclasses import dataclass
from pathlib import Path

from .tools import Trouble, read_toml

FOLDER = Path(__file__).with_name("survivors")
KINDS = ("equivalent", "undefined", "allowed", "missed")


@dataclass(frozen=True)
class Explanation:
    kind: str
    why: str


@dataclass(frozen=True)
class Explanations:
    # The draw that they were written for
    yosys: str
    netlist: str
    seed: int
    count: int
    by_name: dict[str, Explanation]


def read(design: str) -> Explanations:
    path = FOLDER / f"{design}.toml"
    data = read_toml(path)
    try:
        by_name = {
            mutant: Explanation(kind, entry["why"])
            for kind in KINDS
            for entry in data.get(kind, [])
            for mutant in entry["mutants"]
        }
        return Explanations(data["yosys"], data["netlist"], data["seed"], data["count"], by_name)
    except KeyError as error:
        raise Trouble(f"{path}: {error} is missing") from error
