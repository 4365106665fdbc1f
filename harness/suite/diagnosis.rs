//! Says what is wrong, from what a shrunk script still needs and from measurements.

use super::margins::missed_write_limits;
use super::needs::features_of;
use super::shrink::Failure;
use super::test::{Test, Trial};
use super::triage::{Shrunk, Triage};
use crate::bench::Dut;
use crate::bus::Width;
use crate::datasheet::{Requirement, Rule, Time};
use crate::design::Feature;
use crate::finding::Measurement;
use crate::report::Explanation;
use crate::script::{self, Pace, Step, TimingChange};
use std::sync::OnceLock;

const MOST_INLINE_STEPS: usize = 12;
/// Several times any pulse at the suite's usual timing.
const UNUSUAL_TIME: Time = Time::us(8);

pub(super) struct Diagnostician<'a> {
    dut: &'a Dut,
    triage: &'a Triage<'a>,
    missed_limits: OnceLock<Vec<(Rule, Measurement)>>,
}

impl<'a> Diagnostician<'a> {
    pub(super) fn new(dut: &'a Dut, triage: &'a Triage<'a>) -> Self {
        Self { dut, triage, missed_limits: OnceLock::new() }
    }

    /// Also returns advice, if there is any for this cause.
    pub(super) fn explain(
        &self,
        test: &Test,
        shrunk: &Shrunk,
        culprit: Requirement,
    ) -> (Explanation, Option<String>) {
        let Failure { trial, fault, is_shrunk } = &shrunk.failure;
        let is_refusal =
            culprit == Requirement::Busy && trial.body.iter().any(|step| matches!(step, Step::Refused(_)));
        let mut explanation = Explanation {
            cause: test.name.clone(),
            diagnosis: condition(shrunk, culprit, self.dut)
                .filter(|_| fault.kind.is_mismatch() && (*is_shrunk || is_refusal)),
            measurement: fault.measurement,
            claim: Some(test.claim).filter(|_| test.requirement == Some(culprit)),
            steps: inline_steps(trial),
            missing_feature: self.missing_feature(trial, culprit),
        };
        let mut advice = explanation.missing_feature.and_then(missing_mode_advice);
        let is_tight = trial.is_at_the_limits();
        if let Some(slow) = self.triage.slow_design().filter(|_| shrunk.is_from_slowness) {
            (explanation.diagnosis, explanation.measurement) =
                (Some(slow.diagnosis(self.dut)), slow.worst(&self.dut.module));
            advice = slow.clock_advice(self.dut);
        } else if culprit == Requirement::WriteTiming && is_tight {
            let missed = self.missed_limits.get_or_init(|| missed_write_limits(self.dut, 1));
            if let Some((_, first)) = missed.first() {
                (explanation.diagnosis, explanation.measurement) =
                    (Some(describe_missed(missed)), Some(*first));
                advice = Some(timing_advice(missed).to_owned());
            }
        }
        (explanation, advice)
    }

    /// The narrowest feature that would explain the failure by being left out.
    fn missing_feature(&self, trial: &Trial, culprit: Requirement) -> Option<Feature> {
        let is_flag = |feature: Feature| {
            culprit == Requirement::DisplayControl && matches!(feature, Feature::Cursor | Feature::Blink)
        };
        let used: Vec<Feature> = features_of(trial).iter().chain([Feature::AddressRead]).collect();
        used.into_iter().rfind(|feature| {
            (feature.requirement() == culprit || is_flag(*feature)) && self.triage.seems_missing(*feature)
        })
    }
}

/// The unusual thing that the host does in a shrunk script. Without it, the script would pass.
fn condition(shrunk: &Shrunk, culprit: Requirement, dut: &Dut) -> Option<String> {
    let trial = &shrunk.failure.trial;
    if trial.seed_offset != 0 {
        let seed = dut.with_seed_offset(trial.seed_offset).seed;
        return Some(format!(
            "It fails only with some register values at power-on, here those of `--seed {seed}`. A register may have no reset."
        ));
    }
    let unusual = UNUSUAL_TIME.max(dut.relaxed_step() * 8);
    // An unpaced script needs its waits, and so does one that starts at power-on.
    let has_needless_waits = !trial.cold && !trial.body.contains(&Step::Pace(Pace::None));
    let describe = |step: &Step| {
        match step {
        Step::Refused(access) if culprit == Requirement::Busy => {
            let accesses = if matches!(**access, Step::ReadData(_)) { "data reads" } else { "writes" };
Some(format!("The design takes {accesses} while BF is 1. A busy controller must ignore them."))
}
        Step::Pace(Pace::Poll | Pace::Rapid) | Step::WaitReady => shrunk.needs_prompt_access.map(|is_prompt| match is_prompt {
true => "It fails only when the host goes on as soon as BF shows 0. BF must stay 1 until the work is done.".to_owned(),
false => "It fails only when the host reads the status during the work, which is allowed.".to_owned(),
}),
Step::Pace(Pace::Wait) => Some("It fails only when the host waits for the table's time, and does not poll.".to_owned()),
        Step::SharedLines(true) => Some("It fails only when RS, R/W or DB move while E is low, which is allowed.".to_owned()),
        Step::Timing(TimingChange::Set(rule @ (Rule::PulseHigh | Rule::PulseLow), time)) if *time >= unusual => {
            let level = if *rule == Rule::PulseHigh { "high" } else { "low" };
            Some(format!("It fails only when E stays {level} for long, here {time:.2}. Nothing limits that time."))
        }
        Step::Wait(time) if *time >= unusual && has_needless_waits => {
            Some(format!("It fails only after the bus has been idle, here for {time:.2}. Nothing limits that time."))
        }
        _ => None,
    }
    };
    let refusals = trial.body.iter().filter(|step| matches!(step, Step::Refused(_)));
    refusals.chain(&trial.body).find_map(describe)
}

fn describe_missed(missed: &[(Rule, Measurement)]) -> String {
    let describe = |(rule, time): &(Rule, Measurement)| {
        format!("{} of `{rule}` (the limit is {})", time.measured, time.limit)
    };
    format!("The design needs {}.", missed.iter().map(describe).collect::<Vec<String>>().join(", "))
}

fn timing_advice(missed: &[(Rule, Measurement)]) -> &'static str {
    let only = |rules: &[Rule]| missed.iter().all(|(rule, _)| rules.contains(rule));
    if only(&[Rule::AddressHold, Rule::DataHold]) {
        "It samples the bus after the hold time has ended. Use the values from the last clock before E fell. `lcdtb margins` measures every time."
    } else if only(&[Rule::DataSetup]) {
        "It samples DB too early. A write is taken as E falls. `lcdtb margins` measures every time."
    } else {
        "If it samples the bus with a clock, check the frequency in [clocks]. `lcdtb margins` measures every time."
    }
}

/// A missing bus width or line mode keeps many other tests from running.
fn missing_mode_advice(feature: Feature) -> Option<String> {
    let mode = match feature {
        Feature::Bus4 => "4-bit mode",
        Feature::Bus8 => "8-bit mode",
        Feature::OneLine => "one-line mode",
        _ => return None,
    };
    Some(format!("If the design has no {mode}, put `{} = false` in [supports].", feature.name()))
}

/// Without the set-up steps that every script of the suite has.
fn inline_steps(trial: &Trial) -> Vec<String> {
    let set_up =
        trial.setup().into_iter().filter(|step| matches!(step, Step::Bus(Width::Four) | Step::Init(_)));
    let steps = script::join_writes(set_up.chain(trial.body.iter().cloned()));
    let is_short = |step: &Step| !matches!(step, Step::Data(bytes) if bytes.len() > 16);
    if steps.len() <= MOST_INLINE_STEPS && steps.iter().all(is_short) {
        steps.iter().map(script::describe).collect()
    } else {
        Vec::new()
    }
}
