//! Joins Verilator's output and the shim into one C++ file. `build.rs` uses this file too.
//!
//! One file is parsed once and optimised as a whole.

use super::{loops, purity, shortcuts};
use std::fs;
use std::io;
use std::path::Path;

pub(crate) struct ModelSource {
    pub(crate) code: String,
    /// Verilator was run with `--timing`.
    #[allow(dead_code, reason = "`build.rs` does not read it")]
    pub(crate) timed: bool,
    /// Its clocks run loops, its own or those of arithmetic on more than 64 bits.
    #[allow(dead_code, reason = "`build.rs` does not read it")]
    pub(crate) has_loops: bool,
    /// The stems of the files of Verilator's runtime that it needs.
    pub(crate) runtime: Vec<String>,
}

/// `folder` is Verilator's `--Mdir`, and `class` its `--prefix`.
pub(crate) fn assemble(folder: &Path, class: &str, traced: bool, timed: bool) -> io::Result<ModelSource> {
    let lists = fs::read_to_string(folder.join(format!("{class}_classes.mk")))?;
    let read = |names: &[&str]| -> io::Result<String> {
        let stems = names.iter().flat_map(|name| listed(&lists, name));
        let files = stems.map(|stem| fs::read(folder.join(format!("{stem}.cpp"))));
        files.map(|bytes| Ok(String::from_utf8_lossy(&bytes?).into_owned())).collect()
    };
    let (hot, cold) =
        (read(&["VM_CLASSES_FAST", "VM_SUPPORT_FAST"])?, read(&["VM_CLASSES_SLOW", "VM_SUPPORT_SLOW"])?);

    let settle = ["static", "settle"].map(|phase| format!("{class}___024root___eval_{phase}"));
    let settle = settle
        .iter()
        .filter(|function| cold.contains(&format!("void {function}({class}___024root* vlSelf) {{")));
    let settle: String = settle.map(|function| format!("{function}((top).rootp); ")).collect();
    let mut shortcuts = String::new();
    if !traced && !timed {
        shortcuts = shortcuts::macros(&hot, class);
        if purity::depends_only_on_state(&hot, &headers(folder)?, class) {
            shortcuts += "#define LCDTB_CAN_REST\n";
        }
    }
    let factory = if traced { "lcdtb_create_traced" } else { "lcdtb_create" };
    let generated = loops::guarded(&(hint_branches(&hot) + &cold));
    let (trace, timing) = (u8::from(traced), u8::from(timed));
    let code = format!(
        "#define LCDTB_TIMING {timing}
#include \"generated.h\"
{generated}
#define LCDTB_MODEL {class}
#define LCDTB_CREATE {factory}
#define LCDTB_TRACE {trace}
#define LCDTB_SETTLE(top) {settle}
{shortcuts}#include \"shim.h\"
"
    );
    let runtime = ["VM_GLOBAL_FAST", "VM_GLOBAL_SLOW"].iter().flat_map(|name| listed(&lists, name));
    Ok(ModelSource {
        code,
        timed,
        has_loops: loops::are_in(&hot),
        runtime: runtime.map(str::to_owned).collect(),
    })
}

/// The text of the generated headers.
fn headers(folder: &Path) -> io::Result<String> {
    let paths = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let paths = paths.filter(|path| path.extension().is_some_and(|end| end == "h"));
    paths.map(|path| Ok(String::from_utf8_lossy(&fs::read(path)?).into_owned())).collect()
}

/// The words that a makefile adds to one variable.
fn listed<'a>(makefile: &'a str, variable: &str) -> impl Iterator<Item = &'a str> {
    let mut lines = makefile.lines();
    lines.find(|line| line.starts_with(&format!("{variable} +=")));
    lines.take_while(|line| line.ends_with('\\')).filter_map(|line| line.split_whitespace().next())
}

/// Tells the compiler that the design's own conditions are usually false, as on most clocks of a design
/// that waits for an LCD. An idle clock then takes no branches, and is about a sixth faster.
fn hint_branches(code: &str) -> String {
    let mut in_design = false;
    let hint = |line: &str| {
        if !line.starts_with(' ') && line.ends_with('{') {
            in_design = line.contains("_sequent__") || line.contains("_comb__");
        }
        let condition = line.trim_start().trim_start_matches("} else ").strip_prefix("if (");
        // Other conditions are Verilator's own, or the C++ of a `$c`.
        match in_design && condition.is_some_and(|text| text.starts_with('(') || text.starts_with("vlSelf")) {
            true => line.replacen("if (", "if LCDTB_UNLIKELY(", 1) + "\n",
            false => line.to_owned() + "\n",
        }
    };
    code.lines().map(hint).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_designs_conditions_get_a_hint() {
        let function = |name: &str| {
            format!(
                "void {name}() {{\n    if (vlSelf->a) {{\n    }} else if ((b)) {{\n    }}\n    if (int c = f()) g();\n}}\n"
            )
        };
        let hinted = super::hint_branches(&(function("V___nba_sequent__TOP__0") + &function("V___eval")));
        assert_eq!(hinted.matches("if LCDTB_UNLIKELY(").count(), 2);
        assert!(hinted.ends_with(&function("V___eval")));
    }
}
