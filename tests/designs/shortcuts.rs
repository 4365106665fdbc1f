//! With and without `--no-shortcuts`, a design's pins must change in the same way.

use crate::common::{Run, Scratch, margin, repo, rules};
use rstest::rstest;
use serde_json::Value;
use std::collections::BTreeMap;

/// Each time in picoseconds at which the bus changes, with its signals' values by name.
pub type BusRows = Vec<(u64, BTreeMap<String, String>)>;

/// Adds the bus at `time`. A time keeps only its last values, and only if they are new.
pub fn push_row(rows: &mut BusRows, time: u64, values: &BTreeMap<String, String>) {
    rows.pop_if(|(last, _)| *last == time);
    if rows.last().is_none_or(|(_, last)| last != values) {
        rows.push((time, values.clone()));
    }
}

fn bus_rows(vcd: &str) -> BusRows {
    let scope = vcd.split_once("$scope module bus $end").unwrap().1.split_once("$upscope").unwrap().0;
    let declarations = scope.lines().map(|line| line.split(' ').collect::<Vec<&str>>());
    let names: BTreeMap<&str, &str> =
        declarations.filter(|words| words[0] == "$var").map(|words| (words[3], words[4])).collect();
    let (mut rows, mut values, mut time) = (BusRows::new(), BTreeMap::new(), 0);
    for line in vcd.split_once("$enddefinitions $end\n").unwrap().1.lines() {
        if let Some(digits) = line.strip_prefix('#') {
            time = digits.parse().unwrap();
        } else if let (value, code) = line.split_once(' ').unwrap_or(line.split_at(1))
            && let Some(name) = names.get(code)
        {
            values.insert(name.to_string(), value.trim_start_matches('b').to_owned());
            push_row(&mut rows, time, &values);
        }
    }
    rows
}

/// Reports only the first difference, since there may be thousands of rows.
#[track_caller]
pub fn assert_same_rows(left: &BusRows, right: &BusRows, context: &str) {
    for index in 0..left.len().max(right.len()) {
        assert_eq!(left.get(index), right.get(index), "row {index}: {context}");
    }
}

/// Runs `host` or `run` in both ways, and returns the report and the waves that they agree on.
#[track_caller]
pub fn both_ways(scratch: &Scratch, arguments: &[&str]) -> (Value, BusRows) {
    both_ways_in(scratch, arguments, &[])
}

#[track_caller]
pub fn both_ways_in(scratch: &Scratch, arguments: &[&str], variables: &[(&str, &str)]) -> (Value, BusRows) {
    let [(report, rows), (plain_report, plain_rows)] = [None, Some("--no-shortcuts")].map(|flag| {
        let mut command = scratch.command(arguments);
        command.args(["--format", "json", "--internals", "none", "--waves", "compared"]).args(flag);
        let run = Run::of(command.envs(variables.iter().copied()));
        assert!([0, 1].contains(&run.code), "{arguments:?}: {}", run.stderr);
        let files = std::fs::read_dir(scratch.path("compared")).unwrap().map(|entry| entry.unwrap().path());
        let dumps: Vec<_> = files.filter(|file| file.extension().is_some_and(|end| end == "vcd")).collect();
        let [dump] = &dumps[..] else { panic!("{dumps:?}") };
        let rows = bus_rows(&std::fs::read_to_string(dump).unwrap());
        std::fs::remove_dir_all(scratch.path("compared")).unwrap();
        let mut report: Value = serde_json::from_str(&run.stdout).unwrap();
        if arguments[0] == "run" {
            // With no saved state to read a panel from, the run goes on for a frame after the script.
            report["simulated_ns"].take();
        }
        (report, rows)
    });
    assert_same_rows(&rows, &plain_rows, &format!("{arguments:?}, with short cuts (left) and without"));
    assert_eq!(report, plain_report, "{arguments:?}");
    assert!(rows.len() > 2, "the bus never moved: {arguments:?}");
    (report, rows)
}

/// Polling makes the bus depend on the design's own timing.
const POLLED: &str = "pace poll\ninit\ntext \"Hi\"\ngoto 0 1\nread data 0x69\nread status 0x02\n";

#[rstest]
#[case::clone("examples/clone/lcdtb.toml")]
#[case::strobes("examples/strobes/lcdtb.toml")]
fn an_example_controller(#[case] design: &str) {
    let (report, _) =
        both_ways(Scratch::new().write("a.lcd", POLLED), &["run", "a.lcd", "--design", &repo(design)]);
    assert_eq!(rules(&report, "error"), [""; 0]);
}

#[rstest]
#[case::bundled(&["run", "a.lcd"])]
#[case::exported(&["run", "a.lcd", "--design", "lcdtb.toml"])]
fn the_core(#[case] arguments: &[&str]) {
    let (report, _) = both_ways(Scratch::with_core().write("a.lcd", POLLED), arguments);
    assert_eq!(rules(&report, "error"), [""; 0]);
}

#[test]
fn the_example_driver() {
    let (report, _) = both_ways(&Scratch::with_example("driver"), &["host", "lcdtb.toml", "--for", "75ms"]);
    assert_eq!(rules(&report, "error"), [""; 0]);
}

#[test]
fn the_suite_gives_the_same_results_without_saved_states() {
    let scratch = Scratch::with_example("clone");
    let arguments = ["verify", "lcdtb.toml", "--filter", "busy", "--filter", "clear/", "--filter", "reset/"];
    let plain = scratch.json(0, &[&arguments[..], &["--no-shortcuts"]].concat());
    assert_eq!(scratch.json(0, &arguments)["tests"], plain["tests"]);
}

/// Verilator removes a clock that does not reach the pins. The other must keep its rate.
/// Clocks are numbered in order of name.
#[rstest]
#[case::first("aux")]
#[case::second("vga")]
fn a_clock_is_unused(#[case] unused: &str) {
    let scratch = Scratch::new();
    scratch.write(
        "top.v",
        "module top(input clk, other, output reg e = 0, output rs, output [7:0] db, output reg sync = 0);
           reg [11:0] count = 0;
           assign {rs, db} = 9'h141;
           always @(posedge clk) begin count <= count + 1; e <= count[11:3] == 1; end
           always @(posedge other) sync <= !sync;
         endmodule"
            .replace("other", unused),
    );
    scratch.write("lcdtb.toml", format!("{}clocks = {{ clk = '50MHz', {unused} = '25MHz' }}", crate::HOST));
    let (report, _) = both_ways(&scratch, &["host", "lcdtb.toml", "--for", "1ms", "--powered-for", "1s"]);
    assert_eq!(margin(&report, "pulse-high")["measured_ns"], 160);
    assert!(rules(&report, "error").contains(&"pulse-high"));
}
