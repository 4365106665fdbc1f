//! The timing of the controller's answers on DB.

use crate::datasheet::Requirement::{BusRelease, ReadDelay, ReadHold};
use crate::datasheet::Rule;
use crate::design::Feature;
use crate::script::{Step, TimingChange};
use crate::suite::needs::Need;
use crate::suite::plan::Plan;
use crate::suite::test::{Spec, Variants, spec};

/// A data read and a status read at each phase of the clock. Each answer differs from the last.
pub(in crate::suite) fn reads_at_every_phase(p: &mut Plan, timing: &[TimingChange]) {
    const BYTES: [u8; 4] = [0x5A, 0xA5, 0x00, 0xFF];
    p.at(0x14).write(BYTES);
    for batch in p.dut.clock_phases().chunks(BYTES.len()) {
        p.timing(TimingChange::Relaxed).at(0x14).steps.extend(timing.iter().copied().map(Step::Timing));
        for (address, (phase, byte)) in (0x15..).zip(batch.iter().zip(BYTES)) {
            p.timing(TimingChange::Phase(*phase));
            if p.can.supports(Feature::DataRead) {
                p.read([byte]);
            } else {
                p.write([byte]);
            }
            p.needs_reads().step(Step::ReadStatus(Some(address)));
        }
    }
    p.timing(TimingChange::Relaxed);
    p.wait(p.dut.relaxed_step() * 4 + p.dut.module.profile.minimum(Rule::CycleTime));
}

/// The least setup and hold, but a pulse long enough to time even a late answer.
fn with_long_pulse(p: &Plan) -> [TimingChange; 2] {
    let long = p.dut.relaxed_step() * 4 + p.dut.module.profile.minimum(Rule::CycleTime);
    [TimingChange::Limits, TimingChange::Set(Rule::PulseHigh, long)]
}

fn needs_drive<'p, 't>(p: &'p mut Plan<'t>) -> &'p mut Plan<'t> {
    p.needs_reads();
    p.needs(p.can.sees_drive || !p.can.reads, Need::Drive)
}

pub(super) fn specs() -> Vec<Spec> {
    vec![
        spec(
            ReadDelay,
            "every-phase",
            "DB is valid within the read delay, at every phase of the clock.",
            |p| {
                let timing = with_long_pulse(p);
                reads_at_every_phase(p.judge(ReadDelay), &timing);
            },
        )
        .main()
        .on(Variants::Widths),
        spec(
            ReadDelay,
            "at-the-limits",
            "Reads with the least pulse and cycle times are answered in time.",
            |p| {
                reads_at_every_phase(p.judge(ReadDelay), &[TimingChange::Limits]);
            },
        )
        .on(Variants::Widths),
        spec(ReadHold, "every-phase", "DB holds for the read hold, even if RS and R/W move on first.", |p| {
            let timing = with_long_pulse(p);
            reads_at_every_phase(needs_drive(p).judge(ReadHold), &timing);
        })
        .main()
        .on(Variants::Widths),
        spec(
            BusRelease,
            "only-in-a-read",
            "DB is not driven in a write, nor before E rises in a read.",
            |p| {
                needs_drive(p).judge(BusRelease);
                // The host leaves DB alone for most of each write, so that the design's drive shows.
                let setup = p.dut.module.profile.minimum(Rule::DataSetup).max(p.dut.relaxed_step());
                p.timing(TimingChange::Set(Rule::DataSetup, setup))
                    .at(0x01)
                    .write("A")
                    .step(Step::ReadStatus(Some(0x02)));
                if p.can.reads_data() {
                    p.at(0x01).read("A");
                }
            },
        )
        .main()
        .on(Variants::Widths),
        spec(BusRelease, "after-a-write", "DB is not driven if R/W rises as soon as a write allows.", |p| {
            needs_drive(p).judge(BusRelease);
            let profile = &p.dut.module.profile;
            // Outside a hold that is set, the host puts the wrong level on R/W.
            p.timing(TimingChange::Set(Rule::AddressHold, profile.minimum(Rule::AddressHold)));
            p.timing(TimingChange::Set(Rule::DataHold, profile.minimum(Rule::DataHold)));
            for phase in p.dut.clock_phases() {
                p.timing(TimingChange::Phase(phase)).cmd(0x06);
            }
            p.timing(TimingChange::Relaxed).wait_out();
        })
        .on(Variants::Widths),
        spec(BusRelease, "after-a-read", "DB is released within half a cycle time of E's fall.", |p| {
            needs_drive(p).judge(BusRelease);
            reads_at_every_phase(p, &[TimingChange::Relaxed]);
        })
        .main()
        .on(Variants::Widths)
        .convention(),
    ]
}
