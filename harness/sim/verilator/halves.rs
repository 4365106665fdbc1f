//! Parts a model's C++ into the design and the shim, for a quick build after an edit.
//!
//! The shim takes most of the compiler's time, and most edits leave it as it is. The design is then not
//! inlined into the clock loop, so it runs more slowly.

use crate::design::identifiers;

pub(super) struct Halves {
    pub(super) design: String,
    pub(super) shim: String,
}

impl Halves {
    /// `code` is that of a `ModelSource`. `None` if the shim calls a function that is not found in it.
    pub(super) fn of(code: &str, class: &str) -> Option<Self> {
        let (design, tail) = code.split_at(code.rfind("#define LCDTB_MODEL ")?);
        let mut shim: String = design.split_inclusive('\n').take(2).collect();
        shim += &format!("#include \"{class}__Syms.h\"\n");
        for name in identifiers(tail).filter(|name| name.starts_with(&format!("{class}___024root___"))) {
            let start = format!("void {name}(");
            let mut heads = design.lines().filter_map(|line| line.strip_suffix(" {"));
            shim += &format!("{};\n", heads.find(|head| head.contains(&start))?);
        }
        Some(Self { design: design.to_owned(), shim: shim + tail })
    }
}
