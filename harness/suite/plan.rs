//! Writes a test's steps, choosing for each check a way that the design can show it.

use crate::bench::Dut;
use crate::bus::{Peer, Width};
use crate::datasheet::{Requirement, Time};
use crate::design::Capabilities;
use crate::script::{Expectation, Flag, Mode, Pace, Step, TimingChange};

/// What would open a test, completing "It needs …".
pub(super) mod need {
    pub(crate) const READS: &str = "`rw` and a data output in [pins]";
    pub(crate) const BUSY: &str = "a busy flag (`rw` in [pins], and `busy` in [supports])";
    pub(crate) const DRIVE: &str = "an inout `db`, or `db_oe`, in [pins]";
    pub(crate) const DDRAM: &str = "`rw` in [pins], or a `ddram` probe";
    pub(crate) const CGRAM: &str = "`rw` in [pins], or a `cgram` probe";
    pub(crate) const SHIFT: &str = "a `shift` or `cell` probe, or [panel]";
    pub(crate) const SCREEN: &str = "a `cell` or `dots` probe, or [panel]";
    pub(crate) const DOTS: &str = "a `dots` probe, or [panel]";
    pub(crate) const PANEL: &str = "`com` and `seg` in [panel]";
    pub(crate) const FLAGS: [&str; 3] =
        ["a `display_on` probe, or [panel]", "a `cursor_on` probe, or [panel]", "a `blink_on` probe"];
    pub(crate) const BUS4: &str = "`bus4` in [supports]";
    pub(crate) const BUS8: &str = "eight data lines, and `bus8` in [supports]";
    pub(crate) const HAS_CGRAM: &str = "`cgram` in [supports]";
    pub(crate) const ONE_LINE: &str = "`one_line` in [supports]";
    pub(crate) const TALL_FONT: &str = "`font5x10` and `one_line` in [supports]";
}

/// A bus width and a line mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub(super) width: Width,
    pub(super) mode: Mode,
}

impl Variant {
    pub(super) fn name(self) -> String {
        format!("{}bit-{}", self.width.bits(), ["1line", "2line", "5x10"][self.mode as usize])
    }

    /// What the design lacks for this variant.
    pub(super) fn lacks(self, capabilities: &Capabilities) -> Option<&'static str> {
        match (self.width, self.mode) {
            (Width::Four, _) if !capabilities.bus4 => Some(need::BUS4),
            (Width::Eight, _) if !capabilities.bus8 => Some(need::BUS8),
            (_, Mode::OneLine) if !capabilities.one_line => Some(need::ONE_LINE),
            (_, Mode::TallFont) if !capabilities.one_line || !capabilities.font5x10 => Some(need::TALL_FONT),
            _ => None,
        }
    }

    /// Only the test's own requirement is judged, so that one fault fails few tests.
    pub(super) fn setup(self, initialise: bool) -> Vec<Step> {
        let common = [Step::Bus(self.width), Step::Pace(Pace::Safe), Step::Judge(Vec::new())];
        common.into_iter().chain(initialise.then_some(Step::Init(Some(self.mode)))).collect()
    }
}

pub(super) struct Plan<'a> {
    pub(super) dut: &'a Dut,
    pub(super) can: Capabilities,
    pub(super) width: Width,
    pub(super) mode: Mode,
    pub(super) steps: Vec<Step>,
    pub(super) lacks: Option<&'static str>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(dut: &'a Dut, variant: Variant) -> Self {
        let can = dut.capabilities;
        Self {
            dut,
            can,
            width: variant.width,
            mode: variant.mode,
            steps: Vec::new(),
            lacks: variant.lacks(&can),
        }
    }

    pub(super) fn needs(&mut self, available: bool, what: &'static str) -> &mut Self {
        self.lacks = self.lacks.or((!available).then_some(what));
        self
    }

    pub(super) fn two_lines(&self) -> bool {
        self.mode == Mode::TwoLines
    }

    pub(super) fn line_length(&self) -> u8 {
        if self.two_lines() { 40 } else { 80 }
    }

    /// The first address of each line.
    pub(super) fn lines(&self) -> &'static [u8] {
        if self.two_lines() { &[0x00, 0x40] } else { &[0x00] }
    }

    pub(super) fn addresses(&self) -> Vec<u8> {
        self.lines().iter().flat_map(|first| *first..first + self.line_length()).collect()
    }

    pub(super) fn last_address(&self) -> u8 {
        if self.two_lines() { 0x67 } else { 0x4F }
    }

    pub(super) fn sees_dots(&self) -> bool {
        self.can.panel || self.can.probe_dots
    }

    pub(super) fn sees_screen(&self) -> bool {
        self.sees_dots() || self.can.probe_cell
    }

    /// The addresses that the design is sure to show with no shift.
    pub(super) fn window(&self) -> Vec<u8> {
        let can = self.can;
        let reaches_far = can.probe_dots || can.probe_cell || can.panel_cl1 && can.panel_cl2 && can.panel_d;
        let shown = |address: &u8| {
            let on_the_glass = self.dut.module.size.places().any(|place| place.address() == *address);
            self.dut.peer == Peer::BundledCore
                || on_the_glass && (reaches_far || address & 0x3F < can.seg_count / 5)
        };
        self.addresses().into_iter().filter(shown).collect()
    }

    pub(super) fn step(&mut self, step: Step) -> &mut Self {
        self.steps.push(step);
        self
    }

    pub(super) fn init(&mut self) -> &mut Self {
        self.step(Step::Init(Some(self.mode)))
    }

    pub(super) fn cmd(&mut self, code: u8) -> &mut Self {
        self.step(Step::Command(code))
    }

    pub(super) fn cmds(&mut self, codes: impl IntoIterator<Item = u8>) -> &mut Self {
        self.steps.extend(codes.into_iter().map(Step::Command));
        self
    }

    pub(super) fn at(&mut self, address: u8) -> &mut Self {
        self.cmd(0x80 | address)
    }

    pub(super) fn at_cgram(&mut self, address: u8) -> &mut Self {
        self.needs(self.can.cgram, need::HAS_CGRAM).cmd(0x40 | address)
    }

    pub(super) fn write(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.step(Step::Data(bytes.as_ref().to_vec()))
    }

    pub(super) fn function_set(&self) -> u8 {
        self.mode.function_set(self.width)
    }

    pub(super) fn pace(&mut self, pace: Pace) -> &mut Self {
        self.step(Step::Pace(pace))
    }

    pub(super) fn timing(&mut self, change: TimingChange) -> &mut Self {
        self.step(Step::Timing(change))
    }

    pub(super) fn judge(&mut self, requirement: Requirement) -> &mut Self {
        self.step(Step::Judge(vec![requirement]))
    }

    pub(super) fn wait(&mut self, time: Time) -> &mut Self {
        self.step(Step::Wait(time))
    }

    /// Long enough for any instruction, even on a design that is somewhat slow.
    pub(super) fn wait_out(&mut self) -> &mut Self {
        let clear = self.dut.module.allowed_time(crate::datasheet::Work::ClearOrHome);
        self.wait((clear * 2).max(self.dut.cycles(256)))
    }

    pub(super) fn expect(&mut self, expectation: Expectation) -> &mut Self {
        self.step(Step::Expect(expectation))
    }

    pub(super) fn status(&mut self, status: u8) -> &mut Self {
        self.needs(self.can.reads, need::READS).step(Step::ReadStatus(Some(status)))
    }

    pub(super) fn read(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.steps.extend(bytes.as_ref().iter().map(|byte| Step::ReadData(Some(*byte))));
        self.needs(self.can.reads, need::READS)
    }

    /// AC is at this DDRAM address. A design that cannot be read gets a mark written there, so
    /// set the address afresh before going on.
    pub(super) fn ac(&mut self, address: u8) -> &mut Self {
        if self.can.reads {
            return self.status(address);
        }
        let mark = b'a' + (self.steps.len() % 23) as u8;
        self.write([mark]).ddram(address, [mark])
    }

    /// The same, in CGRAM.
    pub(super) fn cgram_ac(&mut self, address: u8) -> &mut Self {
        if self.can.reads {
            return self.status(address);
        }
        let mark = 1 + (self.steps.len() % 29) as u8;
        self.write([mark]).cgram(address, [mark])
    }

    /// DDRAM holds these bytes. Reading them back moves AC.
    pub(super) fn ddram(&mut self, address: u8, bytes: impl AsRef<[u8]>) -> &mut Self {
        if self.can.probe_ddram || self.can.reads {
            return self.ram(false, address, bytes.as_ref(), self.can.probe_ddram);
        }
        let shown = self.sees_screen()
            && (address..).take(bytes.as_ref().len()).any(|at| self.window().contains(&at));
        self.needs(shown, need::DDRAM).expect(Expectation::Screen)
    }

    pub(super) fn cgram(&mut self, address: u8, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.needs(self.can.cgram, need::HAS_CGRAM);
        self.needs(self.can.probe_cgram || self.can.reads, need::CGRAM);
        self.ram(true, address, bytes.as_ref(), self.can.probe_cgram)
    }

    /// Each byte is addressed by itself, so that the check does not lean on how AC steps.
    fn ram(&mut self, cgram: bool, address: u8, bytes: &[u8], by_probe: bool) -> &mut Self {
        if by_probe {
            return self.expect(Expectation::Ram { cgram, address, bytes: bytes.to_vec() });
        }
        for (address, byte) in (address..).zip(bytes) {
            self.cmd(if cgram { 0x40 } else { 0x80 } | address).read([*byte]);
        }
        self
    }

    /// A line begins with this text, and the whole screen is the model's.
    pub(super) fn shows(&mut self, line: u8, text: impl AsRef<[u8]>) -> &mut Self {
        self.needs(self.sees_screen(), need::SCREEN);
        let on_the_glass = self.window().contains(&(line * 0x40));
        self.needs(on_the_glass, "a `size` with two lines");
        self.expect(Expectation::Line { line, position: 0, codes: text.as_ref().to_vec() })
    }

    /// The text has moved left this far, so that the first line begins with `text`.
    pub(super) fn shifted(&mut self, left: i16, text: &str) -> &mut Self {
        self.needs(self.can.probe_shift || self.sees_screen(), need::SHIFT);
        if self.can.probe_shift {
            self.expect(Expectation::Shift(left.rem_euclid(self.line_length().into()) as u8));
        }
        if self.sees_screen() { self.shows(0, text) } else { self }
    }

    pub(super) fn dots(&mut self, line: u8, position: u8, rows: impl AsRef<[u8]>) -> &mut Self {
        self.needs(self.sees_dots(), need::DOTS);
        self.expect(Expectation::Dots { line, position, rows: rows.as_ref().to_vec() })
    }

    /// The display, cursor and blink flags are those of this Display control code. `main` is the
    /// one that the test cannot do without. Dots show the first two, given text and a visible AC.
    pub(super) fn flags(&mut self, code: u8, main: Flag) -> &mut Self {
        let probes = [self.can.probe_display_on, self.can.probe_cursor_on, self.can.probe_blink_on];
        self.needs(
            probes[main as usize] || main != Flag::Blink && self.sees_dots(),
            need::FLAGS[main as usize],
        );
        for flag in Flag::ALL.into_iter().filter(|flag| probes[*flag as usize]) {
            self.expect(Expectation::Flag(flag, code >> (2 - flag as u8) & 1 == 1));
        }
        if self.sees_dots() && main != Flag::Blink { self.expect(Expectation::Screen) } else { self }
    }
}
