//! Builds are cached by content, and survive runs that overlap or are killed.

use crate::common::{Run, Scratch};
use crate::play;
use std::ffi::c_int;
use std::io::{BufRead, BufReader};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};

const QUICK: [&str; 4] = ["verify", "lcdtb.toml", "--filter", "clear/zeroes"];

/// A clone that no earlier run of the tests can have built.
fn unique() -> Scratch {
    let scratch = Scratch::with_example("clone");
    scratch.edit("tiny_lcd.v", "endmodule", &format!("initial $display({:?});\nendmodule", scratch.path("")));
    scratch
}

fn builds(run: &Run) -> bool {
    run.stderr.contains("Building tiny_lcd")
}

#[test]
fn only_a_change_of_content_builds_again() {
    let scratch = unique();
    scratch.edit("tiny_lcd.v", "8'h20", "`BLANK").edit(
        "tiny_lcd.v",
        "module tiny_lcd",
        "`include \"blank.vh\"\nmodule tiny_lcd",
    );
    scratch.write("my files/blank.vh", "`define BLANK 8'h20\n").edit(
        "lcdtb.toml",
        "[clocks]",
        "include_dirs = [\"my files\"]\n[clocks]",
    );
    assert!(builds(play(&scratch, true).exits(0)));
    scratch.append("tiny_lcd.v", "").edit("lcdtb.toml", "\"270kHz\"", "\"280kHz\"");
    assert!(!builds(play(&scratch, true).exits(0)));
    assert!(builds(play(scratch.write("my files/blank.vh", "`define BLANK 8'h2E\n"), true).exits(1)));
    assert!(!builds(play(scratch.write("my files/blank.vh", "`define BLANK 8'h20\n"), true).exits(0)));
    assert!(!builds(play(scratch.append("tiny_lcd.v", "// A comment\n"), true).exits(0)));
}

#[test]
fn runs_that_overlap_build_once() {
    let scratch = unique();
    let runs = std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(|| scratch.lcdtb(&QUICK))).map(|run| run.join().unwrap())
    });
    assert_eq!(runs.iter().filter(|run| builds(run.exits(0))).count(), 1);
}

const SIGINT: c_int = 2;
const SIG_DFL: usize = 0;

unsafe extern "C" {
    fn signal(number: c_int, handler: usize) -> usize;
    safe fn killpg(group: c_int, number: c_int) -> c_int;
}

/// Starts the command as a terminal's foreground job: in its own group, and not ignoring SIGINT.
/// A script's background job ignores SIGINT, and its children would inherit that.
fn spawn_as_foreground_job(command: &mut Command) -> Child {
    // SAFETY: `signal` is async-signal-safe, so it may be called between fork and exec.
    unsafe {
        command.pre_exec(|| {
            signal(SIGINT, SIG_DFL);
            Ok(())
        })
    };
    command.process_group(0).spawn().unwrap()
}

fn live_processes(group: u32) -> usize {
    let states = Run::of(Command::new("ps").args(["-A", "-o", "pgid=,stat="])).stdout;
    let group = group.to_string();
    states
        .lines()
        .filter(|line| line.split_whitespace().next() == Some(&group) && !line.contains('Z'))
        .count()
}

#[test]
fn ctrl_c_in_a_build_leaves_no_process_and_no_bad_entry() {
    let scratch = unique();
    let mut child = spawn_as_foreground_job(scratch.command(&QUICK).stderr(Stdio::piped()));
    let mut line = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert!(line.starts_with("Building"), "{line}");
    while live_processes(child.id()) < 2 {
        assert_eq!(child.try_wait().unwrap(), None, "the build ended before any of its tools was seen");
    }
    assert_eq!(killpg(child.id().try_into().unwrap(), SIGINT), 0);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
    assert!(builds(scratch.lcdtb(&QUICK).exits(0)));
    assert_eq!(live_processes(child.id()), 0);
}

#[test]
fn a_cache_that_cannot_be_written_is_named() {
    let scratch = unique();
    Run::of(scratch.command(&QUICK).env("LCDTB_CACHE", scratch.path("tiny_lcd.v")))
        .refuses("set LCDTB_CACHE");
}
