//! Outputs that cannot or must not be written.

use crate::common::Run;
use crate::{bad, good, recorded};
use rstest::rstest;
use std::fs::{self, File};
use std::process::Command;

#[rstest]
fn an_input_is_never_replaced(
    #[values("--junit", "--html")] flag: &str,
    #[values("hd44780u", "unknown")] profile: &str,
) {
    let scratch = recorded(&good());
    scratch.lcdtb(&["check", "a.vcd", "--profile", profile, flag, "./a.vcd"]).refuses("is an input");
    assert_eq!(scratch.read("a.vcd"), good().vcd());
}

#[rstest]
#[case("top.V", 2)]
#[case("rom.mem", 2)]
#[case("hello.lcd", 2)]
#[case("report.dat", 0)]
fn a_report_replaces_nothing_that_looks_like_a_source(#[case] name: &str, #[case] code: i32) {
    let scratch = recorded(&good());
    scratch.write(name, "mine").lcdtb(&["check", "a.vcd", "--junit", name]).exits(code);
    assert_eq!(scratch.read(name) == "mine", code == 2);
}

#[cfg(unix)]
#[test]
fn waves_take_another_name_rather_than_replace_the_input() {
    let scratch = recorded(&good());
    std::os::unix::fs::symlink("a.vcd", scratch.path("a-check.vcd")).unwrap();
    scratch.lcdtb(&["check", "a.vcd", "--waves", "."]).exits(0).says("a-check-decoded.gtkw");
    assert_eq!(scratch.read("a.vcd"), good().vcd());
}

#[rstest]
#[case::reports(&["--html", "out", "--png", "./out"], "out", "<!DOCTYPE")]
#[case::waves(&["--html", "waves/a-check.vcd"], "waves/a-check.vcd", "$version")]
fn one_output_does_not_replace_another(#[case] flags: &[&str], #[case] name: &str, #[case] start: &str) {
    let scratch = recorded(&good());
    scratch.lcdtb(&[&["check", "a.vcd"], flags].concat()).refuses("is already another output");
    assert!(scratch.read(name).starts_with(start));
}

/// Nobody, not even root, can make a file below a file.
#[rstest]
fn an_unwritable_place_is_an_error_that_junit_still_tells(
    #[values("--waves", "--html", "--png")] flag: &str,
) {
    let scratch = recorded(&good());
    let arguments = ["check", "a.vcd", flag, "a.vcd/out", "--junit", "a.xml"];
    scratch.lcdtb(&arguments).refuses("cannot write a.vcd/out");
    assert_eq!(scratch.json(2, &arguments)["verdict"], "error");
    assert!(scratch.read("a.xml").contains("cannot write a.vcd/out"));
}

#[cfg(target_os = "linux")]
#[rstest]
fn a_full_device_is_an_error(#[values("--junit", "--html", "--png")] flag: &str) {
    let run = recorded(&good()).lcdtb(&["check", "a.vcd", flag, "/dev/full"]);
    run.refuses("cannot write /dev/full: No space left");
}

#[cfg(target_os = "linux")]
#[test]
fn so_is_a_full_standard_output() {
    let scratch = recorded(&good());
    let full = File::options().write(true).open("/dev/full").unwrap();
    Run::of(scratch.command(&["check", "a.vcd"]).stdout(full)).refuses("cannot write to standard output");
}

/// A limit on the size of files stands in for a disk that fills up.
#[cfg(unix)]
#[test]
fn a_write_that_fails_half_way_leaves_the_old_files() {
    let scratch = recorded(&bad());
    scratch.write("waves/a-check.vcd", "old");
    let mut command = Command::new("sh");
    command.args(["-c", r#"trap '' XFSZ; ulimit -f 1; exec "$0" check a.vcd"#, env!("CARGO_BIN_EXE_lcdtb")]);
    Run::of(command.current_dir(scratch.path(""))).refuses("cannot write waves/a-check.vcd");
    assert_eq!(scratch.read("waves/a-check.vcd"), "old");
    assert_eq!(fs::read_dir(scratch.path("waves")).unwrap().count(), 1);
}

#[rstest]
fn a_closed_pipe_changes_nothing(#[values("text", "json")] format: &str) {
    let scratch = recorded(&bad());
    let (_, writer) = std::io::pipe().unwrap();
    let mut command = scratch.command(&["check", "a.vcd", "--log", "--junit", "a.xml", "--format", format]);
    assert_eq!(Run::of(command.stdout(writer)).exits(1).stderr, "");
    assert!(scratch.read("a.xml").contains("<failure"));
}
