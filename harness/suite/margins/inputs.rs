//! Searches for the least setup, hold, pulse and cycle times that a design tolerates.

use super::{bisect, trials};
use crate::bench::Dut;
use crate::bus::Width;
use crate::datasheet::Rule::{
    self, AddressHold, AddressSetup, CycleTime, DataHold, DataSetup, PulseHigh, PulseLow,
};
use crate::datasheet::{LcdModule, Time};
use crate::parallel;
use crate::report::Progress;
use crate::script::TimingChange;
use crate::suite::directed::{reads_at_every_phase, writes_at_every_phase};
use crate::suite::executor::Executor;
use crate::suite::needs::Need;
use crate::suite::test::Trial;
use std::convert::Infallible;

#[derive(Clone, Default)]
pub(super) struct Tolerance {
    pub(super) least: Option<Time>,
    /// No time that was tried is enough.
    pub(super) never: bool,
    pub(super) note: Option<String>,
}

/// More than any time should need.
fn ample(dut: &Dut) -> Time {
    Time::ns((dut.relaxed_step() * 4).max(Time::us(1)).as_ps().div_euclid(1_000) + 1)
}

/// Every window is wide, but holds wrong values outside it. DB is valid from before E rises.
pub(super) fn generous_timing(dut: &Dut) -> Vec<TimingChange> {
    let times =
        [(AddressSetup, 1), (AddressHold, 1), (DataSetup, 2), (DataHold, 1), (PulseHigh, 1), (PulseLow, 3)];
    [TimingChange::Limits]
        .into_iter()
        .chain(times.map(|(rule, factor)| TimingChange::Set(rule, ample(dut) * factor)))
        .collect()
}

/// With `back_to_back`, only trials in which one pulse follows another with no wait.
pub(super) fn trials_with(dut: &Dut, timing: &[TimingChange], back_to_back: bool) -> Vec<Trial> {
    trials(dut, |plan| {
        let after_read = back_to_back && plan.width == Width::Eight;
        writes_at_every_phase(plan.needs(!after_read || plan.can.reads, Need::Reads), timing, after_read);
    })
}

/// In the order of `TimingChange::RULES`.
pub(super) fn tolerances(
    executor: &Executor,
    modules: &[LcdModule],
    jobs: usize,
    progress: &Progress,
) -> Vec<(Rule, Tolerance)> {
    let (dut, generous) = (&executor.dut, generous_timing(&executor.dut));
    let with = |changes: &[(Rule, Time)]| -> Vec<TimingChange> {
        generous
            .iter()
            .copied()
            .chain(changes.iter().map(|(rule, time)| TimingChange::Set(*rule, *time)))
            .collect()
    };
    let search = |rule: Rule, floor: Time, trials_at: &dyn Fn(Time) -> Vec<Trial>| {
        let limits = modules.iter().filter_map(|module| module.profile.limit(rule));
        let tolerance = least(executor, floor, limits.chain([floor + ample(dut) * 2]), trials_at);
        progress.advance(1);
        (rule, tolerance)
    };

    let single = [PulseHigh, AddressSetup, AddressHold, DataSetup, DataHold];
    let mut found = parallel::map(&single, jobs, |rule| {
        search(*rule, Time::ns((*rule == PulseHigh).into()), &|time| {
            let timing = with(&[(*rule, time)]);
            let reads = matches!(rule, AddressSetup | AddressHold)
                .then(|| trials(dut, |plan| reads_at_every_phase(plan, &timing)));
            [trials_with(dut, &timing, false), reads.unwrap_or_default()].concat()
        })
    });

    // E can be low for no less than the lines need to change, so those go to their own least.
    let [high, address_setup, address_hold, data_setup, data_hold] =
        [0, 1, 2, 3, 4].map(|index| found[index].1.least.unwrap_or(ample(dut)));
    let tight = |high: Time, low: Time| {
        let setups = [
            (AddressSetup, address_setup),
            (DataSetup, data_setup),
            (AddressHold, address_hold),
            (DataHold, data_hold),
        ];
        trials_with(dut, &with(&[&setups[..], &[(PulseHigh, high), (PulseLow, low)]].concat()), true)
    };
    let floor = (address_hold.max(data_hold) + address_setup).max(Time::ns(1));
    let pulse_low = search(PulseLow, floor, &|low| tight(ample(dut).max(data_setup), low));
    let low = pulse_low.1.least.unwrap_or(ample(dut));
    let floor = (high + low).max(data_hold + data_setup);
    let cycle = search(CycleTime, floor, &|cycle| {
        let high = high + (cycle - high - low) / 2;
        tight(high, cycle - high)
    });
    found.splice(1..1, [pulse_low]);
    found.insert(0, cycle);
    found
}

/// A design may fail at one time though it passes at a shorter one, so each of `landmarks` is tried.
fn least(
    executor: &Executor,
    floor: Time,
    landmarks: impl Iterator<Item = Time>,
    trials_at: &dyn Fn(Time) -> Vec<Trial>,
) -> Tolerance {
    let passes = |time: Time| trials_at(time).iter().all(|trial| executor.run(trial).passed());
    if trials_at(floor).is_empty() {
        return Tolerance {
            note: Some("Without reads or a 4-bit bus, no pulse can follow another at once.".to_owned()),
            ..Tolerance::default()
        };
    }
    let mut landmarks: Vec<Time> = landmarks.filter(|time| *time > floor).chain([floor]).collect();
    landmarks.sort_unstable();
    landmarks.dedup();
    let Some(failing) = landmarks.iter().rposition(|time| !passes(*time)) else {
        return Tolerance { least: Some(floor), ..Tolerance::default() };
    };
    match landmarks.get(failing + 1) {
        Some(passing) => {
            let Ok(least) = bisect::<Infallible>(landmarks[failing], *passing, |time| Ok(passes(time)));
            Tolerance { least: Some(least), ..Tolerance::default() }
        }
        None => Tolerance {
            least: None,
            never: true,
            note: Some(format!("It fails even at {}.", landmarks[failing])),
        },
    }
}
