//! A design whose BF stays high for too long: by how much, and which failures that explains.

use super::directed;
use super::executor::{End, Executor};
use super::margins::{BUSY_TIMES, busy_times};
use super::test::Test;
use crate::bench::Dut;
use crate::datasheet::{Frequency, LcdModule, Time, Work};
use crate::design::{Condition, Setting};
use crate::finding::Measurement;
use crate::report::Progress;

/// A short time may be rounded up by an oscillator period, which is a tenth of it.
const STEADY_TOLERANCE: f64 = 0.13;

pub(super) struct SlowDesign {
    /// Beside the table's times.
    times: Vec<(Work, Measurement)>,
    /// The design, judged against an oscillator that is slow enough for it.
    patient: Executor,
    directed: Vec<Test>,
}

fn ratio(time: &Measurement) -> f64 {
    time.measured.as_ns() / time.limit.as_ns()
}

impl SlowDesign {
    /// `None` if the times cannot be measured, or are all within their limits.
    pub(super) fn measure(executor: &Executor) -> Option<Self> {
        let dut = &executor.dut;
        let measured = busy_times(executor, 1, &Progress::new("Measuring", 4)).ok()?;
        let beside_table = |(work, measured): (Work, Time)| {
            (work, Measurement { measured, limit: dut.module.execution_time(work) })
        };
        let times: Vec<(Work, Measurement)> =
            BUSY_TIMES.into_iter().zip(measured).map(beside_table).collect();
        let needed =
            times.iter().map(|(work, time)| time.measured.as_ns() / dut.module.allowed_time(*work).as_ns());
        let needed = Some(needed.fold(0.0, f64::max)).filter(|needed| *needed > 1.0)?;
        let fosc = Frequency::hz(((dut.module.fosc.as_hz() as f64 / needed / 1.005) as u64).max(1));
        let patient = dut.for_module(&LcdModule { fosc, ..(*dut.module).clone() });
        let directed = directed::specs().iter().flat_map(|spec| spec.tests(&patient)).collect();
        Some(Self { times, patient: Executor::new(&patient, true), directed })
    }

    pub(super) fn passes_with_more_time(&self, test: &Test) -> bool {
        // A directed test has its waits written into it. A random one is written as it runs.
        let test = self.directed.iter().find(|own| own.name == test.name).unwrap_or(test);
        matches!(self.patient.run(&test.trial(&self.patient.dut)).end, End::Passed | End::Unseen(_))
    }

    /// The time that is furthest past its limit, beside that limit.
    pub(super) fn worst(&self, module: &LcdModule) -> Option<Measurement> {
        let late =
            self.late(module).map(|(work, time)| Measurement { limit: module.allowed_time(*work), ..*time });
        late.max_by(|a, b| ratio(a).total_cmp(&ratio(b)))
    }

    fn late(&self, module: &LcdModule) -> impl Iterator<Item = &(Work, Measurement)> {
        self.times.iter().filter(|(work, time)| time.measured > module.allowed_time(*work))
    }

    pub(super) fn diagnosis(&self, dut: &Dut) -> String {
        let describe = |(work, time): &(Work, Measurement)| {
            let task = match work {
                Work::ClearOrHome => "Clear or Home",
                Work::Instruction => "an instruction",
                Work::Data => "a data access",
            };
            format!("{:.2} after {task} (the limit is {:.2})", time.measured, dut.module.allowed_time(*work))
        };
        let times: Vec<String> = self.late(&dut.module).map(describe).collect();
        format!("BF stays 1 for {}.", times.join(", "))
    }

    /// If the short and the long times are off by one ratio, the clock is the likely cause.
    pub(super) fn clock_advice(&self, dut: &Dut) -> Option<String> {
        let of =
            |wanted: Work| self.times.iter().find(|(work, _)| *work == wanted).map(|(_, time)| ratio(time));
        let (short, long) = (of(Work::Instruction)?, of(Work::ClearOrHome)?);
        if long < 1.02 || (short / long - 1.0).abs() > STEADY_TOLERANCE {
            return None;
        }
        let advice = |condition: &Condition| {
            let Setting::Clock { port, frequency } = &condition.setting else { return None };
            let intended = three_digits(frequency.as_hz() as f64 * long);
            Some(format!("`{port}` were {intended}, but it is {frequency} ({})", condition.source()))
        };
        let clocks: Vec<String> = dut.design.conditions.iter().filter_map(advice).collect();
        (!clocks.is_empty()).then(|| {
            format!(
                "The times are all about {long:.2} times the table's, so check the clock. They would be right if {}. \
                Correct it in [clocks], or set the design's frequency in [parameters].",
                clocks.join("; or if ")
            )
        })
    }
}

/// The tables round their times, so more digits would mean nothing.
fn three_digits(hz: f64) -> Frequency {
    let step = 10_f64.powf(hz.log10().floor() - 2.0).max(1.0);
    let coarse = (hz / step / 10.0).round() * step * 10.0;
    let rounded = if (coarse / hz - 1.0).abs() < 0.005 { coarse } else { (hz / step).round() * step };
    Frequency::hz((rounded as u64).clamp(1, 100_000_000_000))
}
