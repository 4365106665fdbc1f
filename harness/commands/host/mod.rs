//! `lcdtb host`: a user's driver RTL, with the model answering it.

mod judging;
mod session;

use crate::bus::Observer;
use crate::commands::check::{Journal, Log};
use crate::commands::run::Internals;
use crate::datasheet::{LcdModule, Profile, Time};
use crate::design::{Design, Role};
use crate::error::{Error, Result};
use crate::finding::{Check, Finding};
use crate::parallel;
use crate::report::waves::Waves;
use crate::report::{Progress, Report};
use crate::sim::Build;
use session::Session;
use std::path::Path;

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
    let in_design = |error: Error| design.path.iter().fold(error, Error::in_file);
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
    judging::check_expectation(&design.expected_rows, &modules[0]).map_err(in_design)?;
    let build = Build::new(design)?;
    build.check(&modules[0])?;
    let featured =
        modules.iter().find(|module| module.profile.name == Profile::DEFAULT_NAME).unwrap_or(&modules[0]);
    let progress =
        Progress::new(&format!("Simulating {}", design.name), SLICES as u64 * modules.len() as u64);
    let run = Run { design, build: &build, request, progress: &progress };
    parallel::map(modules, parallel::cores(), |module| run.report(module, module == featured))
        .into_iter()
        .collect()
}

#[derive(Clone, Copy)]
struct Run<'a> {
    design: &'a Design,
    build: &'a Build,
    request: &'a Request<'a>,
    progress: &'a Progress,
}

impl Run<'_> {
    /// The featured module's run has the log, the screens and the waves.
    fn report(&self, module: &LcdModule, is_featured: bool) -> Result<Report> {
        let outcome = self.simulate(module, is_featured, None);
        let errors = |report: &Report| -> Vec<(crate::finding::FindingKind, Time)> {
            report
                .findings
                .iter()
                .filter(|finding| finding.fails(false))
                .map(|finding| (finding.kind, finding.time))
                .collect()
        };
        let has_failed = !outcome.as_ref().is_ok_and(Report::passed);
        let differs_zeroed = |build: &Build| {
            let zeroed = Run { build, ..*self }.simulate(module, false, None);
            zeroed.is_ok_and(|zeroed| !outcome.as_ref().is_ok_and(|report| errors(report) == errors(&zeroed)))
        };
        let needs_zeros =
            has_failed && is_featured && self.build.zeroed().is_some_and(|build| differs_zeroed(&build));
        let advice = needs_zeros.then(|| {
            format!("The result is another when every register starts at zero, {}", Design::NEEDS_ZEROS)
        });
        let mut report = outcome.map_err(|error| advice.iter().fold(error, Error::help))?;
        report.notes.extend(advice);

        let fault = report.findings.iter().find(|finding| finding.fails(false)).map(|finding| finding.time);
        self.request.internals.add_to(&mut report, fault, self.design.bus_clock(), |dump, window| {
            Run { build: &self.build.with_internals()?, ..*self }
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
        let mut session = Session::new(module, self.build.capabilities(), request.powered_for);
        if is_featured {
            let wiring = session.monitor.setup.wiring;
            session.waves =
                Some(Box::new(Waves::create(request.waves, &design.name.replace('/', "_"), module, wiring)?));
            session.journal = Journal::new(request.log, request.screens);
        }
        let stimuli = design.rtl.iter().flat_map(|rtl| &rtl.stimuli);
        let end = dump.map_or(request.duration, |(_, window)| window[1].min(request.duration));
        let mut stops: Vec<(Time, Option<u32>)> =
            (1..).zip(stimuli).map(|(count, stimulus)| (stimulus.time, Some(count))).collect();
        stops.extend((1..=SLICES).map(|slice| (end.scaled(slice as u64, SLICES as u64), None)));
        stops.sort_by_key(|(time, _)| *time);
        stops.retain(|(time, _)| *time <= end);

        let outcome = self.build.start(request.seed, module).and_then(|mut sim| {
            dump.inspect(|(path, window)| _ = sim.trace_internals(path, *window));
            session.follow(&mut sim)?;
            stops.into_iter().try_for_each(|(time, count)| {
                session.run_until(&mut sim, time)?;
                self.progress.advance(count.is_none().into());
                count.map_or(Ok(()), |count| sim.stimulate(count).and_then(|()| session.follow(&mut sim)))
            })
        });
        let fault = outcome.err().map(|stop| Finding::error(Check::Misbehaviour, stop.time, stop.cause));
        if dump.is_some() {
            return Ok(Report::new(&design.name, module));
        }
        self.conclude(session, fault)
    }

    fn conclude(&self, mut session: Session, fault: Option<Finding>) -> Result<Report> {
        let (design, request) = (self.design, self.request);
        let end = fault.as_ref().map_or(request.duration, |fault| fault.time);
        session.trouble.take().map_or(Ok(()), Err)?;
        session.monitor.finish(end);
        let mut report = Report::of_bus(&design.name, &session.monitor);
        (report.seed, report.simulated) = (Some(request.seed), Some(end));
        report.margins = judging::worst_times(&session.monitor);
        report.findings.extend(
            fault.or_else(|| judging::unmet_expectation(&design.expected_rows, &session.monitor, end)),
        );
        report.findings.extend(self.build.findings());
        if session.monitor.controllers.iter().any(|controller| controller.is_mid_byte()) {
            report.notes.push("The run ended between the two nibbles of a byte.".to_owned());
        }
        if design.rtl.iter().flat_map(|rtl| &rtl.stimuli).any(|stimulus| stimulus.time > request.duration) {
            report.notes.push("The run ended before the last timed change of an input.".to_owned());
        }
        for unused in report.waive(design) {
            report.note_needless_waiver(unused);
        }
        report.margins.iter_mut().for_each(|margin| margin.waived |= matches!(margin.kind, crate::report::MarginKind::Rule(rule) if design.waiver(rule.name()).is_some()));
        session.journal.finish(&mut report)?;
        if let Some(waves) = session.waves {
            report.waves = Observer::finish(waves, end, &report.findings)?;
        }
        let has_written = session.monitor.controllers.iter().any(|controller| controller.task().is_some());
        if !has_written
            && report
                .findings
                .iter()
                .all(|finding| finding.kind == Check::Expectation || !finding.fails(false))
        {
            let error = Error::new(format!(
                "`{}` wrote nothing to the display in {end}, so nothing was checked",
                design.name
            ));
            return Err(error.help("try a longer --for; check the level in [resets]; or give it its start signal with --set start=1@1ms"));
        }
        Ok(report)
    }
}
