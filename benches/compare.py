"""`make bench`: measures each pair side by side, and prints a Markdown table. Arguments choose among the groups."""

import shutil
import sys

import display
import recordings
import simulators
import styles
import suite
import watch
from measure import WORK

GROUPS = {
    "simulators": simulators.compare,
    "styles": styles.compare,
    "suite": suite.threads_and_states,
    "designs": suite.designs,
    "builds": suite.builds,
    "watch": watch.compare,
    "recordings": recordings.compare,
    "cocotb": display.compare,
}


def main(names: list[str]) -> None:
    if not set(names) <= GROUPS.keys():
        raise SystemExit(f"choose from: {', '.join(GROUPS)}")
    shutil.rmtree(WORK, ignore_errors=True)
    WORK.mkdir(parents=True)
    print("| Work | Measured |\n|---|---|", flush=True)
    for name in names or GROUPS:
        for row in GROUPS[name]():
            print(f"| {row.work} | {row.measured} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
