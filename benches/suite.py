"""`verify`: threads, saved states, users' designs, and the wait before a user's design starts simulating."""

import shutil

from measure import LCDTB, ROOT, WORK, Row, median, median_of_each, run


def threads_and_states() -> list[Row]:
    threads = [[LCDTB, "verify", "--format", "json", "--jobs", jobs] for jobs in (1, 2)]
    one, two = median_of_each(*threads, rounds=3)
    if one.output != two.output:
        raise SystemExit("`verify` gives other results with two threads than with one")
    cold = run(LCDTB, "verify", "--cold", "--jobs", 1)

    def against(other: float) -> str:
        return f"{two.seconds:.1f} s against {other:.1f} s: {other / two.seconds:.2f} times"

    return [
        Row("`verify` of the bundled core", f"{two.seconds:.1f} s"),
        Row("`verify --jobs 2`, against `--jobs 1`", against(one.seconds)),
        Row("`verify --jobs 2`, against `--cold --jobs 1`", against(cold.seconds)),
    ]


def designs() -> list[Row]:
    """The first run has an empty cache, so it builds the design and Verilator's runtime."""
    rows = []
    run(LCDTB, "export", WORK / "exported")
    folders = {"the core as a user's design": WORK / "exported"}
    folders |= {f"`examples/{name}`": ROOT / "examples" / name for name in ("sequential", "clone")}
    for name, folder in folders.items():
        verify = (LCDTB, "verify", folder / "lcdtb.toml", "--jobs", 2)
        cache = {"LCDTB_CACHE": str(WORK / f"{folder.name}-cache")}
        first, *later = (run(*verify, env=cache) for _ in range(4))
        measured = f"{median(later).seconds:.1f} s, or {first.seconds:.1f} s with an empty cache"
        rows.append(Row(f"`verify` of {name}", measured))
    return rows


def builds() -> list[Row]:
    """`--list` builds and loads the design, starts it once, and stops where the tests would begin."""
    folder = WORK / "edited"
    run(LCDTB, "export", folder)
    start = (LCDTB, "verify", "lcdtb.toml", "--list")
    run(*start, folder=folder)
    source = folder / "lcdc_core.v"
    text, edits, cleans = source.read_text(), [], []
    build = ("verilator", "--cc", "--exe", "--main", "--build", "-Wno-fatal", "-j", 0, "-y", ".", "lcdc_core.v")
    for step in range(3):
        # An edit that left the generated code unchanged would compile nothing.
        source.write_text(text.replace("(osc_step)", f"(osc_step + 20'd{step + 1})"))
        edits.append(run(*start, folder=folder))
        cleans.append(run(*build, folder=folder))
        shutil.rmtree(folder / "obj_dir")
    if source.read_text() == text:
        raise SystemExit(f"the edit no longer applies to {source}")
    edited, clean, unedited = median(edits), median(cleans), median_of_each(start, folder=folder)[0]
    return [
        Row(
            "Time to start after an edit, against Verilator's clean `--build`",
            f"{edited.seconds:.1f} s against {clean.seconds:.1f} s",
        ),
        Row("Time to start with no edit, for plain Verilog", f"{unedited.seconds:.2f} s"),
    ]
