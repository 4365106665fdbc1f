//! Writes at the profile's exact limits.

use crate::bus::Width;
use crate::datasheet::Requirement::WriteTiming;
use crate::datasheet::{Rule, Time};
use crate::script::{Mode, Step, TimingChange};
use crate::suite::plan::Plan;
use crate::suite::test::{Spec, Tier, Variants, spec};

/// An address and a byte at each phase of the clock, driven with `timing` and checked with relaxed timing.
/// With `after_read`, each comes one cycle after a status read.
pub(in crate::suite) fn writes_at_every_phase(p: &mut Plan, timing: &[TimingChange], after_read: bool) {
    let addresses = if p.can.shows_ddram() { p.addresses() } else { p.window() };
    let addresses: Vec<u8> =
        addresses.into_iter().filter(|address| p.dut.can_show(*address, p.two_lines())).collect();
    let batch_size = addresses.iter().take_while(|address| **address < 0x28).count().max(1);
    let pulses_in_a_read = usize::from(after_read) * if p.width == Width::Four { 2 } else { 1 };
    let mut bytes = (0..).map(|count: u32| [0x55, 0xAA, 0x3C, 0xC3, 0x69][count as usize % 5]);
    // Each phase is tried with two bytes, so that every line goes both ways.
    let phases: Vec<_> = p.dut.clock_phases().into_iter().flat_map(|phase| [phase; 2]).collect();
    for batch in phases.chunks(batch_size) {
        let written: Vec<u8> = bytes.by_ref().take(batch.len()).collect();
        p.steps.extend(timing.iter().copied().map(Step::Timing));
        // Backwards, so that a lost address cannot be made good by AC's own step.
        for (address, (phase, byte)) in batch.iter().zip(&written).enumerate().rev() {
            for access in [Step::Command(0x80 | address as u8), Step::Data(vec![*byte])] {
                if after_read {
                    // The write then follows at the exact cycle time, not at a phase of its own.
                    p.timing(TimingChange::Phase(*phase))
                        .steps
                        .extend(vec![Step::StatusNibble; pulses_in_a_read]);
                    p.steps.extend(timing.iter().copied().map(Step::Timing));
                } else if matches!(access, Step::Command(_)) {
                    p.timing(TimingChange::Phase(*phase));
                }
                p.step(access);
            }
        }
        p.timing(TimingChange::Relaxed).ddram(0x00, &written);
        bytes.next();
    }
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(
            WriteTiming,
            "at-the-limits",
            "Writes at the least setup, hold, pulse and cycle times are taken.",
            |p| {
                writes_at_every_phase(p, &[TimingChange::Limits], false);
            },
        )
        .main()
        .on(Variants::Widths),
        spec(WriteTiming, "long-pulse", "A write takes DB as E falls, however long E was high.", |p| {
            let long = p.dut.relaxed_step() * 8 + p.dut.module.profile.minimum(Rule::CycleTime);
            writes_at_every_phase(
                p,
                &[TimingChange::Limits, TimingChange::Set(Rule::PulseHigh, long)],
                false,
            );
        })
        .on(Variants::Widths),
        spec(
            WriteTiming,
            "very-long-pulse",
            "A pulse may last for milliseconds, as a slow host's does.",
            |p| {
                let long = Time::ms(3).max(p.dut.relaxed_step() * 1_000);
                // DB is right only for the end of the pulse. The other times are the slow host's too.
                let times = [
                    (Rule::PulseHigh, long),
                    (Rule::DataSetup, long / 100),
                    (Rule::AddressSetup, long / 100),
                    (Rule::AddressHold, long / 100),
                    (Rule::DataHold, long / 100),
                ];
                p.at(0x02)
                    .timing(TimingChange::Limits)
                    .steps
                    .extend(times.map(|(rule, time)| Step::Timing(TimingChange::Set(rule, time))));
                p.write("A").timing(TimingChange::Relaxed).ddram(0x02, "A ");
            },
        )
        .on(Variants::Once(Mode::TwoLines))
        .tier(Tier::Supporting),
        spec(WriteTiming, "shortest-low", "A write is taken after the least time with E low.", |p| {
            if let Some(low) = p.dut.module.profile.limit(Rule::PulseLow) {
                let timing = [TimingChange::Limits, TimingChange::Set(Rule::PulseLow, low)];
                writes_at_every_phase(p, &timing, p.width == Width::Eight && p.can.reads);
            }
        })
        .on(Variants::Widths),
        spec(WriteTiming, "after-a-read", "A write one cycle after a status read is taken.", |p| {
            writes_at_every_phase(p.needs_reads(), &[TimingChange::Limits], true);
        })
        .on(Variants::Widths),
    ]
}
