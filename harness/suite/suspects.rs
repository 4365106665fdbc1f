//! The requirements that a failing trial uses, and that may therefore be at fault.
//! The list is most exact for a trial that has been shrunk.

use super::test::Trial;
use super::walk::{Action, Event, Walk};
use crate::bus::Width;
use crate::datasheet::Instruction;
use crate::datasheet::Requirement::{self, *};
use crate::finding::{Check, Finding};
use crate::script::{Expectation, Flag, Mode, Pace, Step, TimingChange};

/// A feature that few scripts need is a likelier cause than one that many do.
#[rustfmt::skip]
const FEATURES: [Requirement; 22] = [
    BusRelease, ReadHold, WriteTiming, ReadDelay, BusyTime, Busy, Resync, Reset, AddressWrap, Blink, Cursor,
    EntryShift, DisplayShift, CursorMove, Home, Clear, Font5x10, DisplayControl, Nibble, FunctionSet, Cgram, EntryMode,
];
/// What nearly every script needs, to put something somewhere and to see it.
const TOOLS: [Requirement; 6] = [DataRead, SetAddress, StatusRead, Ddram, Font5x8, PanelScan];

/// Each list has the likeliest cause first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Suspects {
    pub(super) features: Vec<Requirement>,
    pub(super) tools: Vec<Requirement>,
}

impl Suspects {
    pub(super) fn of(trial: &Trial, fault: &Finding) -> Self {
        if let Some(named) = fault.kind.requirement() {
            let bus = (trial.variant.width == Width::Four).then_some(Nibble);
            return Self { features: [named].into_iter().chain(bus).collect(), tools: Vec::new() };
        }
        let mut used = Vec::new();
        used.extend(trial.cold.then_some(Reset));
        used.extend((trial.variant.width == Width::Four).then_some(Nibble));
        used.extend((trial.variant.mode != Mode::TwoLines).then_some(FunctionSet));
        used.extend((trial.variant.mode == Mode::TallFont).then_some(Font5x10));
        let mut walk = Walk::new(&trial.setup());
        for step in &trial.body {
            used.extend(of_step(step, trial));
            used.extend(walk.step(step).iter().flat_map(of_event));
        }
        let among = |list: &[Requirement]| list.iter().copied().filter(|one| used.contains(one)).collect();
        Self { features: among(&FEATURES), tools: among(&TOOLS) }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Requirement> {
        self.features.iter().chain(&self.tools).copied()
    }

    /// Whether the script uses the requirement at all: in its own steps, its set-up or its comparison.
    pub(super) fn allow(&self, requirement: Requirement, trial: &Trial, fault: &Finding) -> bool {
        let in_set_up =
            !trial.cold && [Clear, FunctionSet, DisplayControl, EntryMode, Resync].contains(&requirement);
        let in_polls = [StatusRead, BusyTime].contains(&requirement);
        let on_screen = fault.kind == Check::ScreenMismatch && requirement == Ddram;
        let in_timing = [WriteTiming, ReadDelay].contains(&requirement) && trial.is_at_the_limits();
        self.has(requirement)
            || in_set_up
            || in_polls
            || in_timing
            || on_screen
            || fault.probed == Some(requirement)
    }

    pub(super) fn has(&self, requirement: Requirement) -> bool {
        self.all().any(|one| one == requirement)
    }
}

fn of_step(step: &Step, trial: &Trial) -> &'static [Requirement] {
    match step {
        Step::Timing(TimingChange::Relaxed) => &[],
        Step::Timing(_) => &[WriteTiming, ReadDelay],
        Step::Pace(Pace::Wait) => &[BusyTime],
        // Lines that move between two nibbles are the 4-bit bus's concern.
        Step::SharedLines(true) if trial.variant.width == Width::Eight => &[WriteTiming],
        Step::Pace(Pace::Poll | Pace::Rapid) | Step::WaitReady => &[Busy, StatusRead],
        Step::Refused(_) => &[Busy],
        Step::Reset => &[Reset],
        Step::Init(_) => &[Resync],
        Step::Nibble(_) if trial.cold => &[Nibble],
        Step::Nibble(_) => &[Resync, Nibble],
        Step::Bus(_) => &[FunctionSet, Nibble],
        Step::ReadStatus(_) | Step::StatusNibble | Step::Repeat(..) => &[StatusRead],
        Step::Expect(Expectation::Screen | Expectation::Line { .. } | Expectation::Dots { .. }) => {
            &[Font5x8, PanelScan]
        }
        Step::Expect(Expectation::Blinking | Expectation::Lit | Expectation::Flag(Flag::Blink, _)) => {
            &[Blink]
        }
        Step::Expect(Expectation::Flag(Flag::Cursor, _)) => &[Cursor],
        _ => &[],
    }
}

fn of_event(event: &Event) -> Vec<Requirement> {
    let ram = if event.in_cgram { Cgram } else { Ddram };
    let mut used = match event.action {
        Action::Write => vec![ram],
        Action::Read => vec![ram, DataRead],
        Action::Instruction(instruction) => match instruction {
            Instruction::Zero => vec![],
            Instruction::Clear => vec![Clear],
            Instruction::Home => vec![Home],
            Instruction::EntryMode { shift, .. } => {
                [EntryMode].into_iter().chain(shift.then_some(EntryShift)).collect()
            }
            Instruction::DisplayControl { cursor, blink, .. } => [DisplayControl]
                .into_iter()
                .chain(cursor.then_some(Cursor))
                .chain(blink.then_some(Blink))
                .collect(),
            Instruction::MoveCursor { .. } => vec![CursorMove],
            Instruction::ShiftDisplay { .. } => vec![DisplayShift],
            Instruction::FunctionSet { .. } => vec![FunctionSet],
            Instruction::SetCgramAddress(_) => vec![SetAddress, Cgram],
            Instruction::SetDdramAddress(_) => vec![SetAddress],
        },
    };
    used.extend(event.wrap.map(|_| AddressWrap));
    used
}
