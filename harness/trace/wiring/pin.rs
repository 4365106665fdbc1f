//! The pins that a signal can be assigned to.

use crate::trace::lines::line;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::trace) enum BusPin {
    E,
    E2,
    Rs,
    Rw,
    Db,
    DbIn,
    DbOut,
    DbOe,
    Sda,
    Scl,
}

impl BusPin {
    pub(super) const ALL: [Self; 10] = [
        Self::E,
        Self::E2,
        Self::Rs,
        Self::Rw,
        Self::Db,
        Self::DbIn,
        Self::DbOut,
        Self::DbOe,
        Self::Sda,
        Self::Scl,
    ];

    pub(super) fn name(self) -> &'static str {
        ["e", "e2", "rs", "rw", "db", "db_in", "db_out", "db_oe", "sda", "scl"][self as usize]
    }

    pub(super) fn title(self) -> String {
        self.name().to_uppercase().replace("RW", "R/W")
    }

    pub(super) fn first_line(self) -> u8 {
        use line::{DB, DB_OE, DB_OUT, E, E2, RS, RW, SCL, SDA};
        [E, E2, RS, RW, DB, DB, DB_OUT, DB_OE, SDA, SCL][self as usize]
    }
}
