//! What the panel shows: character codes, and dots with the cursor and the blink.

use super::chip::SPACE;
use super::{Certainty, Chip, Tracked};
use crate::datasheet::{Rom, Size};

/// Rows of five dots, top first, bit 4 leftmost. Rows below the font's last are 0.
pub(crate) type Dots = [u8; 11];

pub(crate) const LIT_ROW: u8 = 0x1F;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    /// The code at this place, even while the display is off.
    pub(crate) code: Tracked<u8>,
    /// With the cursor, and in the glyph's half of a blink.
    pub(crate) dots: Dots,
    /// The rows whose dots are defined, bit 0 for the top one.
    pub(crate) defined_rows: u16,
    pub(crate) blinks: bool,
}

impl Cell {
    /// Whether a controller may show these dots. Rows are scanned in turn, so a blink can
    /// change part-way down the cell.
    pub(crate) fn allows(&self, seen: &Dots, height: u8) -> bool {
        (0..usize::from(height)).all(|row| {
            self.defined_rows >> row & 1 == 0
                || seen[row] == self.dots[row]
                || self.blinks && seen[row] == LIT_ROW
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Screen {
    pub(crate) size: Size,
    pub(crate) rom: Rom,
    pub(crate) on: bool,
    /// Rows of dots in a cell: 8 or 11.
    pub(crate) height: u8,
    /// Row by row.
    pub(crate) cells: Vec<Cell>,
}

impl Screen {
    /// Stands for a cell whose content nobody knows. Neither ROM has this character.
    pub(crate) const UNKNOWN: char = '░';

    /// `chips` has one entry for each of the size's controllers.
    pub(crate) fn of(chips: &[&Chip], size: Size, rom: Rom) -> Self {
        let cells = size.places().map(|place| chips[place.controller].cell(place.line, place.position, rom));
        Self {
            size,
            rom,
            on: chips.iter().any(|chip| chip.display_on.value),
            height: chips[0].font_height(),
            cells: cells.collect(),
        }
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunks(self.size.columns.into())
    }

    pub(crate) fn symbol(&self, cell: &Cell) -> char {
        if cell.code.is_unknown() { Self::UNKNOWN } else { self.rom.symbol(cell.code.value) }
    }

    /// One character a cell.
    pub(crate) fn text_rows(&self) -> Vec<String> {
        self.rows().map(|row| row.iter().map(|cell| self.symbol(cell)).collect()).collect()
    }
}

impl Chip {
    pub(crate) fn font_height(&self) -> u8 {
        if self.tall_font.value && !self.two_lines.value { 11 } else { 8 }
    }

    /// A code's pattern in the present font, with no cursor, and the rows that are defined.
    pub(crate) fn glyph(&self, code: u8, rom: Rom) -> (Dots, u16) {
        let (mut dots, mut defined_rows) = (Dots::default(), 0);
        let height = self.font_height();
        for row in 0..height {
            let pattern = match (code, height) {
                (0x10.., _) => Tracked::certain(rom.dots(code, row)),
                (_, 8) => self.cgram[usize::from(code % 8 * 8 + row)],
                _ => self.cgram[usize::from(code % 8 / 2 * 16 + row)],
            };
            dots[usize::from(row)] = pattern.value & LIT_ROW;
            defined_rows |= u16::from(pattern.sure().is_some()) << row;
        }
        (dots, defined_rows)
    }

    /// The code at a position of a line, even while the display is off.
    fn code_shown(&self, line: u8, position: u8) -> Tracked<u8> {
        let mut code = [Tracked::certain(SPACE)];
        self.fill_codes_shown(line, position, &mut code, |code| code);
        code[0]
    }

    /// The same for neighbouring positions, from `first` on and at most a line of them.
    #[inline]
    pub(crate) fn fill_codes_shown<T: Copy>(
        &self,
        line: u8,
        first: u8,
        cells: &mut [T],
        convert: impl Fn(Tracked<u8>) -> T,
    ) {
        if line >= self.line_count() {
            let mode = self.two_lines.certainty.min(self.tall_font.certainty);
            return cells.fill(convert(Tracked::certain(SPACE).at_most(mode)));
        }
        let (codes, certainty) = (self.line(line), self.shift().certainty);
        let (wrapped, ahead) = codes.split_at(self.address_shown(0, first).into());
        let (near, far) = cells.split_at_mut(ahead.len().min(cells.len()));
        let fill = |(cell, code): (&mut T, &Tracked<u8>)| *cell = convert(code.at_most(certainty));
        near.iter_mut().zip(ahead).for_each(fill);
        far.iter_mut().zip(wrapped).for_each(fill);
    }

    pub(crate) fn cell(&self, line: u8, position: u8, rom: Rom) -> Cell {
        const ALL_ROWS: u16 = u16::MAX;
        let mode = self.two_lines.certainty.min(self.tall_font.certainty);
        let dark = |code: Tracked<u8>, certainty: Certainty| Cell {
            code,
            dots: Dots::default(),
            defined_rows: if certainty == Certainty::Certain { ALL_ROWS } else { 0 },
            blinks: false,
        };
        let code = self.code_shown(line, position);
        if line >= self.line_count() {
            return dark(code, mode);
        }
        let address = self.address_shown(line, position);
        if !self.display_on.value {
            return dark(code, self.display_on.certainty);
        }

        let (mut dots, mut defined_rows) = self.glyph(code.value, rom);
        let last_row = self.font_height() - 1;
        let cursor_here = !self.in_cgram.value && !self.address.is_unknown() && self.address.value == address;
        let place_is_sure = self.in_cgram.sure() == Some(false) && self.address.sure().is_some();
        let in_doubt = |flag: Tracked<bool>| match place_is_sure {
            true => cursor_here && flag.sure().is_none(),
            false => flag.may_be(true),
        };
        if cursor_here && self.cursor_on.value {
            dots[usize::from(last_row)] = LIT_ROW;
            defined_rows |= 1 << last_row;
        }
        if in_doubt(self.cursor_on) {
            defined_rows &= !(1 << last_row);
        }
        if in_doubt(self.blink_on)
            || code.certainty.min(mode).min(self.display_on.certainty) != Certainty::Certain
        {
            defined_rows = 0;
        }
        Cell { code, dots, defined_rows, blinks: cursor_here && self.blink_on.value }
    }
}
