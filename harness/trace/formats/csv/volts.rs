//! Converts a channel in volts to logic levels, at the controller's input thresholds.

use crate::bus::Level;
use crate::datasheet::Time;

pub(super) struct Comparator {
    thresholds: [f64; 2],
    /// E keeps its level until it reaches the other threshold. Other lines are unknown between them.
    strobe: bool,
    level: Level,
    last: Option<(Time, f64)>,
    /// When the voltage last left the band of `level`.
    left: Option<Time>,
    pub(super) peak: f64,
}

impl Comparator {
    pub(super) fn new(thresholds: [f64; 2], strobe: bool) -> Self {
        Self { thresholds, strobe, level: Level::Unknown, last: None, left: None, peak: f64::MIN }
    }

    /// The level now and, if a strobe has just changed it, how long its edge took.
    pub(super) fn take(&mut self, time: Time, volts: f64) -> (Level, Option<Time>) {
        let [low, high] = self.thresholds;
        let band = |volts: f64| {
            if volts <= low {
                Level::Low
            } else if volts >= high {
                Level::High
            } else {
                Level::Unknown
            }
        };
        self.peak = self.peak.max(volts);
        let (then, before) = self.last.replace((time, volts)).unwrap_or((time, volts));
        let crossing = |level: Level| {
            let threshold = if level == Level::Low { low } else { high };
            then + Time::ps(
                ((time - then).as_ps() as f64 * (threshold - before) / (volts - before)).round() as i64
            )
        };
        let level = band(volts);
        if !self.strobe {
            return (level, None);
        }
        if self.level.is_known() && band(before) == self.level && level != self.level {
            self.left = Some(crossing(self.level));
        }
        if !level.is_known() || level == self.level {
            return (self.level, None);
        }
        self.level = level;
        (level, self.left.take().map(|left| crossing(level) - left))
    }
}
