//! With no `--for`: when a run ends, and what it then says. Icarus cannot see a state repeat, and Verilator can.

use crate::common::{Scratch, rows, rules};
use rstest::rstest;
use serde_json::Value;

const HOST: [&str; 4] = ["host", "lcdtb.toml", "--internals", "none"];

pub fn styled(style: &str, simulator: &str) -> Scratch {
    let scratch = Scratch::new();
    let design = format!(
        "role = 'host'\ntop = 'styles'\nsources = ['styles.v']\nsimulator = '{simulator}'
parameters = {{ STYLE = '{style}', WAIT = 20 }}\npins = {{ e = 'e', rs = 'rs', db = 'db' }}
[clocks]\nclk = '1kHz'\n[resets]\nrst_n = 'low'\n[tie]\ngo = 1\n"
    );
    scratch.write("styles.v", include_str!("designs/styles.v")).write("lcdtb.toml", design);
    scratch
}

fn ended(report: &Value) -> (&str, bool) {
    (report["ended"]["reason"].as_str().unwrap(), report["ended"]["for_ever"].as_bool().unwrap())
}

#[rstest]
#[case("once", "settled")]
#[case("typing", "settled")]
#[case("refresh", "settled")]
#[case("redraw", "changing")]
#[case("scroll", "changing")]
fn a_run_ends_on_the_whole_text(#[case] style: &str, #[case] reason: &str) {
    let report = styled(style, "icarus").json(0, &HOST);
    assert_eq!((rows(&report)[0].trim(), ended(&report)), ("Hi there", (reason, false)));
    assert!(report["simulated_ns"].as_u64().unwrap() < 40_000_000_000, "{report}");
}

#[test]
fn a_counter_is_not_caught_between_its_digits() {
    let report = styled("count", "icarus").json(0, &HOST);
    let row = rows(&report)[0];
    assert_eq!((row, ended(&report)), (&row[..1].repeat(3)[..], ("changing", false)));
}

#[test]
fn a_run_does_not_end_while_one_text_replaces_another() {
    let report = styled("turns", "icarus").json(0, &HOST);
    assert!(["aaaa", "    aaaaa"].contains(&rows(&report)[0]), "{report:#}");
}

#[test]
fn a_long_wait_and_a_late_start_are_sat_out() {
    let scratch = styled("once", "icarus");
    scratch.edit("lcdtb.toml", "WAIT = 20", "WAIT = 2500").edit("lcdtb.toml", "go = 1", "go = 0");
    let run = scratch.lcdtb(&[&HOST[..], &["--set", "go=1@20s"]].concat());
    run.exits(0).says("Hi there").says("The screen settled at 30.");
    assert!(run.stderr.contains("until its screen settles, for at most 80 s"));
}

#[rstest]
#[case("typing", "has stopped changing")]
#[case("redraw", "repeats every 164 ms")]
fn a_state_that_repeats_gives_a_verdict_for_ever(#[case] style: &str, #[case] sentence: &str) {
    let scratch = styled(style, "verilator");
    // Then `typing` comes to rest before it has been quiet for long.
    scratch.edit("styles.v", "else if (go)", "else if (go && step != 1000)");
    let report = scratch.json(0, &HOST);
    assert_eq!((rows(&report)[0], ended(&report)), ("Hi there", ("repeats", true)));
    assert!(report["ended"]["message"].as_str().unwrap().contains(sentence), "{report}");
    assert!(!ended(&scratch.json(0, &[&HOST[..], &["--no-shortcuts"]].concat())).1);
}

#[test]
fn a_bus_that_repeats_while_a_hidden_counter_runs_is_no_loop() {
    let report = styled("slip", "verilator").json(1, &HOST);
    assert_eq!(rules(&report, "error"), ["address-setup"]);
}

#[test]
fn a_design_that_reads_the_time_is_never_said_to_repeat() {
    let scratch = styled("refresh", "verilator");
    scratch.edit("styles.v", "else if (go)", "else if (go && $time != 1)");
    assert_eq!(ended(&scratch.json(0, &HOST)), ("settled", false));
}

#[test]
fn instructions_alone_are_no_verdict_if_the_host_may_wait_for_an_input() {
    let scratch = styled("none", "icarus");
    scratch
        .edit("lcdtb.toml", "1kHz", "100Hz")
        .lcdtb(&HOST)
        .refuses("wrote instructions but no character in 16.2 s");
    scratch.edit("styles.v", "    input go,\n", "").edit("styles.v", "else if (go)", "else");
    scratch.edit("lcdtb.toml", "go = 1", "").lcdtb(&HOST).exits(0).says("Only its instructions were checked");
}

#[test]
fn advice_names_the_designs_own_inputs() {
    let scratch = styled("once", "icarus");
    scratch.edit("lcdtb.toml", "1kHz", "100Hz").edit("lcdtb.toml", "'low'", "'high'");
    let host = [&HOST[..], &["--for", "1s"]].concat();
    scratch.lcdtb(&host).refuses("the reset `rst_n` is active high").refuses("--set go=0@1ms");
    scratch.edit("lcdtb.toml", "[resets]\nrst_n = 'high'\n[tie]\ngo = 1", "");
    assert!(
        !scratch.lcdtb(&host).refuses("(`rst_n`, `go`), as with --set rst_n=1@1ms").stderr.contains("reset")
    );
}

#[test]
fn a_large_design_gets_fewer_clocks() {
    let scratch = styled("refresh", "verilator");
    scratch.edit("lcdtb.toml", "1kHz", "10MHz").append("styles.v", &"// Padding.\n".repeat(40_000));
    assert_eq!(scratch.json(1, &HOST)["ended"]["limit_ns"], 25_000_000_000_u64);
}
