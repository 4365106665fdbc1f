//! Changes that take a feature out of a trial without making it shorter.

use super::plan::Variant;
use super::test::Trial;
use super::walk::Walk;
use crate::bench::Dut;
use crate::datasheet::{Rule, Time, Work};
use crate::script::{Expectation, Mode, Pace, Step, TimingChange};

/// Far from both ends of a line, and visible on the smallest module.
const PLAIN_ADDRESS: u8 = 0x05;

/// Longer than the suite's wait for an instruction.
const LONG_TIME: Time = Time::ms(5);

/// Each is worth keeping if it still fails. None can be undone by another, so trying them ends.
pub(super) fn candidates(trial: &Trial, dut: &Dut) -> Vec<Trial> {
    let mut all = vec![Trial { seed_offset: 0, ..trial.clone() }];
    let is_tied =
        |step: &Step| matches!(step, Step::Nibble(_) | Step::StatusNibble | Step::Bus(_) | Step::Init(_));
    if trial.cold && trial.body.iter().filter(|step| is_tied(step)).eq([&Step::Nibble(0x2)]) {
        // The initialisation selects 4 bits too.
        let body = trial.body.iter().filter(|step| !is_tied(step)).cloned().collect();
        all.extend(initialised(trial, body));
    } else if !trial.body.iter().any(is_tied) {
        all.extend(initialised(trial, trial.body.clone()));
        all.push(in_variant(trial, Variant { width: dut.widest_wiring(), ..trial.variant }));
        let two_lines = in_variant(trial, Variant { mode: Mode::TwoLines, ..trial.variant });
        let steps = two_lines.body.iter().filter(|step| !matches!(step, Step::Command(0x20..=0x3F)));
        all.extend([two_lines.with_body(steps.cloned().collect()), two_lines]);
    }
    // Polling may have stayed only because its reads are what shows the fault.
    if trial.body.iter().any(|step| matches!(step, Step::Pace(Pace::Poll | Pace::Rapid))) {
        let unpaced = trial.body.iter().filter(|step| !matches!(step, Step::Pace(_))).cloned();
        all.push(trial.with_body(unpaced.chain([Step::ReadStatus(None)]).collect()));
    }
    all.extend(without_wraps(trial));
    for (index, step) in trial.body.iter().enumerate() {
        // S, then B and C.
        let plainer: &[u8] = match step {
            Step::Command(code @ 0x04..=0x07) => &[code & !1],
            Step::Command(code @ 0x08..=0x0F) => &[code & !1, code & !2],
            _ => &[],
        };
        for code in plainer {
            let mut body = trial.body.clone();
            body[index] = Step::Command(*code);
            all.push(trial.with_body(body));
        }
    }
    all.retain(|candidate| candidate != trial);
    all
}

/// A cold trial after an initialisation instead: as it is, and with the display off again.
fn initialised(trial: &Trial, body: Vec<Step>) -> impl Iterator<Item = Trial> {
    let dark = [Step::Command(0x08)].into_iter().chain(body.iter().cloned()).collect();
    [body, dark].into_iter().filter(|_| trial.cold).map(|body| Trial { cold: false, ..trial.with_body(body) })
}

/// An idle spell or a pulse, if it is longer than any host has to make it.
pub(super) fn long_time(step: &Step) -> Option<Time> {
    match step {
        Step::Wait(time) | Step::Timing(TimingChange::Set(Rule::PulseHigh | Rule::PulseLow, time)) => {
            Some(*time).filter(|time| *time >= LONG_TIME)
        }
        _ => None,
    }
}

/// The same transfers at the usual pace and timing, with each way of seeing their result. None if the
/// host is the usual one already, or if its steps need their waits.
pub(super) fn with_a_usual_host(trial: &Trial, dut: &Dut) -> Vec<Trial> {
    let is_unusual = |step: &Step| {
        matches!(step, Step::Pace(_) | Step::Timing(_) | Step::SharedLines(_) | Step::WaitReady)
            || matches!(step, Step::Wait(_)) && !trial.cold
    };
    let needs_waits = |step: &Step| matches!(step, Step::Refused(_) | Step::Bus(_) | Step::Reset);
    if !trial.body.iter().any(is_unusual) || trial.body.iter().any(needs_waits) {
        return Vec::new();
    }
    let usual = || trial.body.iter().filter(|step| !is_unusual(step)).cloned();
    let ending = if dut.capabilities.reads_address() {
        Step::ReadStatus(None)
    } else {
        Step::Expect(Expectation::Probes)
    };
    vec![trial.with_body(usual().collect()), trial.with_body(usual().chain([ending]).collect())]
}

/// The same polls, but with a long pause after each step. `None` if the trial does not poll.
pub(super) fn with_pauses(trial: &Trial, dut: &Dut) -> Option<Trial> {
    let polls = |step: &Step| matches!(step, Step::Pace(Pace::Poll | Pace::Rapid) | Step::WaitReady);
    let reads_while_busy = trial.body.contains(&Step::Pace(Pace::None))
        && trial.body.iter().rev().skip(1).any(|step| matches!(step, Step::ReadStatus(_)));
    let pause = if trial.cold { dut.module.power_on_time() } else { dut.ample_time(Work::ClearOrHome) };
    let mut is_paced = true;
    let paused = |step: &Step| {
        if let Step::Pace(pace) = step {
            is_paced = *pace != Pace::None;
        }
        let ends_in_a_poll = matches!(step, Step::WaitReady | Step::ReadStatus(_))
            || is_paced && matches!(step, Step::Command(_) | Step::Data(_) | Step::ReadData(_));
        [step.clone()].into_iter().chain(ends_in_a_poll.then_some(Step::Wait(pause)))
    };
    (reads_while_busy || trial.body.iter().any(polls))
        .then(|| trial.with_body(trial.body.iter().flat_map(paused).collect()))
}

/// One trial for each long time, with that time halved.
pub(super) fn halved_times(trial: &Trial) -> Vec<Trial> {
    let halved = |(index, step): (usize, &Step)| {
        let half = Time::us(long_time(step)?.as_ps() / 2_000_000);
        let mut body = trial.body.clone();
        body[index] = match step {
            Step::Timing(TimingChange::Set(rule, _)) => Step::Timing(TimingChange::Set(*rule, half)),
            _ => Step::Wait(half),
        };
        Some(trial.with_body(body))
    };
    // The first wait of a cold trial is the one after power-on.
    trial.body.iter().enumerate().skip(trial.cold.into()).filter_map(halved).collect()
}

/// A Function Set in the body goes on naming the bus and the lines in use.
fn in_variant(trial: &Trial, variant: Variant) -> Trial {
    let difference =
        trial.variant.mode.function_set(trial.variant.width) ^ variant.mode.function_set(variant.width);
    let step = |step: &Step| match step {
        Step::Command(code @ 0x20..=0x3F) => Step::Command(code ^ difference),
        _ => step.clone(),
    };
    Trial { variant, body: trial.body.iter().map(step).collect(), ..*trial }
}

pub(super) fn wraps(trial: &Trial) -> bool {
    let mut walk = Walk::new(&trial.setup());
    trial.body.iter().flat_map(|step| walk.step(step)).any(|event| event.wrap.is_some())
}

pub(super) fn without_wraps(trial: &Trial) -> Option<Trial> {
    let step = |step: &Step| match step {
        Step::Command(code @ 0x40..) => Step::Command(if *code < 0x80 { 0x40 } else { 0x80 } | PLAIN_ADDRESS),
        _ => step.clone(),
    };
    let moved = trial.with_body([Step::Command(0x80)].iter().chain(&trial.body).map(step).collect());
    (wraps(trial) && !wraps(&moved)).then_some(moved)
}

/// The first few steps, and then a status read. If AC is already wrong there, the rest only follows from it.
pub(super) fn seen_by_status(trial: &Trial) -> impl Iterator<Item = Trial> {
    let cut = |length: usize| trial.with_body([&trial.body[..length], &[Step::ReadStatus(None)]].concat());
    let ends_in_status = matches!(trial.body.last(), Some(Step::ReadStatus(_)));
    (1..trial.body.len().saturating_sub(ends_in_status.into())).map(cut)
}
