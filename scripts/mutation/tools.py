"""Runs other programs, and reads TOML."""

import subprocess
import tomllib
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_SECONDS = 900


class Trouble(Exception):
    """The measurement could not be made. It never counts as a kill."""


def run(
    command: list[str], allowed: tuple[int, ...] = (0,), folder: Path = ROOT
) -> subprocess.CompletedProcess[str]:
    try:
        done = subprocess.run(
            command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE_SECONDS, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Trouble(f"cannot run {command[0]}: {error}") from error
    if done.returncode not in allowed:
        said = (done.stdout + done.stderr)[-2000:]
        raise Trouble(f"{' '.join(command)} exited with {done.returncode}:\n{said}")
    return done


def yosys(script: Path, commands: list[str], folder: Path = ROOT) -> str:
    """Leaves the commands in `script`, runs them in `folder`, and returns the log."""
    script.write_text("\n".join(commands) + "\n")
    return run(["yosys", "-s", str(script)], folder=folder).stdout


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text())
    except (OSError, tomllib.TOMLDecodeError) as error:
        raise Trouble(f"cannot read {path}: {error}") from error
