//! Shortens a run in GHDL, which is slow. A translation of the design runs first, in Verilator, and GHDL
//! stops once it has shown all that the translation showed. The verdict is always GHDL's own.

use super::interface::HostInterface;
use super::settling::Settling;
use crate::bus::Monitor;
use crate::datasheet::{Rule, Time};
use crate::model::Screen;
use crate::report::{Ending, EndingReason};

/// GHDL goes on for this long after the last news, since only it can show an X or a Z.
const TAIL: Time = Time::ms(10);
/// A translation that writes no text may be a faulty one, so GHDL gets the time in which most drivers start.
const LEAST_WITHOUT_TEXT: Time = Time::ms(200);

/// The rules that are broken, and the worst measurement for each rule.
#[derive(Default, PartialEq)]
struct Results(Vec<Rule>, Vec<Option<Time>>);

impl Results {
    fn of(Monitor { findings, .. }: &Monitor) -> Self {
        let worst = Rule::ALL.iter().map(|rule| findings.tightest(*rule).map(|worst| worst.measured));
        Self(findings.breached().collect(), worst.collect())
    }
}

/// When a run last showed something new.
#[derive(Default)]
pub(super) struct News {
    results: Results,
    last_result: Time,
    kinds_written: usize,
    last_new_write: Time,
    /// When the screen was first as full as it has ever been.
    fullest_since: Time,
}

impl News {
    /// Call after each step.
    pub(super) fn follow(&mut self, now: Time, monitor: &Monitor, settling: &Settling) {
        let results = Results::of(monitor);
        if results != self.results {
            (self.results, self.last_result) = (results, now);
        }
        if std::mem::replace(&mut self.kinds_written, settling.kinds_written()) != self.kinds_written {
            self.last_new_write = now;
        }
    }

    pub(super) fn at_the_end(self, settling: &Settling) -> Self {
        Self { fullest_since: settling.fullest_since(), ..self }
    }
}

/// How the translation's run went.
pub(super) struct Forecast {
    results: Results,
    screen: (bool, Vec<String>),
    /// For a run with no character: whether the bus was still active at the end.
    was_active: Option<bool>,
    /// GHDL runs at least until then.
    pub(super) earliest: Time,
    /// When the translation's screen was complete.
    screen_time: Time,
    reason: EndingReason,
}

fn seen(screen: &Screen) -> (bool, Vec<String>) {
    (screen.on, screen.text_rows())
}

fn is_active_without_text(interface: &HostInterface, now: Time) -> Option<bool> {
    let activity = &interface.activity;
    (!activity.wrote_a_character).then(|| activity.still_active_at(now).is_some())
}

impl Forecast {
    /// `screen` is the one that the translation's report would show.
    pub(super) fn new(
        news: News,
        interface: &HostInterface,
        screen: &Screen,
        end: Time,
        how: Ending,
    ) -> Self {
        let (is_changing, was_active) = (how.reason.is_changing(), is_active_without_text(interface, end));
        // A counter writes something new for ever.
        let last_news =
            if is_changing { news.last_result } else { news.last_result.max(news.last_new_write) };
        let screen_time =
            if let EndingReason::Settled { since } = how.reason { since } else { news.fullest_since };
        let least = if was_active.is_some() { LEAST_WITHOUT_TEXT } else { Time::ZERO };
        Self {
            results: news.results,
            screen: seen(screen),
            was_active,
            earliest: (last_news + TAIL).min(end).max(least),
            screen_time,
            reason: EndingReason::AsTranslated { until: end, is_changing },
        }
    }

    /// Whether the translation shows more after this time.
    pub(super) fn has_more_after(&self, now: Time) -> bool {
        now < self.earliest.max(self.screen_time)
    }

    /// `Some` once a run has shown all that the translation did.
    pub(super) fn ending(
        &self,
        now: Time,
        interface: &HostInterface,
        settling: &Settling,
    ) -> Option<EndingReason> {
        let monitor = &interface.session.monitor;
        let shown = || {
            let earlier = settling.first_of_its_form().filter(|_| self.reason.is_changing());
            earlier.map_or_else(|| monitor.screen(), |(_, screen)| screen)
        };
        let is_met = now >= self.earliest
            && interface.next_stimulus().is_none()
            && is_active_without_text(interface, now) == self.was_active
            && Results::of(monitor) == self.results
            && seen(&shown()) == self.screen;
        is_met.then_some(self.reason)
    }
}
