"""One change to one bit of one cell's pin."""

import re
from dataclasses import dataclass

SELECTOR_BITS = 8


@dataclass(frozen=True)
class Mutant:
    number: int
    # As `mutate -list` wrote it.
    command: str

    def option(self, name: str) -> str:
        found = re.search(rf" -{name} (\S+)", self.command)
        return found[1] if found else ""

    @property
    def name(self) -> str:
        """Such as `u_bus.procmux.252 S[0] inv`: the cell, the pin, and what is done to the pin."""
        cell = re.sub(r"^\$flatten\\|\$auto|\$[^$]*\.s?v:\d+|\.cc:\d+:\w+", "", self.option("cell"))
        cell = re.sub(r"\.?\$", ".", cell).strip(".")
        other = f"[{self.option('ctrlbit')}]" if self.option("ctrlbit") else ""
        return f"{cell} {self.option('port')}[{self.option('portbit')}] {self.option('mode')}{other}"

    def when_selected(self, value: int) -> str:
        return f"{self.command} -ctrl mutant {SELECTOR_BITS} {value}"
