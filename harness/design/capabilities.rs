//! What a design supports, and what it can show.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Capabilities {
    pub(crate) reads: bool,
    /// Whether it is known when the design drives DB.
    pub(crate) sees_drive: bool,
    pub(crate) has_reset: bool,
    pub(crate) bus4: bool,
    pub(crate) bus8: bool,
    pub(crate) busy: bool,
    pub(crate) cgram: bool,
    pub(crate) one_line: bool,
    pub(crate) font5x10: bool,
    pub(crate) probe_ddram: bool,
    pub(crate) probe_cgram: bool,
    pub(crate) probe_shift: bool,
    pub(crate) probe_display_on: bool,
    pub(crate) probe_cursor_on: bool,
    pub(crate) probe_blink_on: bool,
    pub(crate) probe_cell: bool,
    pub(crate) probe_dots: bool,
    /// COM and SEG.
    pub(crate) panel: bool,
    pub(crate) seg_count: u8,
    pub(crate) panel_cl1: bool,
    pub(crate) panel_cl2: bool,
    pub(crate) panel_m: bool,
    pub(crate) panel_d: bool,
}

impl Capabilities {
    /// The core is judged at its pins alone.
    pub(crate) const BUNDLED: Self = Self {
        reads: true,
        sees_drive: true,
        has_reset: true,
        bus4: true,
        bus8: true,
        busy: true,
        cgram: true,
        one_line: true,
        font5x10: true,
        probe_ddram: false,
        probe_cgram: false,
        probe_shift: false,
        probe_display_on: false,
        probe_cursor_on: false,
        probe_blink_on: false,
        probe_cell: false,
        probe_dots: true,
        panel: true,
        seg_count: 40,
        panel_cl1: true,
        panel_cl2: true,
        panel_m: true,
        panel_d: true,
    };
}
