//! Design files, profiles, scripts, snapshots and waves keep their meaning.

use crate::common::{rows, rules};
use crate::{stored, stored_with_bug, words};
use serde_json::Value;

#[test]
fn a_controllers_design_file_from_init_still_runs() {
    let report = stored().json(0, &words("run shrunk.lcd --design controller.toml"));
    assert_eq!(report["verdict"], "pass");
}

#[test]
fn a_hosts_design_file_from_init_still_runs() {
    let report = stored().json(0, &words("host host.toml --for 60ms --size 8x1"));
    // `init` ties the driver's text to 0.
    assert_eq!(report["screen"]["codes"][0], Value::from(vec![0; 8]));
}

#[test]
fn a_printed_profile_keeps_its_values() {
    let scratch = stored();
    let [before, after] =
        [scratch.read("profile.toml"), scratch.lcdtb(&words("profiles profile.toml")).stdout]
            .map(|text| text.parse::<toml::Table>().unwrap());
    for (key, value) in &before {
        assert_eq!(after.get(key), Some(value), "{key}");
    }
    let report = scratch.json(1, &words("run faults.lcd --profile profile.toml --internals none"));
    let findings = report["findings"].as_array().unwrap();
    assert_eq!(findings.iter().find(|finding| finding["rule"] == "pulse-high").unwrap()["limit_ns"], 220);
}

#[test]
fn a_shrunk_script_still_finds_its_bug() {
    let report = stored_with_bug().json(1, &words("run shrunk.lcd --design probes.toml --internals none"));
    assert_eq!(report["findings"][0]["line"], 10);
}

#[test]
fn every_step_still_runs() {
    let report = stored().json(0, &words("run every-step.lcd --size 40x4 --rom a02"));
    assert_eq!(rows(&report), ["25°C \"A", "xxxxab\\", " AB", ""]);
}

#[test]
fn every_probe_is_still_compared() {
    // The bug does not affect this script, and the build is shared with other tests.
    let (scratch, command) =
        (stored_with_bug(), words("run probes.lcd --design probes.toml --internals none"));
    scratch.lcdtb(&command).exits(0);
    scratch.edit("probes.lcd", "expect shift 1", "expect shift 2").lcdtb(&command).exits(1);
}

#[test]
fn a_snapshot_still_matches_only_its_screen() {
    let (scratch, command) = (stored(), words("run snapshot.lcd --size 8x1 --internals none"));
    scratch.lcdtb(&command).exits(0);
    scratch.edit("snapshot.lcd", "0x1F", "0x1B").lcdtb(&command).exits(1);
}

#[test]
fn saved_waves_still_give_their_findings() {
    let report = stored().json(1, &words("check recording.vcd --powered-for 0s"));
    assert_eq!(rules(&report, "error"), ["pulse-high", "busy-write"]);
    assert_eq!(rows(&report), ["Hi!", ""]);
}
