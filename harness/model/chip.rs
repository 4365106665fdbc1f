//! What the controller does with each accepted transfer.
//!
//! Where behaviour is undefined, the value follows the bundled core's documented choice and is
//! marked as a guess, and so is everything that comes to depend on it.

use super::{Certainty, Tracked};
use crate::datasheet::Instruction;

pub(super) const SPACE: u8 = 0x20;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chip {
    /// In the one-line layout. The second of two lines is bytes 40-79.
    ddram: [Tracked<u8>; 80],
    pub(crate) cgram: [Tracked<u8>; 64],
    pub(crate) address: Tracked<u8>,
    pub(crate) in_cgram: Tracked<bool>,
    /// Left shifts, modulo 80. `shift` reduces it to the line's length.
    offset: Tracked<u8>,
    pub(crate) increment: Tracked<bool>,
    pub(crate) entry_shift: Tracked<bool>,
    pub(crate) display_on: Tracked<bool>,
    pub(crate) cursor_on: Tracked<bool>,
    pub(crate) blink_on: Tracked<bool>,
    pub(crate) eight_bit: bool,
    pub(crate) two_lines: Tracked<bool>,
    pub(crate) tall_font: Tracked<bool>,
    pub(crate) data_register: Tracked<u8>,
    /// Whether the data register was filled from RAM at AC.
    pub(crate) prefetched: bool,
    /// Whether anything but Function Set has run, after which N and F may not change.
    initialised: bool,
    /// A guess from a late change of N or F until the next Clear.
    layout: Certainty,
}

impl Chip {
    pub(crate) fn after_reset() -> Self {
        let off = Tracked::certain(false);
        Self {
            ddram: [Tracked::certain(SPACE); 80],
            cgram: [Tracked::guess(0); 64],
            address: Tracked::certain(0),
            in_cgram: off,
            offset: Tracked::certain(0),
            increment: Tracked::certain(true),
            entry_shift: off,
            display_on: off,
            cursor_on: off,
            blink_on: off,
            eight_bit: true,
            two_lines: off,
            tall_font: off,
            data_register: Tracked::guess(0),
            prefetched: false,
            initialised: false,
            layout: Certainty::Certain,
        }
    }

    /// A controller with an unknown past, about to be initialised.
    pub(crate) fn before_initialisation() -> Self {
        let mut chip = Self::after_reset();
        chip.doubt_everything();
        chip.ddram = [Tracked::unknown(SPACE); 80];
        chip
    }

    /// A controller that was set up in the usual way before the recording began.
    pub(crate) fn mid_stream(eight_bit: bool, two_lines: bool) -> Self {
        Self {
            cgram: [Tracked::unknown(0); 64],
            address: Tracked::unknown(0),
            display_on: Tracked::guess(true),
            eight_bit,
            two_lines: Tracked::certain(two_lines),
            tall_font: Tracked::certain(false),
            prefetched: true,
            initialised: true,
            layout: Certainty::Certain,
            ..Self::before_initialisation()
        }
    }

    /// For when a real controller may or may not have taken a transfer.
    pub(crate) fn doubt_everything(&mut self) {
        let bytes = [&mut self.address, &mut self.offset, &mut self.data_register];
        self.ddram.iter_mut().chain(&mut self.cgram).chain(bytes).for_each(Tracked::doubt);
        let entry = [&mut self.in_cgram, &mut self.increment, &mut self.entry_shift];
        let display = [&mut self.display_on, &mut self.cursor_on, &mut self.blink_on];
        let function = [&mut self.two_lines, &mut self.tall_font];
        entry.into_iter().chain(display).chain(function).for_each(Tracked::doubt);
        self.layout = Certainty::Guess;
    }

    pub(crate) fn execute(&mut self, instruction: Instruction) {
        match instruction {
            Instruction::Zero => return,
            Instruction::Clear => {
                self.ddram = [Tracked::certain(SPACE); 80];
                self.increment = Tracked::certain(true);
                self.layout = self.two_lines.certainty;
                self.go_home();
            }
            Instruction::Home => self.go_home(),
            Instruction::EntryMode { increment, shift } => {
                [self.increment, self.entry_shift] = [increment, shift].map(Tracked::certain);
            }
            Instruction::DisplayControl { display, cursor, blink } => {
                [self.display_on, self.cursor_on, self.blink_on] =
                    [display, cursor, blink].map(Tracked::certain);
            }
            Instruction::MoveCursor { right } => self.move_cursor(right),
            Instruction::ShiftDisplay { right } => self.shift_display(!right),
            Instruction::FunctionSet { eight_bit, two_lines, tall_font } => {
                return self.set_function(eight_bit, two_lines, tall_font);
            }
            Instruction::SetCgramAddress(address) => self.set_address(true, Tracked::certain(address)),
            Instruction::SetDdramAddress(address) => {
                let certainty = if self.holds(address) { Certainty::Certain } else { Certainty::Guess };
                self.set_address(
                    false,
                    Tracked { value: self.address_of(self.index_of(address)), certainty },
                );
            }
        }
        self.initialised = true;
    }

    pub(crate) fn write(&mut self, byte: u8) {
        let aim = self.address.certainty.min(self.in_cgram.certainty);
        if aim != Certainty::Certain {
            // The byte may have landed anywhere.
            if self.in_cgram.may_be(false) {
                self.ddram.iter_mut().for_each(Tracked::doubt);
            }
            if self.in_cgram.may_be(true) {
                self.cgram.iter_mut().for_each(Tracked::doubt);
            }
        }
        if aim != Certainty::Unknown {
            *self.addressed() = Tracked { value: byte, certainty: aim };
        }
        if self.entry_shift.value && !self.in_cgram.value {
            self.shift_display(self.increment.value);
        }
        if self.entry_shift.may_be(true) && self.in_cgram.may_be(false) {
            let flags = [self.entry_shift, self.in_cgram, self.increment];
            self.offset = flags.iter().fold(self.offset, |offset, flag| offset.at_most(flag.certainty));
        }
        self.step_address(self.increment);
        self.drop_prefetch();
        self.data_register.value = byte;
        self.initialised = true;
    }

    pub(crate) fn read(&mut self) -> Tracked<u8> {
        let byte = self.data_register;
        self.step_address(self.increment);
        self.prefetch();
        self.initialised = true;
        byte
    }

    /// The bits of AC that a status read is sure to show.
    pub(crate) fn status_mask(&self) -> u8 {
        match (self.address.sure(), self.in_cgram.sure()) {
            (Some(_), Some(false)) => 0x7F,
            (Some(_), Some(true)) => 0x3F,
            _ => 0,
        }
    }

    pub(crate) fn line_count(&self) -> u8 {
        if self.two_lines.value { 2 } else { 1 }
    }

    pub(crate) fn line_length(&self) -> u8 {
        if self.two_lines.value { 40 } else { 80 }
    }

    /// How far the text has moved left, modulo the line's length.
    pub(crate) fn shift(&self) -> Tracked<u8> {
        Tracked { value: self.offset.value % self.line_length(), ..self.offset }.at_most(self.layout)
    }

    /// Whether DDRAM has this address in the present line mode.
    pub(crate) fn holds(&self, address: u8) -> bool {
        if self.two_lines.value { address & 0x3F < 40 } else { address < 80 }
    }

    /// Every DDRAM address, in the order that AC counts up.
    pub(crate) fn addresses(&self) -> impl Iterator<Item = u8> {
        (0..80).map(|index| self.address_of(index))
    }

    pub(crate) fn ddram(&self, address: u8) -> Tracked<u8> {
        let certainty = if self.holds(address) { self.layout } else { Certainty::Guess };
        self.ddram[usize::from(self.index_of(address))].at_most(certainty)
    }

    /// A line's bytes, which are only as sure as `shift` is.
    pub(super) fn line(&self, line: u8) -> &[Tracked<u8>] {
        let length = usize::from(self.line_length());
        &self.ddram[usize::from(line) * length..][..length]
    }

    /// The DDRAM address that a position of a line shows.
    pub(crate) fn address_shown(&self, line: u8, position: u8) -> u8 {
        line * 0x40 + (position + self.shift().value) % self.line_length()
    }

    /// An address past the end of a line runs on into the next one.
    fn index_of(&self, address: u8) -> u8 {
        if self.two_lines.value { (address / 0x40 * 40 + address % 0x40) % 80 } else { address % 80 }
    }

    fn address_of(&self, index: u8) -> u8 {
        if self.two_lines.value { index / 40 * 0x40 + index % 40 } else { index }
    }

    fn addressed(&mut self) -> &mut Tracked<u8> {
        if self.in_cgram.value {
            &mut self.cgram[usize::from(self.address.value)]
        } else {
            &mut self.ddram[usize::from(self.index_of(self.address.value))]
        }
    }

    fn go_home(&mut self) {
        self.address = Tracked::certain(0).at_most(self.layout);
        self.offset = self.address;
        self.in_cgram = Tracked::certain(false);
        self.drop_prefetch();
    }

    fn set_address(&mut self, in_cgram: bool, address: Tracked<u8>) {
        self.in_cgram = Tracked::certain(in_cgram);
        self.address = address.at_most(self.layout);
        self.prefetch();
    }

    fn set_function(&mut self, eight_bit: bool, two_lines: bool, tall_font: bool) {
        let unchanged = self.two_lines.sure() == Some(two_lines) && self.tall_font.sure() == Some(tall_font);
        if self.initialised && !unchanged {
            self.layout = Certainty::Guess;
            self.address.doubt();
            self.data_register.doubt();
        }
        self.eight_bit = eight_bit;
        [self.two_lines, self.tall_font] = [two_lines, tall_font].map(Tracked::certain);
    }

    fn move_cursor(&mut self, right: bool) {
        self.step_address(Tracked::certain(right));
        if self.in_cgram.may_be(true) {
            self.address.doubt();
            self.in_cgram.doubt();
        }
        if self.in_cgram.value { self.drop_prefetch() } else { self.prefetch() }
    }

    fn shift_display(&mut self, left: bool) {
        self.offset.value = (self.offset.value + if left { 1 } else { 79 }) % 80;
    }

    fn step_address(&mut self, up: Tracked<bool>) {
        let step = |index: u8, length: u8| (index + if up.value { 1 } else { length - 1 }) % length;
        let value = if self.in_cgram.value {
            step(self.address.value, 64)
        } else {
            self.address_of(step(self.index_of(self.address.value), 80))
        };
        self.address =
            Tracked { value, ..self.address }.at_most(up.certainty).at_most(self.in_cgram.certainty);
    }

    fn prefetch(&mut self) {
        let aim = self.address.certainty.min(self.in_cgram.certainty);
        self.data_register = self.addressed().at_most(aim);
        self.prefetched = true;
    }

    fn drop_prefetch(&mut self) {
        self.data_register.doubt();
        self.prefetched = false;
    }
}
