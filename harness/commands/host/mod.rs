//! `lcdtb host`: a user's driver RTL, with the model answering it.

pub(crate) mod activity;
mod backpack;
mod clock_range;
mod forecast;
mod interface;
mod internals;
mod limit;
mod repetition;
pub(crate) mod results;
mod run;
mod settling;
mod shortfall;
#[cfg(test)]
mod tests;
mod trial;

pub(crate) use trial::{Trial, trial};

use crate::commands::run::Internals;
use crate::datasheet::{LcdModule, Time};
use crate::design::{Condition, Design, Origin, Role, Setting};
use crate::error::{Error, Result};
use crate::finding::Check;
use crate::report::Report;
use crate::session::Log;
use crate::sim::Build;
use run::HostRun;
use shortfall::Unjudged;
use std::path::Path;

/// At 100 MHz this takes about an hour.
const LONGEST_RUN: Time = Time::ms(600_000);
/// More than a slower module can add to the start of a host that polls.
const SLOWEST_START: Time = Time::ms(200);

pub(crate) struct Request<'a> {
    /// With `None`, until the screen has settled.
    pub(crate) duration: Option<Time>,
    pub(crate) powered_for: Time,
    pub(crate) seed: u64,
    pub(crate) log: Log,
    pub(crate) screens: bool,
    pub(crate) waves: &'a Path,
    pub(crate) internals: Internals,
}

enum Outcome {
    /// One report for each module.
    Judged(Vec<Report>),
    /// The design ran, but did too little to be judged.
    NoVerdict(Unjudged),
}

/// One report for each module.
pub(crate) fn host(design: &Design, modules: &[LcdModule], request: &Request) -> Result<Vec<Report>> {
    match outcome(design, modules, request)? {
        Outcome::Judged(reports) => Ok(reports),
        Outcome::NoVerdict(unjudged) => {
            Err(unjudged.build.with_clock_warnings(unjudged.error(design, request.duration)))
        }
    }
}

/// Each module has a run of its own, since a polling host follows the module's pace.
fn outcome(design: &Design, modules: &[LcdModule], request: &Request) -> Result<Outcome> {
    if let Some(duration) = request.duration.filter(|duration| *duration > LONGEST_RUN) {
        return Err(Error::new(format!("--for {duration} is more than the limit of {LONGEST_RUN}")));
    }
    results::check_expectation(&design.expected_rows, &modules[0]).map_err(|error| design.place(error))?;
    let build = build(design, &modules[0])?;
    let outcome = judge(design, &build, modules, request)?;
    let Outcome::Judged(reports) = &outcome else { return Ok(outcome) };
    let stop = reports
        .iter()
        .flat_map(|report| &report.findings)
        .find(|finding| finding.kind == Check::Misbehaviour);
    match stop.and_then(|stop| build.synthesized_after(stop)) {
        Some(circuit) => judge(design, &circuit, modules, request),
        None => Ok(outcome),
    }
}

fn build(design: &Design, module: &LcdModule) -> Result<Build> {
    if design.role != Role::Host {
        let error = Error::new(format!("`{}` is a controller, and this needs a host", design.name));
        return Err(design.place(
            error.help("if it drives an LCD, set role = \"host\"; judge a controller with `lcdtb verify`"),
        ));
    } else if design.has_second_enable() != (module.size.controllers() == 2) {
        return Err(
            design.place(Error::new("`e2` in [pins] and a size of 40x4 go together: give both or neither"))
        );
    }
    let build = Build::new(design)?;
    build.check(module)?;
    Ok(build)
}

/// Zeros at power-on are tried only if there is no verdict without them, so they never hide a failure.
fn judge(design: &Design, build: &Build, modules: &[LcdModule], request: &Request) -> Result<Outcome> {
    let is_default =
        |one: &Condition| matches!(one.setting, Setting::PowerOn { .. }) && one.origin == Origin::Default;
    let may_assume = design.conditions.iter().any(is_default);
    // A counter that starts at random gets there in the end, but after a wait that is not the design's.
    let from_zero = build.zeroed().filter(|_| may_assume && request.duration.is_none());
    let from_zero = from_zero
        .map(|zeroed| trial::of_build(&zeroed, &modules[0], request.seed, LONGEST_RUN))
        .transpose()?;
    let text_due =
        from_zero.as_ref().and_then(|trial| trial.first_character).map(|time| time * 2 + SLOWEST_START);
    let translation = request.duration.is_none().then(|| build.translation()).flatten();
    let run =
        HostRun { design: build.design(), build, request, text_due: None, translation: translation.as_ref() };

    let first = match (HostRun { text_due, ..run }).each(modules)? {
        Ok(reports) => return Ok(Outcome::Judged(reports)),
        Err(unjudged) => unjudged,
    };
    let Some(zeroed) = build.zeroed().filter(|_| from_zero.is_none_or(|trial| trial.first_pulse.is_some()))
    else {
        return Ok(Outcome::NoVerdict(first));
    };
    let zeroed = HostRun { build: &zeroed, ..run };
    if !may_assume {
        return Ok(Outcome::NoVerdict(Unjudged { needs_zeros: zeroed.has_verdict(&modules[0]), ..first }));
    }
    Ok(match zeroed.each(modules)? {
        Ok(mut reports) => {
            reports.iter_mut().for_each(|report| assume_zeros(report, first.end));
            Outcome::Judged(reports)
        }
        Err(second) if second.shortfall > first.shortfall => {
            Outcome::NoVerdict(Unjudged { is_from_zeros: true, ..second })
        }
        Err(_) => Outcome::NoVerdict(first),
    })
}

/// `tried_for` is the length of the run without them.
fn assume_zeros(report: &mut Report, tried_for: Time) {
    let conditions = report.simulation.iter_mut().flat_map(|simulation| &mut simulation.conditions);
    for condition in
        conditions.filter(|one| matches!(one.setting, Setting::PowerOn { .. } | Setting::UnknownPowerOn))
    {
        let reason = format!("with {} values there was no verdict", condition.setting.value());
        *condition =
            Condition { setting: Setting::PowerOn { zeros: true }, origin: Origin::Inferred(reason) };
    }
    report.notes.push(format!(
        "This is the verdict with every register starting at zero. Without that the design wrote no character in {tried_for:.2}, {}",
        Design::NEEDS_ZEROS
    ));
}
