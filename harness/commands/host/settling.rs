//! Decides when a host has shown what it is going to show.
//!
//! A screen has settled once nothing new has been written for long enough. One that keeps changing is
//! watched in rounds, from the time when it was fullest. The run then ends on a screen that is as full
//! as the best of the round before, so never just after a Clear or in the middle of a number.

use super::limit::{self, Effort};
use crate::bus::{Access, Monitor};
use crate::datasheet::{Rule, Severity, Time};
use crate::design::Design;
use crate::model::Screen;
use crate::report::EndingReason;
use std::collections::HashSet;

/// Longer than the half second that drivers commonly leave between characters.
const LEAST_PATIENCE: Time = Time::ms(600);
/// The patience of a run in a hurry, which GHDL simulates in a second or two.
const HURRIED_CLOCKS: u64 = 6_000_000;
const MOST_PATIENCE: Time = Time::ms(10_000);
const READING_TIME: Time = Time::ms(400);

/// Whether any text can be seen, and how many cells have some.
type Fullness = (bool, usize);

/// The better of two is the one that can be read, then the fuller, and then the one that stayed longer.
/// While one text replaces another, the screen may be fuller than either.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Showing {
    can_be_read: bool,
    fullness: Fullness,
    stay: Time,
}

#[derive(Default)]
struct Round {
    began: Effort,
    best: Option<Showing>,
    /// The best of the round before.
    wanted: Option<Showing>,
}

pub(super) struct Settling<'a> {
    design: &'a Design,
    limit: Effort,
    usual_patience: Effort,
    /// The longest wait for news so far.
    longest_wait: Effort,
    /// It has text and a fault, so a longer run cannot change the verdict.
    is_decided: bool,
    /// The last time that the screen or an input changed, or that a transfer was the first of its kind.
    last_news: Effort,
    written: HashSet<(usize, Access, u8, Option<u8>, bool)>,
    transfer_count: u64,
    is_costly: bool,
    /// Once the verdict is decided, the run has less patience.
    pub(super) may_hurry: bool,
    stimuli_made: usize,
    /// Whether the display is on, and its rows.
    shown: (bool, Vec<String>),
    shown_since: Time,
    fullness: Fullness,
    peak: Fullness,
    /// The first screen that was as full as that, and its time.
    fullest: Option<(Time, Screen)>,
    first_text: Option<Effort>,
    /// From the first text to the fullest screen.
    filling: Effort,
    round: Round,
    /// Once the design's whole state is known to repeat: since when that is known, and the period.
    repeats: Option<[Time; 2]>,
}

impl<'a> Settling<'a> {
    /// `is_costly` for a simulator that schedules events.
    pub(super) fn new(design: &'a Design, limit: Effort, is_costly: bool) -> Self {
        let time = ((limit.time - limit::last_stimulus(design)) / 8).clamp(LEAST_PATIENCE, MOST_PATIENCE);
        Self {
            design,
            limit,
            usual_patience: Effort { time, steps: limit.steps / 8 },
            longest_wait: Effort::default(),
            is_decided: false,
            last_news: Effort::default(),
            written: HashSet::new(),
            transfer_count: 0,
            is_costly,
            may_hurry: is_costly,
            stimuli_made: 0,
            shown: Default::default(),
            shown_since: Time::ZERO,
            fullness: Fullness::default(),
            peak: Fullness::default(),
            fullest: None,
            first_text: None,
            filling: Effort::default(),
            round: Round::default(),
            repeats: None,
        }
    }

    /// Call after each step.
    pub(super) fn follow(&mut self, now: Effort, monitor: &Monitor, stimuli_made: usize) {
        if std::mem::replace(&mut self.stimuli_made, stimuli_made) != stimuli_made {
            (self.last_news, self.round) = (now, Round { began: now, ..Round::default() });
        }
        if std::mem::replace(&mut self.transfer_count, monitor.transfer_count) == monitor.transfer_count {
            return;
        }
        for one in monitor.fresh_transfers().iter().filter(|transfer| !transfer.access.is_read()) {
            if one.access == Access::Write && !one.in_cgram && one.byte != b' ' {
                self.first_text.get_or_insert(now);
            }
            let is_new =
                self.written.insert((one.controller, one.access, one.byte, one.address, one.in_cgram));
            let screen = monitor.screen();
            let (peak, has_changed) = (self.peak, self.show(now, (screen.on, screen.text_rows())));
            if self.peak > peak {
                self.fullest = Some((now.time, screen));
            }
            if has_changed || is_new {
                self.longest_wait = self.longest_wait.max(now - self.last_news);
                self.last_news = now;
            }
        }
        self.is_decided = self.first_text.is_some() && self.has_fault(monitor);
    }

    /// Returns whether the screen has changed.
    fn show(&mut self, now: Effort, shown: (bool, Vec<String>)) -> bool {
        if shown == self.shown {
            return false;
        }
        let stay = now.time - self.shown_since;
        let ended =
            Showing { can_be_read: self.fullness.0 && stay >= READING_TIME, fullness: self.fullness, stay };
        self.round.best = self.round.best.max(Some(ended));
        let cells = shown.1.iter().flat_map(|row| row.chars()).filter(|symbol| *symbol != ' ').count();
        (self.fullness, self.shown_since) = ((shown.0 && cells > 0, cells), now.time);
        self.shown = shown;
        if self.fullness > self.peak {
            (self.peak, self.filling) = (self.fullness, now - self.first_text.unwrap_or(now));
            self.round = Round { began: now, ..Round::default() };
        }
        true
    }

    /// The whole state is what it was `period` ago. One more lap shows the times that span the loop's ends.
    pub(super) fn go_round(&mut self, now: Effort, period: Time) {
        (self.repeats, self.round) = (Some([now.time, period]), Round { began: now, ..Round::default() });
    }

    /// For a clock or a counter, whose text changes in its place: the first full screen, which is the same
    /// however long the run is.
    pub(super) fn first_of_its_form(&self) -> Option<(Time, Screen)> {
        let form =
            |rows: &[String]| -> Vec<bool> { rows.concat().chars().map(|symbol| symbol == ' ').collect() };
        self.fullest.clone().filter(|(_, first)| form(&first.text_rows()) == form(&self.shown.1))
    }

    pub(super) fn fullest_since(&self) -> Time {
        self.fullest.as_ref().map_or(self.shown_since, |(time, _)| *time)
    }

    pub(super) fn kinds_written(&self) -> usize {
        self.written.len()
    }

    /// How long to wait for news.
    fn patience(&self) -> Effort {
        let fastest = self.design.clocks.iter().max().filter(|_| self.may_hurry && self.is_decided);
        let short = fastest.map(|clock| Effort {
            time: clock.periods(HURRIED_CLOCKS).min(self.usual_patience.time),
            steps: self.usual_patience.steps / 4,
        });
        short.unwrap_or(self.usual_patience).max(self.longest_wait.scaled(3, 2))
    }

    fn round_length(&self, now: Effort) -> Effort {
        match self.repeats {
            Some([_, period]) => Effort { time: period, steps: u64::MAX },
            // There is no time left to wait for a better screen.
            None if now.reaches(self.limit.scaled(9, 10)) => self.limit.scaled(1, 40),
            None => self.patience().max(self.filling.scaled(5, 4)),
        }
    }

    /// When the present screen will have stayed long enough to end on, if it is full enough.
    fn good_from(&self) -> Option<Time> {
        let wanted = self.round.wanted.filter(|wanted| self.fullness >= wanted.fullness)?;
        (self.repeats.is_some() || self.shown_since >= self.round.began.time)
            .then(|| self.shown_since + wanted.stay / 2)
    }

    pub(super) fn ending(&mut self, now: Effort, monitor: &Monitor) -> Option<EndingReason> {
        if (now - self.round.began).reaches(self.round_length(now)) {
            self.round = Round { began: now, best: None, wanted: self.round.best.or(self.round.wanted) };
        }
        let is_good = self.good_from().is_some_and(|time| now.time >= time);
        if let Some([known_since, period]) = self.repeats {
            let is_still = self.shown_since <= known_since;
            return match now.time >= known_since + period {
                // An expected screen is met at some times in such a loop, and not at others.
                true if !is_still && !self.design.expected_rows.is_empty() => {
                    is_good.then_some(EndingReason::Changing)
                }
                true if is_still || is_good => Some(EndingReason::Repeats { period }),
                _ => None,
            };
        }
        let has_stimuli_left = self.design.rtl.iter().any(|rtl| rtl.stimuli.len() > self.stimuli_made);
        let is_good = is_good && self.first_text.is_some();
        let is_quiet = (now - self.last_news).reaches(self.patience());
        // With no text yet the host may still be waiting, and only a fault decides its verdict.
        let has_inputs = self.design.rtl.iter().any(|rtl| !rtl.ties.is_empty());
        let awaits_input = self.is_costly
            && has_inputs
            && !self.written.is_empty()
            && (now - self.last_news).reaches(self.patience().scaled(2, 1));
        if has_stimuli_left
            || !(is_quiet || is_good)
            || self.first_text.is_none() && !self.has_fault(monitor) && !awaits_input
        {
            None
        } else if is_quiet {
            Some(EndingReason::Settled { since: self.shown_since })
        } else {
            Some(EndingReason::Changing)
        }
    }

    pub(super) fn has_fault(&self, monitor: &Monitor) -> bool {
        let counts = |rule: Rule| rule.severity() == Severity::Error && self.design.waiver(rule).is_none();
        monitor.findings.breached().any(counts)
    }

    /// The next time at which `ending` may change its mind while the pins stay as they are.
    pub(super) fn next_check(&self, now: Time) -> Option<Time> {
        let round_end = self.round.began.time + self.round_length(Effort { time: now, steps: 0 }).time;
        let times = [Some(self.last_news.time + self.patience().time), Some(round_end), self.good_from()];
        times.into_iter().flatten().filter(|time| *time > now).min()
    }
}
