"""Keeps the latest result of each mutant, so that a later run can take only the survivors."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from threading import Lock

from .tools import Trouble

KILLED, PROVED, UNEXPLAINED = "killed", "proved", "unexplained"


@dataclass(frozen=True)
class Draw:
    """All that decides which mutant has which number."""

    yosys: str
    netlist: str
    seed: int
    count: int


@dataclass(frozen=True)
class Result:
    number: int
    name: str
    fate: str
    # The first test that failed
    killer: str | None


class Record:
    def __init__(self, path: Path) -> None:
        self.path, self.lock = path, Lock()
        self.draw: Draw | None = None
        self.results: dict[int, Result] = {}
        if not path.exists():
            return
        try:
            data = json.loads(path.read_text())
            self.draw = Draw(**data["draw"])
            self.results = {result["number"]: Result(**result) for result in data["results"]}
        except (ValueError, KeyError, TypeError) as error:
            raise Trouble(f"{path} is damaged: delete it") from error

    def add(self, draw: Draw, result: Result) -> None:
        """Saves at once, so that an interrupted run loses nothing. Results of another draw are dropped."""
        with self.lock:
            if draw != self.draw:
                self.draw, self.results = draw, {}
            self.results[result.number] = result
            results = [asdict(self.results[number]) for number in sorted(self.results)]
            partial = self.path.with_suffix(".partial")
            partial.write_text(json.dumps({"draw": asdict(draw), "results": results}, indent=1))
            partial.replace(self.path)
