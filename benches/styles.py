"""Clocks a second on hosts written in several styles: `lcdtb host`, and a bare loop of the same design."""

import json
import shutil
from dataclasses import dataclass

from measure import BARE_BUILD, LCDTB, ROOT, WORK, Row, median_of_each, run


@dataclass
class Style:
    top: str
    description: str
    # Enough to make starting the process count for little.
    milliseconds: int
    # bare_host.cpp has the same periods.
    other_clocks: str = ""


STYLES = [
    Style("loops", "`for` loops", 400),
    Style("wide", "Wide arithmetic", 100),
    Style("clocks", "Three clocks", 200, ", clk2 = '40MHz', clk3 = '12.5MHz'"),
    Style("processor", "A small processor", 400),
]


def rates(style: Style) -> tuple[float, float]:
    """Of lcdtb and of the bare loop."""
    folder, sources = WORK / style.top, [f"{style.top}.v", "writer.v"]
    shutil.copytree(ROOT / "benches/designs", folder)
    (folder / "lcdtb.toml").write_text(
        f"role = 'host'\ntop = '{style.top}'\nsources = {sources}\n"
        f"clocks = {{ clk = '50MHz'{style.other_clocks} }}\npins = {{ e = 'e', rs = 'rs', db = 'db' }}\n"
    )
    flags = ["-CFLAGS", "-DSEVERAL_CLOCKS"] if style.other_clocks else []
    run(*BARE_BUILD, "--prefix", "Vhost", *flags, *sources, ROOT / "benches/bare_host.cpp", folder=folder)
    host = [LCDTB, "host", "lcdtb.toml", "--powered-for", "1s", "--internals", "none", "--format", "json"]
    run(*host, "--for", "20ms", folder=folder)
    commands = ([*host, "--for", f"{style.milliseconds}ms"], ["obj_dir/Vhost", style.milliseconds * 10**9])
    ours, bare = median_of_each(*commands, folder=folder)
    # The 81st letter would replace the first, and so on.
    letters = bare.output[(len(bare.output) - 1) // 80 * 80 :][:16]
    shown = json.loads(ours.output)["screen"]["rows"][0]
    if not letters or not shown.startswith(letters):
        raise SystemExit(f"{style.top}: lcdtb shows `{shown}`, but the bare loop wrote `{letters}`")
    clocks = style.milliseconds * 50_000
    return clocks / ours.processor_seconds, clocks / bare.processor_seconds


def compare() -> list[Row]:
    measured = {style.description: rates(style) for style in STYLES}
    rows = [Row.of_rates(f"{name}, against a bare loop", *pair) for name, pair in measured.items()]
    worst = min(ours / bare for ours, bare in measured.values())
    return [*rows, Row("The worst of these styles", f"{worst:.2f} times")]
