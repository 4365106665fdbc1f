//! Words GHDL's refusal of a design.

use crate::error::Error;
use crate::sim::tools;

const CRASH: &str = "GHDL Bug occurred";

/// `messages` is GHDL's output. Of a crash, only the construct that caused it is kept.
pub(super) fn error(entity: &str, messages: &str) -> Error {
    let lines = messages
        .lines()
        .take_while(|line| !line.contains(CRASH))
        .filter(|line| !line.trim().is_empty() && !line.contains(":warning:"));
    let mut lines: Vec<String> = lines.map(|line| construct(line).unwrap_or(line.to_owned())).collect();
    if messages.contains(CRASH) && !messages.contains(": cannot handle ") {
        lines.push("GHDL failed inside, and does not say at which line".to_owned());
    }
    tools::quoting(&format!("GHDL cannot synthesize `{entity}`"), lines.iter().map(String::as_str))
}

/// For a line such as `synth_x: cannot handle IIR_KIND_EVENT_ATTRIBUTE (a.vhd:8:10)`.
fn construct(line: &str) -> Option<String> {
    let (kind, place) = line.split_once(": cannot handle ")?.1.split_once(" (")?;
    let kind = kind.trim_start_matches("IIR_").trim_start_matches("KIND_").replace('_', " ").to_lowercase();
    Some(format!("{}: this {kind} has no circuit that GHDL can make", place.strip_suffix(')')?))
}
