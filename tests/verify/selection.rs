//! Choosing tests, and getting the same result however they are run.

use crate::common::{Scratch, requirements, tests};
use rstest::rstest;
use serde_json::Value;

fn faulty() -> Scratch {
    let scratch = Scratch::with_example("clone");
    scratch.edit("tiny_lcd.v", "offset <= shifted(!value[2])", "offset <= shifted(value[2])");
    scratch
}

fn verify(scratch: &Scratch, code: i32, flags: &[&str]) -> Value {
    scratch.json(code, &[&["verify", "lcdtb.toml", "--internals", "none"], flags].concat())
}

#[test]
fn threads_change_nothing() {
    let scratch = faulty();
    assert_eq!(verify(&scratch, 1, &["--jobs", "1"]), verify(&scratch, 1, &["--jobs", "4"]));
}

#[test]
fn saved_states_change_no_result() {
    let scratch = faulty();
    let [restored, cold] = [&[][..], &["--cold"]].map(|flags| verify(&scratch, 1, flags));
    assert_eq!(restored["tests"], cold["tests"]);
    assert!(restored["simulated_ns"].as_f64() < cold["simulated_ns"].as_f64());
}

#[test]
fn each_failure_is_the_same_alone() {
    let scratch = faulty();
    let whole = verify(&scratch, 1, &["--seed", "7"]);
    for test in tests(&whole, "fail").into_iter().step_by(3) {
        let alone = verify(&scratch, 1, &["--seed", "7", "--filter", test["name"].as_str().unwrap()]);
        let [only] = &alone["tests"].as_array().unwrap()[..] else { panic!("{alone}") };
        assert_eq!([&only["message"], &only["requirements"]], [&test["message"], &test["requirements"]]);
    }
}

#[test]
fn the_seed_chooses_the_traffic() {
    let scratch = Scratch::with_example("clone");
    let [one, again, two] =
        ["1", "1", "2"].map(|seed| verify(&scratch, 0, &["--filter", "random/", "--seed", seed]));
    assert_eq!(one, again);
    assert_ne!(one["coverage"], two["coverage"]);
}

#[test]
fn shards_share_out_every_test_once() {
    let scratch = Scratch::new();
    let listed = |flags: &[&str]| -> Vec<String> {
        scratch
            .lcdtb(&[&["verify", "--list"], flags].concat())
            .exits(0)
            .stdout
            .lines()
            .map(str::to_owned)
            .collect()
    };
    let (mut whole, mut parts) =
        (listed(&[]), ["1/3", "2/3", "3/3"].map(|shard| listed(&["--shard", shard])).concat());
    whole.sort();
    parts.sort();
    assert!(whole.len() > 250 && whole.windows(2).all(|pair| pair[0] != pair[1]));
    assert_eq!(whole, parts);
}

#[test]
fn what_a_filter_leaves_out_is_untested() {
    let report =
        verify(&Scratch::with_example("clone"), 0, &["--filter", "home/keeps", "--filter", "home/zeroes"]);
    assert_eq!((requirements(&report, "pass"), requirements(&report, "untested").len()), (vec!["home"], 27));
    let without_main_tests = verify(&Scratch::with_example("clone"), 0, &["--filter", "home/keeps"]);
    assert_eq!(requirements(&without_main_tests, "untested").len(), 28);
}

#[test]
fn fail_fast_stops_at_the_first_failure() {
    let report = verify(&faulty(), 1, &["--fail-fast", "--jobs", "1"]);
    assert_eq!(tests(&report, "fail").len(), 1);
    assert!(tests(&report, "skip").len() > 100);
}

#[test]
fn no_shrink_fails_the_same_tests_and_saves_nothing() {
    let scratch = faulty();
    let quick = verify(&scratch, 1, &["--no-shrink"]);
    assert!(!scratch.path("waves").exists());
    assert!(tests(&quick, "fail").iter().all(|test| test["message"].is_string()));
    let names = |report| tests(report, "fail").iter().map(|test| &test["name"]).collect::<Vec<&Value>>();
    let full = verify(&scratch, 1, &[]);
    assert_eq!(names(&quick), names(&full));
}

#[rstest]
#[case(&["--filter", "nothing-like-it"], "no test's name contains")]
#[case(&["--filter", "panel-scan/"], "nothing was checked")]
#[case(&["--filter", "reset/ready", "--shard", "2/2"], "nothing was checked")]
#[case(&["--shard", "0/2"], "I from 1 to N")]
#[case(&["--jobs", "0"], "--jobs")]
fn a_run_that_checks_nothing_is_refused(#[case] flags: &[&str], #[case] message: &str) {
    Scratch::with_example("clone").lcdtb(&[&["verify", "lcdtb.toml"], flags].concat()).refuses(message);
}

#[test]
fn a_users_script_in_the_waves_folder_is_kept() {
    let scratch = faulty();
    scratch.write("waves/display-shift-left-8bit-2line.lcd", "init # mine");
    let report = verify(&scratch, 1, &["--filter", "display-shift/left/8bit-2line"]);
    assert_eq!(report["tests"][0]["script"], "waves/display-shift-left-8bit-2line-new.lcd");
    assert_eq!(scratch.read("waves/display-shift-left-8bit-2line.lcd"), "init # mine");
}

#[test]
fn the_printed_command_leads_to_the_fault_with_the_designs_signals() {
    let scratch = faulty();
    let run = scratch.lcdtb(&["verify", "lcdtb.toml", "--seed", "3", "--profile", "pc1602"]);
    insta::assert_snapshot!(run.exits(1).stdout.split("\npass ").next().unwrap());
    let command = run.stdout.lines().find_map(|line| line.split_once("reproduce: lcdtb ")).unwrap().1;
    let words: Vec<&str> = command.split(' ').filter(|word| *word != "--open").collect();
    std::fs::remove_file(scratch.path(words[1].replace(".lcd", ".vcd"))).unwrap();
    scratch.lcdtb(&words).exits(1).says("The `shift` probe shows");
    assert!(scratch.read(&words[1].replace(".lcd", ".vcd")).contains(" offset "));
    assert!(scratch.read(&words[1].replace(".lcd", ".gtkw")).contains("[markername] Aprobe-mismatch"));
}
