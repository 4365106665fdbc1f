use super::{Waves, add_internals};
use crate::bus::{Level, Monitor, Peer, Pins, Sample, Setup, Start, Width};
use crate::datasheet::{ModuleChoices, Time};
use crate::finding::Finding;
use rstest::rstest;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// In the manner of Verilator, whose identifiers begin as the bus's do.
const INTERNALS: &str = "$timescale 1ns $end
 $scope module top $end
  $var wire  1 ! clk $end
  $var wire  8 # count [3:-4] $end
  $var wire  8 $ ram[0] [7:0] $end
  $var real 64 % volts $end
  $scope struct state $end
   $var wire  1 & a{b}.c [0:0] $end
  $upscope $end
 $upscope $end
$enddefinitions $end

#1500
0!
b00000011 #
r2.5 %
#2000
1!
#2500
0!
#3500
";

/// One pulse of E, from 2 to 3 µs, with a fault at its end.
fn write_waves(folder: &Path, message: &str) -> Vec<PathBuf> {
    let module = ModuleChoices::default().module().unwrap();
    let start = Start::PoweredAt(-Time::ms(100));
    let setup = Setup { wiring: Width::Eight, start, peer: Peer::Model, sample_period: None };
    let mut waves = Waves::create(folder, "run", &module, setup.wiring).unwrap();
    let mut monitor = Monitor::new(Arc::new(module), setup);
    for (time, e) in [(0, Level::Low), (2, Level::High), (3, Level::Low)] {
        let pins = Pins { e, db: crate::bus::DataLines::driven(0x0C, 0xFF), ..Pins::IDLE };
        let sample = Sample { time: Time::us(time), pins };
        monitor.feed(sample);
        waves.add_sample(sample, &monitor);
    }
    let fault = Finding::error(crate::datasheet::Requirement::Ddram, Time::us(3), message);
    waves.fault(&fault);
    waves.close(Time::us(3), &[fault]).unwrap()
}

/// As Surfer's parser reads it, with times in nanoseconds.
fn changes(path: &Path, name: &str) -> Vec<(u64, String)> {
    let mut dump = wellen::simple::read(path).unwrap();
    let hierarchy = dump.hierarchy();
    let variable = hierarchy.all_vars().find(|variable| hierarchy[*variable].full_name(hierarchy) == name);
    let signal = hierarchy[variable.unwrap()].signal_ref();
    dump.load_signals(&[signal]);
    let changes = dump.get_signal(signal).unwrap().iter_changes();
    changes.map(|(index, value)| (dump.time_table()[index as usize] / 1_000, value.to_string())).collect()
}

fn merged(folder: &Path, internals: &str) -> (Vec<PathBuf>, crate::error::Result<()>) {
    let files = write_waves(folder, "wrong");
    fs::write(folder.join("internals"), internals).unwrap();
    let outcome = add_internals(&files, &folder.join("internals"));
    (files, outcome)
}

#[rstest]
#[case::bus("bus.e", &[(0, "0"), (2_000, "1"), (3_000, "0")])]
#[case::scalar("design.top.clk", &[(1_500, "0"), (2_000, "1"), (2_500, "0"), (3_500, "x")])]
#[case::vector("design.top.count", &[(1_500, "00000011"), (3_500, "xxxxxxxx")])]
#[case::real("design.top.volts", &[(1_500, "2.5")])]
#[case::text("decoded.finding", &[(0, "-"), (3_000, "ddram: wrong")])]
fn merged_signals_keep_their_times(#[case] name: &str, #[case] expected: &[(u64, &str)]) {
    let folder = tempfile::tempdir().unwrap();
    let (files, outcome) = merged(folder.path(), INTERNALS);
    outcome.unwrap();
    let expected: Vec<_> = expected.iter().map(|(time, value)| (*time, value.to_string())).collect();
    assert_eq!(changes(&files[0], name), expected);
}

#[test]
fn the_view_gains_a_group_for_each_scope() {
    let folder = tempfile::tempdir().unwrap();
    let view = fs::read_to_string(&merged(folder.path(), INTERNALS).0[1]).unwrap();
    let traces: Vec<&str> = view.lines().filter(|line| line.contains("design.")).collect();
    let top = ["-design.top", "design.top.clk", "design.top.count[3:-4]", "-design.top"];
    let state = ["-design.top.state", "design.top.state.a_b__c", "-design.top.state"];
    assert_eq!(traces, [&top[..], &state].concat());
}

#[test]
fn the_wrapper_is_left_out_of_the_view() {
    let folder = tempfile::tempdir().unwrap();
    let view = fs::read_to_string(&merged(folder.path(), &INTERNALS.replace("state", "dut")).0[1]).unwrap();
    assert!(view.ends_with("-screen\n@800200\n-dut\n@28\ndesign.top.dut.a_b__c\n@1000200\n-dut\n"), "{view}");
}

#[test]
fn a_change_at_the_windows_end_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let dump = fs::read_to_string(&merged(folder.path(), &format!("{INTERNALS}1!\n")).0[0]).unwrap();
    assert!(dump.contains("#3500000\n1!!\n#3500001\nx!!\n"), "{dump}");
}

#[test]
fn a_failed_merge_leaves_the_waves_as_they_were() {
    let folder = tempfile::tempdir().unwrap();
    let (files, outcome) = merged(folder.path(), &INTERNALS.replace("#2500", "#25x"));
    assert!(outcome.unwrap_err().to_string().contains("malformed time, `25x`"));
    assert_eq!(changes(&files[0], "bus.e").len(), 3);
    assert!(files.iter().all(|file| !fs::read_to_string(file).unwrap().contains("design")));
}

#[test]
fn a_message_stays_one_value() {
    let folder = tempfile::tempdir().unwrap();
    let files = write_waves(folder.path(), "a $end\n#9 1! \\101 5 µs");
    assert_eq!(changes(&files[0], "decoded.finding")[1].1, "ddram: a $end\\n#9 1! \\101 5 us");
    assert_eq!(changes(&files[0], "bus.e").len(), 3);
}
