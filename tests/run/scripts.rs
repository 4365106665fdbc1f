//! What a script's steps and expectations do.

use crate::common::{Scratch, repo, rows, rules};
use rstest::rstest;

#[test]
fn the_example_shows_its_screen_and_leaves_waves() {
    let scratch = Scratch::new();
    scratch.write("hello.lcd", std::fs::read(repo("examples/hello.lcd")).unwrap());
    insta::assert_snapshot!(scratch.lcdtb(&["run", "hello.lcd"]).exits(0).stdout);
    assert!(scratch.read("waves/hello.gtkw").contains("hello.vcd"));
    assert_eq!(rows(&scratch.json(0, &["check", "waves/hello.vcd"])), ["Hello, FPGA ⓪", "It is 25°C"]);
}

#[rstest]
#[case::row("text \"Hi\"\nexpect row 0 \"Ho\"", "column 1 has 'i' (0x69), not 'o' (0x6F)")]
#[case::rest_of_the_row("text \"Hi!\"\nexpect row 0 \"Hi\"", "column 2")]
#[case::data("text \"A\"\ngoto 0 0\nread data 0x42", "gave 0x41, where the script expects 0x42")]
#[case::status("text \"A\"\nread status 0x00", "AC=0x01, where the script expects BF=0 AC=0x00")]
#[case::dots("text \"-\"\nexpect dots 0 0 0", "in dot row 3")]
#[case::finding("expect finding pulse-high", "that rule was never broken")]
fn an_unmet_expectation_fails_at_its_line(#[case] steps: &str, #[case] message: &str) {
    let run = Scratch::new().write("t.lcd", format!("init\n{steps}\n")).lcdtb(&["run", "t.lcd"]);
    run.exits(1).says(message).says(&format!("t.lcd:{}", steps.lines().count() + 1));
}

#[test]
fn an_expected_finding_passes_and_excuses_no_other() {
    let scratch = Scratch::new();
    scratch
        .write("t.lcd", "init\ntiming pulse-high 200ns\ntext \"A\"\nexpect finding pulse-high\n")
        .lcdtb(&["run", "t.lcd"])
        .exits(0);
    scratch
        .append("t.lcd", "timing data-hold 2ns\ntext \"B\"\n")
        .lcdtb(&["run", "t.lcd"])
        .exits(1)
        .says("data-hold");
}

#[test]
fn a_warning_fails_only_under_strict() {
    let scratch = Scratch::new();
    scratch.write("t.lcd", "init\ncmd 0x94\ntext \"out of sight\"\n");
    assert_eq!(rules(&scratch.json(0, &["run", "t.lcd"]), "warning"), ["hidden-text"]);
    scratch.lcdtb(&["run", "t.lcd", "--strict"]).exits(1);
}

#[test]
fn snapshots_are_compared_and_accepted() {
    let scratch = Scratch::new();
    scratch.write("menu.lcd", "init\ntext \"Start\"\nsnapshot first\n");
    scratch.lcdtb(&["run", "menu.lcd"]).exits(1).says("--update-snapshots");
    scratch.lcdtb(&["run", "menu.lcd", "--update-snapshots"]).exits(0);
    assert!(scratch.read("menu.first.txt").contains("│Start           │"));
    scratch
        .write("menu.first.txt", scratch.read("menu.first.txt").replace('\n', "\r\n"))
        .lcdtb(&["run", "menu.lcd"])
        .exits(0);
    scratch.edit("menu.lcd", "Start", "Stop").lcdtb(&["run", "menu.lcd"]).exits(1).says("│Stop");
    scratch
        .write("menu.first.txt", "my notes")
        .lcdtb(&["run", "menu.lcd", "--update-snapshots"])
        .refuses("left as it is");
    assert_eq!(scratch.read("menu.first.txt"), "my notes");
}

#[rstest]
#[case("", "nothing was checked")]
#[case("# only a comment\nwait 1ms", "nothing was checked")]
#[case("init\ntxet \"Hi\"", "t.lcd:2: unknown step `txet` help: did you mean `text`")]
#[case("init\ntext \"€\"", "t.lcd:2:")]
#[case("init\nexpect shift 1", "t.lcd:2: the design file has no `shift`")]
#[case("repeat 100000\nrepeat 100000\nclear\nend\nend", "more than the limit")]
#[case("init\nwait 9999s", "t.lcd:2: the script comes to more than the limit")]
fn a_bad_script_is_refused(#[case] script: &str, #[case] message: &str) {
    Scratch::new().write("t.lcd", script).lcdtb(&["run", "t.lcd"]).refuses(message);
}

#[test]
fn the_oscillator_sets_the_cores_busy_time() {
    let scratch = Scratch::new();
    scratch.write("t.lcd", "init\npace none\nclear\nwait 1.8ms\nread status 0x00\n");
    scratch.lcdtb(&["run", "t.lcd"]).exits(0);
    scratch.lcdtb(&["run", "t.lcd", "--fosc", "190kHz"]).exits(1).says("gave BF=1");
    scratch.lcdtb(&["run", "t.lcd", "--fosc", "7MHz"]).refuses("at most 6.25 MHz");
}

#[test]
fn internals_are_in_the_waves_only_when_asked_for_or_at_a_fault() {
    let scratch = Scratch::new();
    let has_internals = |flags: &[&str]| {
        scratch.lcdtb(&[&["run", "t.lcd"], flags].concat());
        scratch.read("waves/t.vcd").contains(" phase_q ")
    };
    scratch.write("t.lcd", "wait 10us\nread status\n");
    assert!(!has_internals(&[]) && has_internals(&["--internals", "all"]));
    scratch.write("t.lcd", "init\nread status 0x01\n");
    assert!(has_internals(&[]) && scratch.read("waves/t.vcd").len() < 3_000_000);
    assert!(!has_internals(&["--internals", "none"]));
}

#[test]
fn the_slowest_oscillator_gets_time_for_its_reset() {
    let scratch = Scratch::new();
    scratch.write("hi.lcd", "init\ntext \"Hi\"\nexpect row 0 \"Hi\"");
    scratch.lcdtb(&["run", "hi.lcd", "--fosc", "125kHz"]).exits(0);
    scratch.lcdtb(&["verify", "--fosc", "125kHz", "--filter", "reset/ready"]).exits(0);
}

#[test]
fn a_poll_that_outlasts_the_timeout_is_not_a_stuck_flag() {
    let scratch = Scratch::new();
    scratch
        .write("slow.lcd", "bus 4\ninit\ntiming pulse-high 50ms\ntext \"a\"")
        .lcdtb(&["run", "slow.lcd"])
        .exits(0);
}

#[test]
fn rapid_polls_and_shared_lines_are_legal() {
    let scratch = Scratch::new();
    let transfers = |steps: &str| {
        scratch.write("s.lcd", format!("bus 4\ninit\n{steps}\ntext \"Hi\"\nexpect row 0 \"Hi\""));
        scratch.json(0, &["run", "s.lcd", "--strict"])["transfers"].as_u64().unwrap()
    };
    assert!(transfers("pace rapid\ntiming limits") > transfers("") + 40);
    let quiet = scratch.read("waves/s.vcd").len();
    transfers("lines shared");
    assert!(scratch.read("waves/s.vcd").len() > quiet + 1_000);
}

#[test]
fn the_view_opens_on_the_finding_that_is_not_waived() {
    let scratch = Scratch::with_example("clone");
    scratch.write("s.lcd", "init\ntiming data-hold 1ns\ntext \"a\"\ntiming relaxed\nwait 50ms\ntiming pulse-high 100ns\ntext \"b\"");
    scratch.append("lcdtb.toml", "[waive]\ndata-hold = 'the board adds it'\n");
    let report = scratch.json(1, &["run", "s.lcd", "--design", "lcdtb.toml"]);
    let view = scratch.read("waves/s.gtkw");
    let marker: f64 =
        view.lines().find_map(|line| line.strip_prefix('*')?.split(' ').nth(1)?.parse().ok()).unwrap();
    assert_eq!(report["findings"][1]["rule"], "pulse-high");
    assert_eq!((marker / 1e3).round(), report["findings"][1]["time_ns"].as_f64().unwrap().round());
}
