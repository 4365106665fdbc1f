//! What follows a session as it goes: the waves, the log, and a replay.

use crate::bus::{Monitor, Sample};
use crate::datasheet::Time;
use crate::error::Result;
use crate::report::Report;
use crate::report::waves::Waves;

pub(crate) trait Observer: Send {
    /// Called after the monitor has taken `sample`.
    fn sample(&mut self, sample: Sample, monitor: &Monitor) -> Result<()>;

    /// The session ended at `end`. The observer adds its part to the report.
    fn finish(self: Box<Self>, end: Time, report: &mut Report) -> Result<()>;
}

impl Observer for Waves {
    fn sample(&mut self, sample: Sample, monitor: &Monitor) -> Result<()> {
        self.add_sample(sample, monitor);
        Ok(())
    }

    fn finish(self: Box<Self>, end: Time, report: &mut Report) -> Result<()> {
        let files = self.close(end, &report.findings)?;
        report.waves.splice(0..0, files);
        Ok(())
    }
}
