//! The GTKWave save file: groups of signals, a marker at each fault, and the zoom.

use super::dump::Dump;
use super::header::DumpSignal;
use crate::bus::{Level, Sample};
use crate::datasheet::{Rule, Severity, Time};
use crate::finding::Finding;
use std::path::PathBuf;

const MARKER_NAMES: std::ops::RangeInclusive<char> = 'A'..='Z';
const SIZE: &str = "[size] 1400 640";
const TALLER_SIZE: &str = "[size] 1400 900";
/// About how wide the waves are in the window that the view asks for.
const WAVE_PIXELS: f64 = 1000.0;
/// At zoom z, GTKWave fits 2 to the power of -z time units in this many pixels.
const FRAME_PIXELS: f64 = 200.0;

pub(super) const BINARY: &str = "@28";
pub(super) const HEX: &str = "@22";
const TEXT: &str = "@20";
const RED: &str = "[color] 1";

/// The file to open among those of one run.
pub(crate) fn view_among(files: &[PathBuf]) -> Option<&PathBuf> {
    files.iter().find(|path| path.extension().is_some_and(|extension| extension == "gtkw"))
}

/// The first finding that fails, or else the first waived or expected error, or else the first warning.
fn first_fault(findings: &[Finding]) -> Option<&Finding> {
    findings
        .iter()
        .min_by_key(|finding| (!finding.fails(false), finding.severity != Severity::Error, finding.time))
}

/// The times that the view opens on: round the first fault, or else round the `whole` traffic.
pub(super) fn focus(findings: &[Finding], whole: [Time; 2]) -> [Time; 2] {
    let Some(fault) = first_fault(findings) else {
        let border = ((whole[1] - whole[0]) / 20).max(Time::us(1));
        return [whole[0] - border, whole[1] + border * 4];
    };
    let is_high = |sample: &&Sample| [sample.pins.e, sample.pins.e2].contains(&Level::High);
    let earlier = fault.samples.iter().rev().skip_while(|sample| sample.time >= fault.time);
    let last_pulse = earlier.skip_while(|sample| !is_high(sample)).take_while(is_high).last();
    let reach = match (fault.span, last_pulse) {
        (Some([from, to]), _) => (to - from).max(from - to) / 2 * 3,
        (None, Some(rise)) => (fault.time - rise.time).min(Time::LONGEST / 4) * 4,
        // A wrong screen or probe is put at the last write, and is seen once that has been carried out.
        (None, None)
            if fault.time <= whole[1] && (fault.kind.is_mismatch() || fault.kind == Rule::NibbleMismatch) =>
        {
            Time::us(60)
        }
        (None, None) => ((whole[1] - whole[0]) / 2).max((fault.time - whole[1]) / 4 * 5),
    };
    let reach = reach.clamp(Time::us(1), Time::LONGEST);
    [fault.time - reach, fault.time + reach]
}

pub(super) fn text(dump: &Dump, findings: &[Finding], focus: [Time; 2], traffic_end: Time) -> String {
    let name = dump.path().file_stem().unwrap_or_default().to_string_lossy();
    let [from, to] = focus.map(|time| dump.stamp(time));
    let zoom = -((to.saturating_sub(from) as f64 * FRAME_PIXELS / WAVE_PIXELS).max(8.0)).log2();
    let markers = markers(findings);
    let stamp = |time: Option<Time>| time.map_or("-1".to_owned(), |time| dump.stamp(time).to_string());
    let places = MARKER_NAMES.enumerate().map(|(index, _)| stamp(markers.get(index).map(|(time, _)| *time)));
    let cursor = dump.stamp(first_fault(findings).map_or(traffic_end, |fault| fault.time));
    // GTKWave finds a relative dump file from where this file is now, but only if both are named.
    let mut lines = vec![
        format!("[dumpfile] \"{name}.vcd\""),
        format!("[savefile] \"{name}.gtkw\""),
        format!("[timestart] {from}"),
        SIZE.to_owned(),
        format!("*{zoom:.6} {cursor} {}", places.collect::<Vec<_>>().join(" ")),
    ];
    lines
        .extend(MARKER_NAMES.zip(&markers).map(|(letter, (_, rule))| format!("[markername] {letter}{rule}")));
    lines.extend(["[signals_width] 360", "[sst_expanded] 0"].map(String::from));
    let mut text = lines.join("\n") + "\n";
    for (scope, signals) in dump.layout.scopes() {
        let trace = |signal: &DumpSignal| {
            let name = format!("{scope}.{}", signal.name());
            match signal {
                DumpSignal::E(_) | DumpSignal::Rs | DumpSignal::Rw => format!("{BINARY}\n{name}\n"),
                DumpSignal::Db => format!("{HEX}\n{name}[7:{}]\n", dump.layout.lowest_line()),
                DumpSignal::Finding => format!("{TEXT}\n{RED}\n{name}\n"),
                _ => format!("{TEXT}\n{name}\n"),
            }
        };
        text += &group(scope, &signals.iter().map(trace).collect::<String>(), true);
    }
    text
}

/// A view with more groups below its own, in a window tall enough to show some.
pub(super) fn with_groups(view: &str, groups: &str) -> String {
    view.replacen(SIZE, TALLER_SIZE, 1) + groups
}

pub(super) fn group(name: &str, traces: &str, is_open: bool) -> String {
    let [begin, end] = if is_open { ["@800200", "@1000200"] } else { ["@c00200", "@1401200"] };
    format!("{begin}\n-{name}\n{traces}{end}\n-{name}\n")
}

/// Each finding's first time, then each one's second, and so on while markers last.
fn markers(findings: &[Finding]) -> Vec<(Time, &'static str)> {
    let ranked = findings.iter().flat_map(|finding| {
        finding.times.iter().enumerate().map(|(rank, time)| (rank, *time, finding.kind.name()))
    });
    let mut ranked: Vec<_> = ranked.collect();
    ranked.sort();
    let mut markers: Vec<_> =
        ranked.iter().take(MARKER_NAMES.count()).map(|&(_, time, rule)| (time, rule)).collect();
    markers.sort();
    markers
}
