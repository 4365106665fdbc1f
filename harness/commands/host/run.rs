//! Simulates one build of a host against each module, and makes the reports.

use super::forecast::{Forecast, News};
use super::interface::{HostInterface, Stop};
use super::limit::{self, Effort};
use super::repetition::Repetition;
use super::settling::Settling;
use super::shortfall::{Shortfall, Unjudged, may_be_waiting};
use super::{Request, clock_range, results};
use crate::datasheet::{LcdModule, Profile, Time};
use crate::design::{Design, Simulator};
use crate::error::Result;
use crate::finding::{Check, Finding, FindingKind};
use crate::model::Screen;
use crate::parallel;
use crate::report::waves::Waves;
use crate::report::{Ending, EndingReason, Progress, Report};
use crate::session::{Session, TransferLog};
use crate::sim::{Build, Sim};
use std::path::Path;

/// How often progress is shown.
const SLICES: i64 = 200;
/// A run does not end in the middle of a start that its last pulses would excuse. No start pauses for this long.
pub(super) const PAUSE_IN_A_START: Time = Time::ms(50);

#[derive(Clone, Copy)]
pub(super) struct HostRun<'a> {
    pub(super) design: &'a Design,
    pub(super) build: &'a Build,
    pub(super) request: &'a Request<'a>,
    /// With no duration, a run that has neither a character nor a fault by this time ends there.
    pub(super) text_due: Option<Time>,
    /// It runs first, and tells how long `build` needs to run.
    pub(super) translation: Option<&'a Build>,
}

/// What one simulation is for.
#[derive(Clone, Copy, Default)]
pub(super) struct Purpose<'a> {
    pub(super) duration: Option<Time>,
    /// It has the log, the screens and the waves.
    pub(super) is_featured: bool,
    pub(super) progress: Option<&'a Progress>,
    pub(super) dump: Option<(&'a Path, [Time; 2])>,
    /// It runs the translation, to make a forecast.
    pub(super) is_translated: bool,
    pub(super) forecast: Option<&'a Forecast>,
}

pub(super) fn zeros_advice() -> String {
    format!("The result is different when every register starts at zero, {}", Design::NEEDS_ZEROS)
}

impl HostRun<'_> {
    pub(super) fn each(&self, modules: &[LcdModule]) -> Result<Result<Vec<Report>, Unjudged>> {
        let (name, duration) = (&self.design.name, self.request.duration);
        let total = SLICES as u64 * modules.len() as u64;
        let progress = match duration {
            Some(_) => Progress::new(&format!("Simulating {name}"), total),
            None => {
                let limit = limit::of(self.design, self.build).time;
                let from = if self.build.is_zeroed() { ", with registers starting at zero," } else { "" };
                let is_slow = self.build.simulator() == Simulator::Ghdl.name() && self.translation.is_none();
                let advice = if is_slow { ". GHDL may take minutes" } else { "" };
                Progress::announced(
                    &format!("Simulating {name}{from} until its screen settles, for at most {limit}{advice}"),
                    total,
                )
            }
        };
        let purpose = Purpose { duration, progress: Some(&progress), ..Purpose::default() };
        let featured =
            modules.iter().position(|module| module.profile.name == Profile::DEFAULT_NAME).unwrap_or(0);
        // A run that ends with no verdict is a long one, so it is not repeated for each module.
        let first = match self.judge(&modules[featured], Purpose { is_featured: true, ..purpose })? {
            Ok(report) => report,
            Err(unjudged) => return Ok(Err(unjudged)),
        };
        let mut others: Vec<&LcdModule> = modules.iter().collect();
        others.remove(featured);
        let others = parallel::map(&others, parallel::cores(), |module| self.judge(module, purpose));
        let mut reports = match others.into_iter().collect::<Result<Result<Vec<Report>, Unjudged>>>()? {
            Ok(reports) => reports,
            Err(unjudged) => return Ok(Err(unjudged)),
        };
        reports.insert(featured, first);
        let failing = [featured].into_iter().chain(0..reports.len()).find(|index| !reports[*index].passed());
        if let Some(report) =
            failing.map(|index| &mut reports[index]).filter(|report| self.differs_zeroed(report))
        {
            report.notes.push(zeros_advice());
        }
        self.add_internals(&mut reports[featured]);
        Ok(Ok(reports))
    }

    pub(super) fn has_verdict(&self, module: &LcdModule) -> bool {
        matches!(
            self.judge(module, Purpose { duration: self.request.duration, ..Purpose::default() }),
            Ok(Ok(_))
        )
    }

    fn differs_zeroed(&self, report: &Report) -> bool {
        let errors = |report: &Report| -> Vec<(FindingKind, Time)> {
            let failing = report.findings.iter().filter(|finding| finding.fails(false));
            failing.map(|finding| (finding.kind, finding.time)).collect()
        };
        let purpose = Purpose { duration: self.request.duration.or(report.simulated), ..Purpose::default() };
        let zeroed = self
            .build
            .zeroed()
            .map(|build| HostRun { build: &build, ..*self }.judge(&report.module, purpose));
        matches!(zeroed, Some(Ok(Ok(zeroed))) if errors(&zeroed) != errors(report))
    }

    pub(super) fn judge(&self, module: &LcdModule, purpose: Purpose) -> Result<Result<Report, Unjudged>> {
        let forecast =
            self.translation.filter(|_| purpose.duration.is_none()).and_then(|_| self.forecast(module));
        let (interface, end) = self.simulate(module, Purpose { forecast: forecast.as_ref(), ..purpose })?;
        self.finish(interface, end)
    }

    fn forecast(&self, module: &LcdModule) -> Option<Forecast> {
        let (interface, end) =
            self.simulate(module, Purpose { is_translated: true, ..Purpose::default() }).ok()?;
        // A screen that keeps changing meets an expectation only at some times.
        let how =
            end.chosen.filter(|how| !how.reason.is_changing() || self.design.expected_rows.is_empty())?;
        let screen = end.earlier.map_or_else(|| interface.session.monitor.screen(), |(_, screen)| screen);
        Some(Forecast::new(end.news, &interface, &screen, end.time, how))
    }

    pub(super) fn simulate(&self, module: &LcdModule, purpose: Purpose) -> Result<(HostInterface, End)> {
        let (design, request) = (self.design, self.request);
        let monitor = HostInterface::monitor(design, self.build, module, request.powered_for)?;
        let waves = purpose.is_featured.then(|| {
            Waves::create(request.waves, &design.name.replace('/', "_"), module, monitor.setup.wiring)
        });
        let mut session = Session::new(monitor, waves.transpose()?);
        TransferLog::new(request.log, request.screens, Time::ZERO)
            .into_iter()
            .filter(|_| purpose.is_featured)
            .for_each(|log| session.add_observer(log));
        let mut interface = HostInterface::new(session, design);
        let advance =
            |slices: i64| purpose.progress.iter().for_each(|progress| progress.advance(slices as u64));
        let build = self.translation.filter(|_| purpose.is_translated).unwrap_or(self.build);
        let end = build.start(request.seed, module).map_err(Stop::from).and_then(|mut sim| {
            purpose.dump.inspect(|(path, window)| _ = sim.trace_internals(path, *window));
            interface.follow(&mut sim)?;
            let Some(duration) = purpose.duration else {
                return self.until_settled(&mut interface, &mut sim, purpose, advance);
            };
            for slice in 1..=SLICES {
                interface.run_until(&mut sim, duration.scaled(slice as u64, SLICES as u64))?;
                advance(1);
            }
            Ok(End { time: duration, ..End::default() })
        });
        let end = match end {
            Ok(end) => end,
            Err(Stop::Design(stop)) => End { time: stop.time, fault: Some(stop.into()), ..End::default() },
            Err(Stop::Output(error)) => return Err(error),
        };
        Ok((interface, end))
    }

    fn until_settled(
        &self,
        interface: &mut HostInterface,
        sim: &mut Sim,
        Purpose { is_translated, forecast, .. }: Purpose,
        advance: impl Fn(i64),
    ) -> Result<End, Stop> {
        let (limit, is_costly) = (limit::of(self.design, self.build), !self.build.is_compiled());
        // A failing run goes on for this long at most, only to complete its screen.
        let most_waited = limit.time / 8;
        let (mut settling, mut repetition) =
            (Settling::new(self.design, limit, is_costly), Repetition::new(self.design));
        let (slice, mut slices_done, mut news) = (limit.time / SLICES, 0, News::default());
        loop {
            let now = Effort { time: sim.now(), steps: interface.steps };
            let is_worth_the_wait =
                |forecast: &Forecast| forecast.has_more_after(now.time) && now.time < most_waited;
            settling.may_hurry = is_costly && !is_translated && !forecast.is_some_and(is_worth_the_wait);
            settling.follow(now, &interface.session.monitor, interface.stimuli_made);
            repetition.look(sim, interface).inspect(|period| settling.go_round(now, *period));
            let monitor = &interface.session.monitor;
            if is_translated {
                news.follow(now.time, monitor, &settling);
            }
            let may_be_excused =
                || monitor.findings.has_suspects() && now.time - interface.last_change < PAUSE_IN_A_START;
            let ending = settling
                .ending(now, monitor)
                .or_else(|| forecast?.ending(now.time, interface, &settling))
                .filter(|_| !may_be_excused());
            let is_overdue = self.text_due.is_some_and(|due| now.time >= due)
                && !interface.activity.wrote_a_character
                && !settling.has_fault(monitor);
            if let Some(reason) = ending.or((now.reaches(limit) || is_overdue).then_some(EndingReason::Limit))
            {
                advance((SLICES - slices_done).max(0));
                return Ok(End {
                    time: now.time,
                    chosen: Some(Ending { reason, limit: limit.time }),
                    fault: None,
                    earlier: settling.first_of_its_form().filter(|_| reason.is_changing()),
                    news: news.at_the_end(&settling),
                });
            } else if now.time >= slice * (slices_done + 1) {
                slices_done += 1;
                advance(1);
            }
            let earliest = forecast.map(|forecast| forecast.earliest).filter(|time| *time > now.time);
            let stops = [
                settling.next_check(now.time),
                repetition.next_mark(),
                earliest,
                Some(slice * (slices_done + 1)),
            ];
            interface.step(sim, stops.into_iter().flatten().fold(limit.time, Time::min))?;
        }
    }

    fn finish(
        &self,
        interface: HostInterface,
        End { time: end, chosen, fault, earlier, .. }: End,
    ) -> Result<Result<Report, Unjudged>> {
        let design = self.design;
        let has_stimuli_left = interface.next_stimulus().is_some();
        let HostInterface { mut session, activity, expander, .. } = interface;
        let holds_for_ever = chosen.is_some_and(Ending::holds_for_ever);
        let cut_short =
            activity.still_active_at(end).filter(|_| !activity.wrote_a_character && !holds_for_ever);
        // The display of a host that is still starting up is off, and that is no fault.
        if cut_short.is_none() {
            session.monitor.finish(end);
        }
        let monitor = &session.monitor;
        let has_written = monitor.controllers.iter().any(|controller| controller.task().is_some());
        let mut report = Report::of_bus(&design.name, monitor);
        (report.seed, report.simulated, report.ending) = (Some(self.request.seed), Some(end), chosen);
        report.margins = results::worst_times(monitor);
        report.clock_range = clock_range::of(design, monitor, self.request.powered_for, activity.has_read);
        report.findings.iter_mut().for_each(|finding| finding.source = results::source(finding, design));
        let is_stopped = fault.is_some();
        let unmet = |screen: &Screen| results::unmet_expectation(&design.expected_rows, monitor, screen, end);
        match earlier.filter(|(_, screen)| unmet(screen).is_none()) {
            Some((time, screen)) => {
                report.screen = Some(screen);
                report.notes.push(format!("The screen that is shown is the first full one, from {time:.2}."));
            }
            None => report.findings.extend(fault.or_else(|| unmet(&monitor.screen()))),
        }
        if chosen.is_none() && monitor.controllers.iter().any(|controller| controller.is_mid_byte()) {
            report.notes.push("The run ended between the two nibbles of a byte.".to_owned());
        }
        if has_stimuli_left && !is_stopped {
            report.notes.push("The run ended before the last timed change of an input.".to_owned());
        }
        report.note_unused_waivers(design);
        let mut report = session.finish(end, report, design, Some(self.build))?;

        expander.iter().for_each(|expander| expander.add_to(&mut report));

        let has_fault =
            report.findings.iter().any(|finding| finding.kind != Check::Expectation && finding.fails(false));
        let shortfall = match (has_written, cut_short, chosen) {
            _ if has_fault || activity.wrote_a_character => return Ok(Ok(report)),
            (false, ..) => Shortfall::Nothing,
            (true, Some(last_edge), _) => Shortfall::CutShort { last_edge },
            (true, None, Some(_))
                if self.build.has_random_power_on() && !holds_for_ever || may_be_waiting(design) =>
            {
                Shortfall::OnlyInstructions
            }
            (true, None, Some(_)) => {
                report.notes.push("The host writes no character, and has no input to wait for. Only its instructions were checked.".to_owned());
                return Ok(Ok(report));
            }
            (true, None, None) => {
                report.notes.push("The host wrote no character before it went quiet, so only its instructions were checked. If it waits for a longer time or for an input, use a longer --for, or --set.".to_owned());
                return Ok(Ok(report));
            }
        };
        Ok(Err(Unjudged {
            shortfall,
            build: Box::new(self.build.clone()),
            end,
            holds_for_ever,
            about_i2c: expander.map(|expander| expander.advice()),
            is_from_zeros: false,
            needs_zeros: false,
        }))
    }
}

/// How a simulation ended.
#[derive(Default)]
pub(super) struct End {
    time: Time,
    /// Where the user gave no time.
    chosen: Option<Ending>,
    fault: Option<Finding>,
    /// An earlier screen to show, with its time.
    earlier: Option<(Time, Screen)>,
    /// Only of a translation.
    news: News,
}
