//! Measures how long BF stays high: until it is seen to fall, or a status read first shows it low.

use super::{BUSY_TIMES, bisect};
use crate::bench::{Bench, Outcome};
use crate::datasheet::{Rule, Time, Work};
use crate::parallel;
use crate::report::Progress;
use crate::script::{Mode, Pace, Step, TimingChange};
use crate::suite::executor::Executor;
use crate::suite::plan::Variant;

/// Moments in a period of the oscillator at which each transfer is begun.
const OSCILLATOR_PHASES: u64 = 16;

/// In the order of `BUSY_TIMES`, and then the time from power-on.
pub(in crate::suite) fn busy_times(
    executor: &Executor,
    jobs: usize,
    progress: &Progress,
) -> Outcome<Vec<Time>> {
    let variant = Variant { width: executor.dut.widest_wiring(), mode: Mode::TwoLines };
    let rows: Vec<Option<Work>> = BUSY_TIMES.iter().copied().map(Some).chain([None]).collect();
    let measure = |work: &Option<Work>| {
        let mut bench = executor.bench(variant, work.is_none())?;
        let earlier = bench.monitor().transfer_count;
        // With a known setup, E rises at the very time that is being tried.
        let setup = Step::Timing(TimingChange::Set(Rule::AddressSetup, executor.dut.relaxed_step()));
        [setup, Step::Pace(Pace::None)].iter().try_for_each(|step| bench.step(step))?;
        let longest = match work {
            Some(work) => longest_of(&mut bench, executor, &transfers(*work, variant, executor)),
            None => busy_until(&mut bench, executor, Time::ZERO, Time::ZERO),
        };
        executor.count(&bench, earlier);
        progress.advance(1);
        longest
    };
    parallel::map(&rows, jobs, measure).into_iter().collect()
}

fn transfers(work: Work, variant: Variant, executor: &Executor) -> Vec<Step> {
    let can = executor.dut.capabilities;
    let codes: &[u8] = match work {
        Work::ClearOrHome => &[0x01, 0x02],
        Work::Instruction => &[0x06, 0x0C, 0x14, 0x18, variant.mode.function_set(variant.width), 0x40, 0x80],
        Work::Data => {
            return [Step::Data(vec![b'A'])]
                .into_iter()
                .chain(can.reads_data().then_some(Step::ReadData(None)))
                .collect();
        }
    };
    codes.iter().copied().filter(|code| can.supports_code(*code)).map(Step::Command).collect()
}

fn longest_of(bench: &mut Bench, executor: &Executor, transfers: &[Step]) -> Outcome<Time> {
    let mut longest = Time::ZERO;
    for (transfer, phase) in
        transfers.iter().flat_map(|transfer| (0..OSCILLATOR_PHASES).map(move |phase| (transfer, phase)))
    {
        longest = bench.on_a_copy(|copy| {
            // Whole periods first, so that the last transfer's cycle time swallows no phase.
            let fosc = executor.dut.module.fosc;
            copy.step(&Step::Wait(fosc.periods(8) + fosc.period().scaled(phase, OSCILLATOR_PHASES)))?;
            copy.step(transfer)?;
            let fall = copy.monitor().controllers[0].busy_since();
            busy_until(copy, executor, fall, longest)
        })?;
    }
    Ok(longest)
}

/// The time from `start` until BF is low, or `at_least` if it is low by then. Leaves the bench just short of that.
fn busy_until(bench: &mut Bench, executor: &Executor, start: Time, at_least: Time) -> Outcome<Time> {
    let setup = executor.dut.relaxed_step();
    let soonest = bench.now() - start + setup * 8;
    // A design whose DB7 follows BF during a read shows the very moment.
    let mut seen_to_fall = Time::ZERO;
    let mut is_low_at = |bench: &mut Bench, time: Time| {
        let (busy, fell) = bench.on_a_copy(|copy| {
            copy.advance_to(start + time - setup)?;
            Ok((copy.shows_busy()?, copy.last_flag_fall()))
        })?;
        seen_to_fall = seen_to_fall.max(fell.map_or(Time::ZERO, |fell| fell - start));
        // Later tries go on from here, so that a long wait is simulated about once.
        if busy { bench.advance_to(start + time - setup).map(|()| false) } else { Ok(true) }
    };
    let first = (at_least - setup * 8).max(soonest);
    // BF was never seen high if the first read that a host can make shows it low.
    let read_low = if is_low_at(bench, first)? {
        Time::ZERO
    } else {
        let passing = bench.on_a_copy(|copy| copy.step(&Step::WaitReady).map(|()| copy.now() - start))?;
        bisect(first, passing, |time| is_low_at(bench, time))?
    };
    Ok(read_low.max(seen_to_fall).max(at_least))
}
