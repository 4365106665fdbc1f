//! The ports of a design's top module.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Input,
    Output,
    Inout,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Port {
    pub(crate) name: String,
    pub(crate) direction: Direction,
    /// The index of its high bit and of its low bit, as declared.
    pub(crate) range: [i32; 2],
}

impl Port {
    pub(crate) fn width(&self) -> usize {
        self.range[0].abs_diff(self.range[1]) as usize + 1
    }
}
