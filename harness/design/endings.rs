//! What a file's ending says of it.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Verilog,
    Vhdl,
    /// What Verilog includes.
    Header,
    /// A memory's contents.
    Data,
}

impl FileKind {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "v" | "sv" => Some(Self::Verilog),
            "vhd" | "vhdl" => Some(Self::Vhdl),
            "vh" | "svh" | "h" | "inc" | "vinc" => Some(Self::Header),
            "mem" | "hex" | "mif" | "dat" => Some(Self::Data),
            _ => None,
        }
    }

    pub(crate) fn is_source(path: &Path) -> bool {
        matches!(Self::of(path), Some(Self::Verilog | Self::Vhdl))
    }
}
