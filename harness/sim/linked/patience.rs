//! How long a simulator may be silent before it counts as hung.

use crate::error::{Error, Result, excerpt};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

const VARIABLE: &str = "LCDTB_SIMULATOR_TIMEOUT";
const USUAL_LIMIT: Duration = Duration::from_secs(20);
const SHORTEST_LIMIT: Duration = Duration::from_secs(1);
pub(super) const ADVICE: &str = "If it is only slow, set LCDTB_SIMULATOR_TIMEOUT to more seconds.";

pub(super) fn limit() -> Result<Duration> {
    let Some(text) = std::env::var(VARIABLE).ok().filter(|text| !text.is_empty()) else {
        return Ok(USUAL_LIMIT);
    };
    let seconds = text.parse::<u16>().ok().filter(|seconds| *seconds > 0);
    seconds.map(|seconds| Duration::from_secs(seconds.into())).ok_or_else(|| {
        Error::new(format!(
            "{VARIABLE} must be a number of seconds from 1 to 65535, not `{}`",
            excerpt(&text)
        ))
    })
}

pub(super) struct Patience {
    pub(super) limit: Duration,
    longest_answer_ms: AtomicU64,
    has_hung: AtomicBool,
}

impl Patience {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { limit: limit()?, longest_answer_ms: 0.into(), has_hung: false.into() })
    }

    /// Shrinking repeats a hang many times, so after the first the limit follows the design's own pace.
    pub(super) fn for_an_answer(&self) -> Duration {
        if !self.has_hung.load(Relaxed) {
            return self.limit;
        }
        Duration::from_millis(10 * self.longest_answer_ms.load(Relaxed)).clamp(SHORTEST_LIMIT, self.limit)
    }

    pub(super) fn note_answer(&self, took: Duration) {
        if took > SHORTEST_LIMIT / 10 {
            self.longest_answer_ms.fetch_max(took.as_millis() as u64, Relaxed);
        }
    }

    pub(super) fn note_hang(&self) {
        self.has_hung.store(true, Relaxed);
    }
}
