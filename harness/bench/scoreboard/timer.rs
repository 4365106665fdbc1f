//! Measures the DUT's side of the bus: read delay, read hold, release, and the fall of BF.

use crate::bus::{DataLines, Level, ReadPulse};
use crate::datasheet::{Requirement, Time};
use crate::finding::Finding;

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

    pub(crate) fn zero_hold_warning(time: Time, limit: Time) -> Finding {
        let message =
            format!("DB can change the moment that E falls, so the pads must supply the hold of {limit}.");
        Finding::warning(Requirement::ReadHold, time, message)
    }
}

pub(super) fn length(span: [Time; 2]) -> Time {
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
    pub(super) flag_fell: Time,
}

/// What one step of the stream has shown.
#[derive(Default)]
pub(super) struct Measured {
    pub(super) delay: Option<[Time; 2]>,
    pub(super) release: Option<[Time; 2]>,
    pub(super) began_driving_unasked: bool,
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

    /// A read has ended, and DB is still driven.
    pub(super) fn awaits_release(&self) -> bool {
        self.releasing.is_some()
    }

    pub(super) fn has_driven(&self) -> bool {
        self.last_change != [Time::ZERO; 8] || self.drive != DataLines::FLOATING
    }

    pub(super) fn update(
        &mut self,
        now: Time,
        reading: bool,
        drive: DataLines,
        ended: Option<ReadPulse>,
        release_limit: Time,
    ) -> Measured {
        let mut seen = Measured::default();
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
            seen.release = (!driving || now - fall > release_limit).then_some([fall, now]);
            self.releasing = self.releasing.filter(|_| driving && !reading);
        }
        self.reading = reading;

        if seen.delay.or(hold).or(seen.release).is_some() {
            self.worst = self.worst.worse(AnswerTimes { delay: seen.delay, hold, release: seen.release });
        }
        seen
    }
}
