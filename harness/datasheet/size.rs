//! Module sizes, and where each visible cell lies on the controller's lines.

use crate::error::{Error, Result};
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Size {
    pub(crate) columns: u8,
    pub(crate) rows: u8,
    /// One row of panel wired as two lines of eight.
    split: bool,
}

/// Where a cell of the panel lies, before any display shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    /// 1 only in the lower half of a 40x4 module.
    pub(crate) controller: usize,
    pub(crate) line: u8,
    pub(crate) position: u8,
}

impl Place {
    pub(crate) fn address(self) -> u8 {
        self.line * 0x40 + self.position
    }
}

impl Size {
    /// Of any in `ALL`.
    pub(crate) const MOST_COLUMNS: usize = 40;
    pub(crate) const TWO_CONTROLLERS: Self = Self::ALL[Self::ALL.len() - 1];
    pub(crate) const ALL: [Self; 11] = [
        Self::new(8, 1),
        Self::new(16, 1),
        Self { split: true, ..Self::new(16, 1) },
        Self::new(8, 2),
        Self::new(16, 2),
        Self::new(20, 2),
        Self::new(24, 2),
        Self::new(40, 2),
        Self::new(16, 4),
        Self::new(20, 4),
        Self::new(40, 4),
    ];

    const fn new(columns: u8, rows: u8) -> Self {
        Self { columns, rows, split: false }
    }

    /// Not a real module: every position of one controller's lines.
    pub(crate) fn whole_lines(line_count: u8) -> Self {
        Self::new(80 / line_count, line_count)
    }

    /// Whether the module needs the controller's two-line mode.
    pub(crate) fn two_lines(self) -> bool {
        self.rows > 1 || self.split
    }

    pub(crate) fn controllers(self) -> usize {
        if (self.columns, self.rows) == (40, 4) { 2 } else { 1 }
    }

    pub(crate) fn place(self, row: u8, column: u8) -> Place {
        if self.split {
            Place { controller: 0, line: column / 8, position: column % 8 }
        } else if self.controllers() == 2 {
            Place { controller: usize::from(row / 2), line: row % 2, position: column }
        } else {
            Place { controller: 0, line: row % 2, position: row / 2 * self.columns + column }
        }
    }

    /// The runs of columns that show neighbouring positions of a line.
    pub(crate) fn stretches(self) -> impl Iterator<Item = Range<u8>> {
        let length = if self.split { self.columns / 2 } else { self.columns };
        (0..=u8::from(self.split)).map(move |index| index * length..(index + 1) * length)
    }

    /// Every cell's place, row by row.
    pub(crate) fn places(self) -> impl Iterator<Item = Place> {
        (0..self.rows).flat_map(move |row| (0..self.columns).map(move |column| self.place(row, column)))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}{}", self.columns, self.rows, if self.split { "-split" } else { "" })
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase().replace('×', "x");
        let names = Self::ALL.map(|size| size.to_string());
        Self::ALL.into_iter().find(|size| size.to_string() == name).ok_or_else(|| {
            Error::unknown("size", text, &names).help(format!("choose from: {}", names.join(", ")))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rstest::rstest;

    #[rstest]
    #[case("8x1", &[0x00])]
    #[case("24x2", &[0x00, 0x40])]
    #[case("16x4", &[0x00, 0x40, 0x10, 0x50])]
    #[case("20x4", &[0x00, 0x40, 0x14, 0x54])]
    #[case("40x4", &[0x00, 0x40, 0x00, 0x40])]
    fn rows_start_where_the_datasheets_say(#[case] size: Size, #[case] starts: &[u8]) {
        assert_eq!((0..size.rows).map(|row| size.place(row, 0).address()).collect::<Vec<_>>(), starts);
    }

    #[test]
    fn stretches_cover_each_row_with_neighbouring_positions() {
        for size in Size::ALL {
            assert!(usize::from(size.columns) <= Size::MOST_COLUMNS);
            let by_stretches = (0..size.rows).flat_map(|row| {
                size.stretches().flat_map(move |columns| {
                    let first = size.place(row, columns.start);
                    (0..columns.len() as u8)
                        .map(move |step| Place { position: first.position + step, ..first })
                })
            });
            assert!(by_stretches.eq(size.places()), "{size}");
        }
    }

    #[test]
    fn a_split_row_jumps_to_the_second_line() {
        let size: Size = "16x1-split".parse().unwrap();
        assert_eq!([7, 8].map(|column| size.place(0, column).address()), [0x07, 0x40]);
    }
}
