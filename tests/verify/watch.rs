//! `--watch`.

use crate::common::Scratch;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn each_save_runs_the_suite_again_with_the_last_failure_first() {
    let scratch = Scratch::with_example("clone");
    let sound = scratch.read("tiny_lcd.v");
    let broken = sound.replace("increment <= 1'b1;", "");
    let (output, writer) = std::io::pipe().unwrap();
    let mut command = scratch.command(&[
        "verify",
        "lcdtb.toml",
        "--watch",
        "--jobs",
        "1",
        "--random",
        "0",
        "--internals",
        "none",
    ]);
    let mut child =
        command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(command);
    let mut lines = BufReader::new(output).lines().map(Result::unwrap);
    let mut next_run = || {
        lines.by_ref().take_while(|line| !line.starts_with("Watching")).collect::<Vec<String>>().join("\n")
    };

    let first = next_run();
    scratch.write("tiny_lcd.v", &broken);
    let failing = next_run();
    scratch.write("tiny_lcd.v", "module");
    let unbuilt = next_run();
    // This fault fails tests that stand earlier in the suite.
    scratch.write("tiny_lcd.v", broken.replace("8'h20", "8'h00"));
    let twice = next_run();
    scratch.write("tiny_lcd.v", &sound);
    let mended = next_run();
    child.kill().unwrap();
    child.wait().unwrap();

    let first_failure = |run: &str| {
        run.lines().find_map(|line| Some(line.strip_prefix("First failure: ")?.split(':').next()?.to_owned()))
    };
    assert!(
        first.contains("\nPASS") && mended.contains("\nPASS") && unbuilt.contains("error: "),
        "{first}{unbuilt}{mended}"
    );
    assert!(
        failing.find("First failure: clear/").unwrap() < failing.find("fail[clear]").unwrap(),
        "{failing}"
    );
    // The design was compiled apart from the clock loop, which must change no result.
    let whole = scratch.lcdtb(&["verify", "lcdtb.toml", "--jobs", "1", "--random", "0"]);
    assert_eq!(mended.lines().last(), whole.stdout.lines().last());
    assert_eq!(first_failure(&twice), first_failure(&failing), "{twice}");
}

#[test]
fn the_bundled_core_has_nothing_to_watch() {
    Scratch::new()
        .lcdtb(&["verify", "--watch", "--filter", "clear/zeroes"])
        .refuses("--watch has no file to watch");
}
