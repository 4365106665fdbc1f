"""A design to mutate: its table in designs.toml, and the design file that the table names."""

import json
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .tools import ROOT, Trouble, read_toml

DESCRIPTIONS = Path(__file__).with_name("designs.toml")
# A signal or memory that a probe names, such as `dut.u_ram.bytes`.
INNER_NAME = re.compile(r"\bdut\.(\w+(?:\.\w+)*)")
# Yosys has already applied these to a netlist.
ELABORATION_KEYS = ("parameters", "defines", "include_dirs")


@dataclass(frozen=True)
class Design:
    name: str
    # The design file's folder, from the root of the repository
    home: Path
    # The design file's contents, with the changes that designs.toml makes
    settings: dict[str, Any]
    edits: dict[str, str]

    @property
    def top(self) -> str:
        return str(self.settings["top"])

    @property
    def probed(self) -> list[str]:
        probes = self.settings.get("probes", {}).values()
        return sorted({name for probe in probes for name in INNER_NAME.findall(probe)})

    def copy_sources(self, folder: Path) -> list[str]:
        """Copies the design's folder, ROM images included, makes the edits, and names the sources."""
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(ROOT / self.home, folder, ignore=shutil.ignore_patterns(".*", "waves"))
        sources = []
        for pattern in self.settings["sources"]:
            if ".." in Path(pattern).parts or not (found := sorted(folder.glob(pattern))):
                raise Trouble(f"no source in {self.home} matches {pattern}")
            sources += found
        for old, new in self.edits.items():
            if not (edited := [path for path in sources if old in path.read_text()]):
                raise Trouble(f"{DESCRIPTIONS}: no source of {self.name} contains `{old}`")
            for path in edited:
                path.write_text(path.read_text().replace(old, new))
        return [str(path.relative_to(folder)) for path in sources]

    def file_for_netlist(self, source: str, parameters: dict[str, int]) -> str:
        """The design file for a flattened copy, in which `a.b` has become one escaped name."""

        def flattened(found: re.Match[str]) -> str:
            return f"dut.\\{found[1]} " if "." in found[1] else found[0]

        settings = {key: value for key, value in self.settings.items() if key not in ELABORATION_KEYS}
        probes = {name: INNER_NAME.sub(flattened, text) for name, text in settings.get("probes", {}).items()}
        return as_toml(settings | {"sources": [source], "parameters": parameters, "probes": probes})


def as_toml(settings: dict[str, Any]) -> str:
    """A controller's design file has one level of tables, and JSON writes its values as TOML does."""

    def lines(table: dict[str, Any]) -> str:
        keys = {key: key if key.isidentifier() else json.dumps(key) for key in table}
        return "".join(f"{keys[key]} = {json.dumps(table[key], ensure_ascii=False)}\n" for key in table)

    tables = {key: value for key, value in settings.items() if isinstance(value, dict)}
    text = lines({key: value for key, value in settings.items() if key not in tables})
    return text + "".join(f"\n[{name}]\n{lines(table)}" for name, table in tables.items() if table)


def names() -> list[str]:
    return list(read_toml(DESCRIPTIONS))


def read(name: str) -> Design:
    description = read_toml(DESCRIPTIONS)[name]
    if "file" not in description or not description.keys() <= {"file", "fosc", "parameters", "edits"}:
        raise Trouble(f"{DESCRIPTIONS}: [{name}] needs file, and may have only fosc, parameters and edits")
    path = Path(description["file"])
    settings = read_toml(ROOT / path)
    if not settings.keys() >= {"top", "sources"}:
        raise Trouble(f"{path} needs both top and sources")
    settings["parameters"] = settings.get("parameters", {}) | description.get("parameters", {})
    if "fosc" in description:
        settings["fosc"] = description["fosc"]
    return Design(name, path.parent, settings, description.get("edits", {}))
