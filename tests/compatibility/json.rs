//! Every field of a stored JSON report is still written, with the same type. Values may change.

use crate::{stored_with_bug, words};
use rstest::rstest;
use serde_json::Value;
use std::collections::BTreeSet;

/// Every field as `path: type`. The items of a list share one path.
fn fields(value: &Value, path: &str) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        // A time has a fraction only when it is not whole.
        Value::Number(number) if number.is_f64() || path.ends_with("_ns") => "number",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
        Value::Array(items) => {
            found.extend(items.iter().flat_map(|item| fields(item, &format!("{path}[]"))));
            "list"
        }
        Value::Object(members) => {
            for (name, member) in members {
                // The names of coverage bins belong to the set of tests, which may change.
                let name = if path.ends_with(".bins") { "*" } else { name };
                found.extend(fields(member, &format!("{path}.{name}")));
            }
            "object"
        }
    };
    found.insert(format!("{path}: {kind}"));
    found
}

#[rstest]
#[case::run("run", 1, "run faults.lcd --size 8x1 --internals none")]
#[case::run_waived("run-waived", 0, "run faults.lcd --design waivers.toml --size 8x1 --internals none")]
#[case::check("check", 1, "check recording.vcd --size 8x1 --log --screens")]
#[case::check_all("check-all", 1, "check recording.vcd --size 8x1 --profile all")]
#[case::error("error", 2, "check missing.vcd")]
#[case::host("host", 0, "host host.toml --for 60ms --size 8x1 --internals none")]
#[case::margins("margins", 0, "margins")]
#[case::verify(
    "verify",
    1,
    "verify probes.toml --filter clear/sets-increment --filter address-wrap/down-from-0x40 --filter random/ --random 200 --internals none"
)]
#[case::verify_waived(
    "verify-waived",
    0,
    "verify waivers.toml --filter clear/sets-increment --internals none"
)]
#[case::verify_list("verify-list", 0, "verify --list --filter clear/sets-increment")]
#[case::profiles("profiles", 0, "profiles pc1602")]
#[case::explain("explain", 0, "explain busy-write")]
fn no_field_is_lost_or_changes_type(#[case] name: &str, #[case] code: i32, #[case] command: &str) {
    let scratch = stored_with_bug();
    let old: Value = serde_json::from_str(&scratch.read(&format!("{name}.json"))).unwrap();
    let new = scratch.json(code, &words(command));
    assert_eq!(new["schema"], old["schema"]);
    let [old, new] = [old, new].map(|report| fields(&report, ""));
    let lost: Vec<&String> = old.difference(&new).collect();
    assert!(lost.is_empty(), "no longer written: {lost:#?}");
}
