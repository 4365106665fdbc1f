//! Times the controller's side of the bus: read delay, read hold, release, and BF.

use super::Bench;
use crate::bus::{Access, DataLines, Level, ReadPulse, Width};
use crate::datasheet::{Requirement, Severity, Time};
use crate::finding::{Finding, Measurement};

/// A hold shorter than this is the 0 of zero-delay RTL, seen at the clock's worst phase.
const ZERO_HOLD: Time = Time::ns(1);

/// The worst of each time so far, as the interval that was measured.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct AnswerTimes {
    pub(crate) delay: Option<[Time; 2]>,
    pub(crate) hold: Option<[Time; 2]>,
    pub(crate) release: Option<[Time; 2]>,
}

impl AnswerTimes {
    pub(crate) fn worse(self, other: Self) -> Self {
        let both = |own: Option<[Time; 2]>, others: Option<[Time; 2]>| own.into_iter().chain(others);
        Self {
            delay: both(self.delay, other.delay).max_by_key(|span| length(*span)),
            hold: both(self.hold, other.hold).min_by_key(|span| length(*span)),
            release: both(self.release, other.release).max_by_key(|span| length(*span)),
        }
    }

    pub(crate) fn is_zero_hold(hold: Time) -> bool {
        hold < ZERO_HOLD
    }
}

fn length(span: [Time; 2]) -> Time {
    span[1] - span[0]
}

#[derive(Clone, Debug)]
pub(super) struct AnswerTimer {
    pub(super) worst: AnswerTimes,
    drive: DataLines,
    last_change: [Time; 8],
    reading: bool,
    /// The last read's fall and its defined lines, until one of those changes.
    holding: Option<(Time, u8)>,
    /// The last read's fall, until DB is released.
    releasing: Option<Time>,
    driving_unasked: bool,
    /// When DB7 last went from a driven 1 to 0.
    flag_fell: Time,
}

/// What one step of the stream has shown.
#[derive(Default)]
struct Seen {
    delay: Option<[Time; 2]>,
    release: Option<[Time; 2]>,
    began_driving_unasked: bool,
}

impl AnswerTimer {
    pub(super) fn new() -> Self {
        Self {
            worst: AnswerTimes::default(),
            drive: DataLines::FLOATING,
            last_change: [Time::ZERO; 8],
            reading: false,
            holding: None,
            releasing: None,
            driving_unasked: false,
            flag_fell: Time::ZERO,
        }
    }

    pub(super) fn has_driven(&self) -> bool {
        self.last_change != [Time::ZERO; 8] || self.drive != DataLines::FLOATING
    }

    fn update(
        &mut self,
        now: Time,
        reading: bool,
        drive: DataLines,
        ended: Option<ReadPulse>,
        patience: Time,
    ) -> Seen {
        let mut seen = Seen::default();
        // Only defined lines are timed: BF may fall in the middle of a pulse.
        if let Some(ReadPulse { pulse, answer, .. }) = ended.filter(|ended| !ended.is_wrong()) {
            let changes =
                (0..8).filter(|line| answer.mask >> line & 1 == 1).map(|line| self.last_change[line]);
            seen.delay = changes.max().map(|valid| [pulse.rise, valid.max(pulse.rise)]);
            self.holding = Some((now, answer.mask));
        }
        if self.reading && !reading {
            self.releasing = Some(now);
        }
        if (self.drive.line(7), drive.line(7), reading) == (Level::High, Level::Low, true) {
            self.flag_fell = now;
        }
        let changed = std::mem::replace(&mut self.drive, drive).changes(drive);
        if changed != 0 {
            (0..8).filter(|line| changed >> line & 1 == 1).for_each(|line| self.last_change[line] = now);
        }
        let hold = self.holding.take_if(|(_, lines)| changed & *lines != 0).map(|(fall, _)| [fall, now]);

        let driving = drive.floating != 0xFF;
        let unasked = driving && !reading && self.releasing.is_none();
        seen.began_driving_unasked = unasked && !self.driving_unasked;
        self.driving_unasked = unasked;
        if let Some(fall) = self.releasing {
            seen.release = (!driving || now - fall > patience).then_some([fall, now]);
            self.releasing = self.releasing.filter(|_| driving && !reading);
        }
        self.reading = reading;

        if seen.delay.or(hold).or(seen.release).is_some() {
            self.worst = self.worst.worse(AnswerTimes { delay: seen.delay, hold, release: seen.release });
        }
        seen
    }
}

impl Bench {
    pub(super) fn time_answer(&mut self, drive: DataLines, ended: Option<ReadPulse>) {
        let (now, profile) = (self.state.now, &self.dut.module.profile);
        let (delay_limit, release_limit) = (profile.read_delay, profile.bus_release());
        let seen =
            self.state.answers.update(now, self.state.wire.reader().is_some(), drive, ended, release_limit);

        if let Some(span) = seen.delay.filter(|span| length(*span) > delay_limit) {
            self.fall_short(Requirement::ReadDelay, Some((span, delay_limit)), |_| {
                format!("DB was valid only {} after E rose; the limit is {delay_limit}.", length(span))
            });
        }
        if self.dut.capabilities.sees_drive {
            if let Some(span) = seen.release.filter(|span| length(*span) > release_limit) {
                self.fall_short(Requirement::BusRelease, Some((span, release_limit)), |_| {
                    format!(
                        "DB was still driven {} after E fell; the convention is {release_limit}.",
                        length(span)
                    )
                });
            }
            if seen.began_driving_unasked {
                self.fall_short(Requirement::BusRelease, None, |bench| {
                    let [e, rw] = [bench.state.wire.e, bench.state.wire.rw].map(|level| u8::from(level.pulled_up()));
                    format!("The design drove DB with E={e} and R/W={rw}; it may do so only in a read, from E's rise.")
                });
            }
        }
        if let Some(seen_busy) = ended.and_then(|ended| self.seen_overdue(&ended)) {
            let controller = self.controller();
            let span = [controller.busy_since(), seen_busy];
            let limit = controller.peer_deadline() - span[0];
            self.fall_short(Requirement::BusyTime, Some((span, limit)), |bench| {
                let task = bench.controller().describe_task(&bench.dut.module);
                format!(
                    "BF was still 1 more than {limit:.2} after {task}, which is the most that it may take."
                )
            });
        }
    }

    /// When BF fell, if it was seen to in the status read that rose at `rise`. A change that
    /// follows the rise closely may be only the answer arriving.
    pub(super) fn flag_fall(&self, rise: Time) -> Option<Time> {
        Some(self.state.answers.flag_fell).filter(|fell| *fell > rise + self.answer_allowance())
    }

    fn answer_allowance(&self) -> Time {
        self.dut.relaxed_step().max(self.dut.module.profile.read_delay)
    }

    /// When this read showed BF high, if that was too late.
    fn seen_overdue(&self, reading: &ReadPulse) -> Option<Time> {
        let controller = self.controller();
        let shows_flag = reading.pulse.access == Access::Status
            && (reading.mode == Width::Eight || controller.is_mid_byte());
        let is_late = |fell: &Time| *fell > controller.peer_deadline() + self.answer_allowance();
        let is_judged = shows_flag && self.dut.capabilities.busy && !controller.is_out_of_step();
        reading.overdue.then_some(reading.pulse.rise).or(self
            .flag_fall(reading.pulse.rise)
            .filter(|fell| is_judged && is_late(fell) && controller.was_first_seen_ready(reading.pulse.fall)))
    }

    /// Like a rule's finding, one fault stands for every breach of its requirement.
    fn fall_short(
        &mut self,
        requirement: Requirement,
        measured: Option<([Time; 2], Time)>,
        message: impl FnOnce(&Self) -> String,
    ) {
        if !self.state.judged.contains(&requirement) {
            return;
        }
        let measurement = measured.map(|(span, limit)| Measurement { measured: length(span), limit });
        if let Some(fault) = self.state.faults.iter_mut().find(|fault| fault.kind == requirement) {
            fault.count += 1;
            let candidates = fault.measurement.into_iter().chain(measurement);
            fault.measurement = candidates.max_by_key(|worst| worst.measured - worst.limit);
            return;
        }
        let time = measured.map_or(self.state.now, |(span, _)| span[1]);
        // A busy time is too long for a timing diagram.
        let span = measured.map(|(span, _)| span).filter(|_| requirement != Requirement::BusyTime);
        let fault =
            self.announce(Finding { measurement, span, ..Finding::error(requirement, time, message(self)) });
        self.state.faults.push(fault);
    }

    pub(super) fn read_hold_finding(&self) -> Option<Finding> {
        let span =
            self.state.answers.worst.hold.filter(|_| self.state.judged.contains(&Requirement::ReadHold))?;
        let (measured, limit) = (length(span), self.dut.module.profile.read_hold);
        let (severity, measured, message) = if AnswerTimes::is_zero_hold(measured) {
            let message = format!(
                "DB can change the moment that E falls, so the pads must supply the hold of {limit}."
            );
            (Severity::Warning, Time::ZERO, message)
        } else {
            (
                Severity::Error,
                measured,
                format!("DB changed only {measured} after E fell; it must hold for {limit}."),
            )
        };
        let finding = Finding::error(Requirement::ReadHold, span[1], message);
        (measured < limit).then_some(Finding {
            severity,
            measurement: Some(Measurement { measured, limit }),
            ..finding
        })
    }
}
