//! `--replay`: plays a recording into RTL, with the model alongside.
//!
//! The host's pins move as they were recorded, with three exceptions. Idle time is cut. A time that
//! the sample period leaves in doubt is given its limit. And a transfer that the recorded module
//! accepted waits until the RTL is ready too, since a real module may be faster than the tables.

use crate::bench::{Bench, Dut, Outcome};
use crate::bus::{DataLines, Level, Monitor, Pins, Sample, Start};
use crate::datasheet::{Instruction, Profile, Rule, Time};
use crate::error::Result;
use crate::finding::{Check, Finding};
use crate::report::Report;
use crate::report::waves::Waves;
use crate::script::Step;
use crate::session::Observer;

/// The longest idle time that is played, unless the RTL is still busy.
const LONGEST_GAP: Time = Time::us(100);
/// The same after a Function Set, so that an initialisation keeps its waits.
const LONGEST_INITIALISATION_GAP: Time = Time::ms(5);
/// A pulse is held back until its fall shows what became of it, or until it has this many samples.
const MOST_HELD_SAMPLES: usize = 4096;

pub(super) struct Replay {
    bench: Bench,
    /// Once this is an error, nothing more is played.
    outcome: Outcome,
    /// The recording's time when `outcome` became an error.
    halted_at: Time,
    profile: Profile,
    blur: Time,
    can_be_read: bool,
    held: Vec<Sample>,
    strays: u64,
    /// The last sample played, at its recorded time.
    last: Option<Sample>,
    /// When the supply came up, in the recording's time.
    powered_at: Option<Time>,
    latest: Latest,
    cut: Time,
    dropped_reads: bool,
}

/// When each kind of change was last played.
#[derive(Default)]
struct Latest {
    rise: Time,
    fall: Time,
    address: Time,
    data: Time,
}

impl Replay {
    /// `monitor` is the one that judges the recording, and has yet to see any of it.
    pub(super) fn new(dut: &Dut, monitor: &Monitor, waves: Option<Waves>) -> Result<Self> {
        let mut bench =
            Bench::new(dut, waves).map_err(|halt| halt.into_error().about("the design cannot be started"))?;
        Ok(Self {
            outcome: bench.act(|bench| prepare(bench, monitor)),
            bench,
            halted_at: Time::ZERO,
            profile: dut.module.profile.clone(),
            blur: monitor.setup.sample_period.unwrap_or_default(),
            can_be_read: dut.capabilities.reads,
            held: Vec::new(),
            strays: 0,
            last: None,
            powered_at: if let Start::PoweredAt(time) = monitor.setup.start { Some(time) } else { None },
            latest: Latest::default(),
            cut: Time::ZERO,
            dropped_reads: false,
        })
    }

    fn follow(&mut self, sample: Sample, monitor: &Monitor) {
        if self.outcome.is_err() {
            return;
        }
        self.held.push(sample);
        if is_strobing(sample.pins) && self.held.len() < MOST_HELD_SAMPLES {
            return;
        }
        let is_stray = std::mem::replace(&mut self.strays, monitor.stray_count) != monitor.stray_count;
        let accepted = !monitor.fresh_transfers().iter().any(|transfer| transfer.refused);
        let mut held = std::mem::take(&mut self.held);
        let outcome = held.drain(..).try_for_each(|Sample { time, mut pins }| {
            let is_dropped = pins.reader().is_some() && !self.can_be_read;
            self.dropped_reads |= is_dropped;
            if is_stray || is_dropped {
                [pins.e, pins.e2] = [Level::Low; 2];
            }
            // In a read the recording shows the module's answer, which the host does not drive.
            if pins.rw.pulled_up() {
                pins.db = DataLines::FLOATING;
            }
            self.halted_at = time;
            self.play(Sample { time, pins }, accepted)
        });
        (self.outcome, self.held) = (self.bench.act(|_| outcome), held);
    }

    /// Plays a fall of E, then the other lines, then a rise, as the monitor orders them.
    fn play(&mut self, sample: Sample, accepted: bool) -> Outcome {
        let (last, after) = (self.last.replace(sample), sample.pins);
        let before = last.map_or(Pins::IDLE, |last| last.pins);
        self.idle(
            last.map(|last| last.time).or(self.powered_at).map_or(Time::ZERO, |since| sample.time - since),
        )?;
        let [pulse_high, cycle_time, address_setup, address_hold, data_setup, data_hold] = [
            Rule::PulseHigh,
            Rule::CycleTime,
            Rule::AddressSetup,
            Rule::AddressHold,
            Rule::DataSetup,
            Rule::DataHold,
        ]
        .map(|rule| self.profile.minimum(rule));
        let stays = |before: Level, after: Level| Level::from(before == Level::High && after == Level::High);
        let fallen = Pins { e: stays(before.e, after.e), e2: stays(before.e2, after.e2), ..before };
        if is_strobing(before) && fallen != before {
            self.stretch(&[self.latest.rise + pulse_high, self.latest.data + data_setup])?;
            self.latest.fall = self.set(fallen)?;
        }
        if (before.rs, before.rw, before.db) != (after.rs, after.rw, after.db) {
            self.stretch(&[self.latest.fall + address_hold.max(data_hold)])?;
            let now = self.set(Pins { e: fallen.e, e2: fallen.e2, ..after })?;
            if (before.rs, before.rw) != (after.rs, after.rw) {
                self.latest.address = now;
            }
            if before.db != after.db {
                self.latest.data = now;
            }
        }
        let rises = [(before.e, after.e), (before.e2, after.e2)]
            .map(|(before, after)| before != after && after == Level::High);
        if rises.contains(&true) {
            let low = self.profile.minimum(Rule::PulseLow);
            self.stretch(&[
                self.latest.address + address_setup,
                self.latest.rise + cycle_time,
                self.latest.fall + low,
            ])?;
            let is_status = after.rw.pulled_up() && !after.rs.pulled_up();
            let controllers = self.bench.monitor().controllers.iter().zip(rises);
            let ready = controllers
                .filter(|(_, rises)| *rises)
                .map(|(controller, _)| controller.peer_ready_at())
                .max();
            if let Some(ready) = ready.filter(|_| accepted && !is_status) {
                self.bench.advance_to(ready)?;
            }
            self.latest.rise = self.set(after)?;
        }
        Ok(())
    }

    fn set(&mut self, pins: Pins) -> Outcome<Time> {
        let [e, e2] = [pins.e, pins.e2].map(|level| Level::from(level == Level::High));
        self.bench.set_pins(Pins { e, e2, ..pins }).map(|()| self.bench.now())
    }

    /// Waits for the latest of `limits`, but for no longer than the sample period can explain.
    fn stretch(&mut self, limits: &[Time]) -> Outcome {
        let wanted = limits.iter().copied().max().unwrap_or_default();
        self.bench.advance_to(wanted.min(self.bench.now() + self.blur))
    }

    fn idle(&mut self, recorded: Time) -> Outcome {
        let (now, monitor) = (self.bench.now(), self.bench.monitor());
        let longest = monitor.controllers.iter().map(|controller| {
            let initialising = matches!(
                controller.task().and_then(|task| task.instruction()),
                Some(Instruction::FunctionSet { .. })
            );
            let busy = controller.settled_at(&monitor.module) - now;
            busy.max(if initialising { LONGEST_INITIALISATION_GAP } else { LONGEST_GAP })
        });
        let played = longest.max().unwrap_or_default().min(recorded);
        self.cut += recorded - played;
        self.bench.advance_to(now + played)
    }

    /// Adds the RTL's faults to the recording's report, and puts the RTL's screen in it.
    fn add_to(self, report: &mut Report) -> Result<()> {
        let ended_at = self.bench.now();
        let replayed = self
            .bench
            .finish(&report.subject, self.outcome)
            .map_err(|error| error.about("cannot replay the recording"))?;
        // The host was judged on the recording's own times. In the replay only the RTL is.
        let is_fault = |finding: &Finding| finding.is_against_the_rtl() && finding.kind != Check::DesignFile;
        for mut fault in replayed.findings.into_iter().filter(is_fault) {
            fault.message = format!("At {:.3} of the replay: {}", fault.time, fault.message);
            if fault.time >= ended_at {
                fault.shift(self.halted_at - fault.time);
            }
            report.findings.push(fault);
        }
        if let (Some(mut screen), Some(recorded)) = (replayed.screen, &report.screen) {
            // What the RTL holds in a cell that the recording never wrote says nothing of the real module.
            let unknown = screen
                .cells
                .iter_mut()
                .zip(&recorded.cells)
                .filter(|(_, recorded)| recorded.code.is_unknown());
            unknown.for_each(|(cell, recorded)| *cell = *recorded);
            if screen.text_rows() != recorded.text_rows() {
                report.notes.push(
                    "The RTL's screen differs from the one that `check` shows without --replay.".to_owned(),
                );
            }
            report.screen = Some(screen);
        }
        let shortened = if self.cut > Time::ZERO {
            format!(", with long idle gaps shortened by {:.2} in all", self.cut)
        } else {
            String::new()
        };
        report
            .notes
            .push(format!("The recording was replayed into the RTL{shortened}; the screen is the RTL's."));
        if self.dropped_reads {
            report
                .notes
                .push("The reads were left out of the replay, since the design cannot be read.".to_owned());
        }
        report.notes.extend(replayed.notes);
        report.waves.extend(replayed.waves);
        (report.seed, report.simulated) = (replayed.seed, replayed.simulated);
        Ok(())
    }
}

impl Observer for Replay {
    fn sample(&mut self, sample: Sample, monitor: &Monitor) -> Result<()> {
        self.follow(sample, monitor);
        Ok(())
    }

    fn finish(self: Box<Self>, _end: Time, report: &mut Report) -> Result<()> {
        self.add_to(report)
    }
}

fn is_strobing(pins: Pins) -> bool {
    pins.e == Level::High || pins.e2 == Level::High
}

/// Brings the RTL to the state in which the recording is taken to begin.
fn prepare(bench: &mut Bench, monitor: &Monitor) -> Outcome {
    match monitor.setup.start {
        Start::PoweredAt(_) => {}
        Start::Initialisation { .. } => {
            bench.advance_to(bench.monitor().controllers[0].peer_ready_at())?;
        }
        Start::MidStream { mode, .. } => {
            bench.step(&Step::Bus(mode))?;
            bench.step(&Step::Init(None))?;
            bench.advance_to(bench.now() + LONGEST_GAP)?;
        }
    }
    bench.step(&Step::Bus(monitor.setup.wiring))
}
