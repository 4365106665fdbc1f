"""`verify`: threads, saved states, and the wait before a user's design starts simulating."""

import shutil

from measure import LCDTB, WORK, Row, median, median_of_each, run


def threads_and_states() -> list[Row]:
    # Two processes that share nothing show how much the machine's second core is worth.
    pair = ["sh", "-c", '"$0" verify --jobs 1 & "$0" verify --jobs 1 && wait $!', LCDTB]
    threads = [[LCDTB, "verify", "--format", "json", "--jobs", jobs] for jobs in (1, 2)]
    one, two, both = median_of_each(*threads, pair)
    cold = run(LCDTB, "verify", "--cold", "--jobs", 1)
    gain, same = one.seconds / two.seconds, one.output == two.output
    results = "identical" if same else "DIFFERENT"
    return [
        Row(
            "`verify --jobs 2`, against `--jobs 1`",
            f"{two.seconds:.1f} s against {one.seconds:.1f} s: {gain:.2f} times, {results} results; "
            f"{two.processor_seconds / two.seconds:.2f} cores are busy, "
            f"and two separate processes gain {2 * one.seconds / both.seconds:.2f} times",
            "1.8 times",
            same and gain >= 1.8,
        ),
        Row(
            "`verify`, against `--cold --jobs 1`",
            f"{two.seconds:.1f} s against {cold.seconds:.1f} s: {cold.seconds / two.seconds:.1f} times",
            "3 times",
            cold.seconds >= 3 * two.seconds,
        ),
        Row("`verify` in all", f"{two.seconds:.1f} s", "about 5 s", two.seconds < 5.5),
    ]


def builds() -> list[Row]:
    """`--list` builds and loads the design, starts it once, and stops where the tests would begin."""
    folder = WORK / "edited"
    run(LCDTB, "export", folder)
    start = (LCDTB, "verify", "lcdtb.toml", "--list")
    run(*start, folder=folder)
    source = folder / "lcdc_busy.v"
    text, edits, cleans = source.read_text(), [], []
    build = ("verilator", "--cc", "--exe", "--main", "--build", "-j", 0, "-y", ".", "lcdc_core.v")
    for ticks in (815, 814, 813):
        source.write_text(text.replace("14'd816", f"14'd{ticks}"))
        edits.append(run(*start, folder=folder))
        cleans.append(run(*build, folder=folder))
        shutil.rmtree(folder / "obj_dir")
    if source.read_text() == text:
        raise SystemExit(f"the edit no longer applies to {source}")
    edited, clean, unedited = median(edits), median(cleans), median_of_each(start, folder=folder)[0]
    return [
        Row(
            "After an edit, against Verilator's clean `--build`",
            f"{edited.seconds:.1f} s against {clean.seconds:.1f} s",
            "sooner",
            edited.seconds < clean.seconds,
        ),
        Row("With no edit", f"{unedited.seconds:.2f} s", "under 0.2 s", unedited.seconds < 0.2),
    ]
