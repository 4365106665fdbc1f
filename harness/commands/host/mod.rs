//! `lcdtb host`: a user's driver RTL, with the model answering it.

mod activity;
mod interface;
mod results;

use crate::bus::{Monitor, Peer, Setup, Start, Width};
use crate::commands::run::Internals;
use crate::datasheet::{LcdModule, Profile, Time};
use crate::design::{Design, Role};
use crate::error::{Error, Result};
use crate::finding::{Check, Finding, FindingKind};
use crate::parallel;
use crate::report::waves::Waves;
use crate::report::{Progress, Report};
use crate::session::{Log, Session, TransferLog};
use crate::sim::Build;
use interface::{HostInterface, Stop};
use std::path::Path;
use std::sync::Arc;

/// At 100 MHz this takes about an hour.
const LONGEST_RUN: Time = Time::ms(600_000);
/// How often progress is shown.
const SLICES: i64 = 200;

pub(crate) struct Request<'a> {
    pub(crate) duration: Time,
    pub(crate) powered_for: Time,
    pub(crate) seed: u64,
    pub(crate) log: Log,
    pub(crate) screens: bool,
    pub(crate) waves: &'a Path,
    pub(crate) internals: Internals,
}

/// One report for each module. Each is a run of its own, since a polling host follows the module's pace.
pub(crate) fn host(design: &Design, modules: &[LcdModule], request: &Request) -> Result<Vec<Report>> {
    let in_design = |error: Error| design.place(error);
    if design.role != Role::Host {
        let error = Error::new(format!("`{}` is a controller, and this needs a host", design.name));
        return Err(in_design(
            error.help("if it drives an LCD, set role = \"host\"; judge a controller with `lcdtb verify`"),
        ));
    } else if request.duration > LONGEST_RUN {
        return Err(Error::new(format!(
            "--for {} is more than the limit of {LONGEST_RUN}",
            request.duration
        )));
    } else if design.has_second_enable() != (modules[0].size.controllers() == 2) {
        return Err(in_design(Error::new(
            "`e2` in [pins] and a size of 40x4 go together: give both or neither",
        )));
    }
    results::check_expectation(&design.expected_rows, &modules[0]).map_err(in_design)?;
    let build = Build::new(design)?;
    build.check(&modules[0])?;
    let reports = run_each(design, &build, modules, request)?;
    let stop = reports
        .iter()
        .flat_map(|report| &report.findings)
        .find(|finding| finding.kind == Check::Misbehaviour);
    match stop.and_then(|stop| build.synthesized_after(stop)) {
        Some(circuit) => run_each(design, &circuit, modules, request),
        None => Ok(reports),
    }
}

fn run_each(design: &Design, build: &Build, modules: &[LcdModule], request: &Request) -> Result<Vec<Report>> {
    let wiring = if design.capabilities(build.capabilities())?.bus8 { Width::Eight } else { Width::Four };
    let featured =
        modules.iter().find(|module| module.profile.name == Profile::DEFAULT_NAME).unwrap_or(&modules[0]);
    let progress =
        Progress::new(&format!("Simulating {}", design.name), SLICES as u64 * modules.len() as u64);
    let run = HostRun { design, wiring, build, request, progress: &progress };
    parallel::map(modules, parallel::cores(), |module| run.report(module, module == featured))
        .into_iter()
        .collect()
}

#[derive(Clone, Copy)]
struct HostRun<'a> {
    design: &'a Design,
    build: &'a Build,
    wiring: Width,
    request: &'a Request<'a>,
    progress: &'a Progress,
}

impl HostRun<'_> {
    /// The featured module's run has the log, the screens and the waves.
    fn report(&self, module: &LcdModule, is_featured: bool) -> Result<Report> {
        let outcome = self.simulate(module, is_featured, None);
        let errors = |report: &Report| -> Vec<(FindingKind, Time)> {
            report
                .findings
                .iter()
                .filter(|finding| finding.fails(false))
                .map(|finding| (finding.kind, finding.time))
                .collect()
        };
        let has_failed = !outcome.as_ref().is_ok_and(Report::passed);
        let differs_zeroed = |build: &Build| {
            let zeroed = HostRun { build, ..*self }.simulate(module, false, None);
            zeroed.is_ok_and(|zeroed| !outcome.as_ref().is_ok_and(|report| errors(report) == errors(&zeroed)))
        };
        let needs_zeros =
            has_failed && is_featured && self.build.zeroed().is_some_and(|build| differs_zeroed(&build));
        let advice = needs_zeros.then(|| {
            format!("The result is different when every register starts at zero, {}", Design::NEEDS_ZEROS)
        });
        let mut report = outcome.map_err(|error| advice.iter().fold(error, Error::help))?;
        report.notes.extend(advice);

        let fault = report.findings.iter().find(|finding| finding.fails(false)).map(|finding| finding.time);
        self.request.internals.add_to(&mut report, fault, self.design.bus_clock(), |dump, window| {
            HostRun { build: &self.build.with_internals()?, ..*self }
                .simulate(module, false, Some((dump, window)))
                .map(drop)
        });
        Ok(report)
    }

    fn simulate(
        &self,
        module: &LcdModule,
        is_featured: bool,
        dump: Option<(&Path, [Time; 2])>,
    ) -> Result<Report> {
        let (design, request) = (self.design, self.request);
        let setup = Setup {
            wiring: self.wiring,
            start: Start::PoweredAt(-request.powered_for),
            peer: Peer::Model,
            sample_period: None,
        };
        let waves = is_featured
            .then(|| Waves::create(request.waves, &design.name.replace('/', "_"), module, self.wiring));
        let mut session = Session::new(Monitor::new(Arc::new(module.clone()), setup), waves.transpose()?);
        TransferLog::new(request.log, request.screens, Time::ZERO)
            .into_iter()
            .filter(|_| is_featured)
            .for_each(|log| session.add_observer(log));
        let mut interface = HostInterface::new(session);
        let stimuli = design.rtl.iter().flat_map(|rtl| &rtl.stimuli);
        let end = dump.map_or(request.duration, |(_, window)| window[1].min(request.duration));
        let mut stops: Vec<(Time, Option<u32>)> =
            (1..).zip(stimuli).map(|(count, stimulus)| (stimulus.time, Some(count))).collect();
        stops.extend((1..=SLICES).map(|slice| (end.scaled(slice as u64, SLICES as u64), None)));
        stops.sort_by_key(|(time, _)| *time);
        stops.retain(|(time, _)| *time <= end);

        let outcome = self.build.start(request.seed, module).map_err(Stop::from).and_then(|mut sim| {
            dump.inspect(|(path, window)| _ = sim.trace_internals(path, *window));
            interface.follow(&mut sim)?;
            stops.into_iter().try_for_each(|(time, count)| {
                interface.run_until(&mut sim, time)?;
                self.progress.advance(count.is_none().into());
                let Some(count) = count else { return Ok(()) };
                sim.stimulate(count)?;
                interface.follow(&mut sim)
            })
        });
        let fault = match outcome {
            Ok(()) => None,
            Err(Stop::Design(stop)) => Some(Finding::error(Check::Misbehaviour, stop.time, stop.cause)),
            Err(Stop::Output(error)) => return Err(error),
        };
        if dump.is_some() {
            return Ok(Report::new(&design.name, module));
        }
        self.finish(interface, fault)
    }

    fn finish(&self, interface: HostInterface, fault: Option<Finding>) -> Result<Report> {
        let (design, request) = (self.design, self.request);
        let HostInterface { mut session, activity, .. } = interface;
        let end = fault.as_ref().map_or(request.duration, |fault| fault.time);
        let cut_short = activity.still_active_at(end).filter(|_| !activity.wrote_a_character);
        // The display of a host that is still starting up is off, and that is no fault.
        if cut_short.is_none() {
            session.monitor.finish(end);
        }
        let monitor = &session.monitor;
        let has_written = monitor.controllers.iter().any(|controller| controller.task().is_some());
        let mut report = Report::of_bus(&design.name, monitor);
        (report.seed, report.simulated) = (Some(request.seed), Some(end));
        report.margins = results::worst_times(monitor);
        report
            .findings
            .extend(fault.or_else(|| results::unmet_expectation(&design.expected_rows, monitor, end)));
        if monitor.controllers.iter().any(|controller| controller.is_mid_byte()) {
            report.notes.push("The run ended between the two nibbles of a byte.".to_owned());
        }
        if design.rtl.iter().flat_map(|rtl| &rtl.stimuli).any(|stimulus| stimulus.time > request.duration) {
            report.notes.push("The run ended before the last timed change of an input.".to_owned());
        }
        report.note_unused_waivers(design);
        let mut report = session.finish(end, report, design, Some(self.build))?;

        let has_fault =
            report.findings.iter().any(|finding| finding.kind != Check::Expectation && finding.fails(false));
        let name = &design.name;
        if has_fault || activity.wrote_a_character {
            Ok(report)
        } else if !has_written {
            let error =
                Error::new(format!("`{name}` wrote nothing to the display in {end}, so nothing was checked"));
            Err(error.help("try a longer --for; check the level in [resets]; or give it its start signal with --set start=1@1ms"))
        } else if let Some(edge) = cut_short {
            let error = Error::new(format!(
                "`{name}` wrote no character in {end}, and the bus was still active (E last changed at {edge:.3}), so there is no verdict"
            ));
            Err(error.help(format!("run longer: try --for {}", (end * 4).min(LONGEST_RUN).literal())))
        } else {
            report.notes.push("The host wrote no character before it went quiet, so only its instructions were checked. If it waits for a longer time or for an input, use a longer --for, or --set.".to_owned());
            Ok(report)
        }
    }
}
