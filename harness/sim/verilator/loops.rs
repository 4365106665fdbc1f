//! Guards the loops in generated code, so that an endless one is caught. `build.rs` uses this file too.
//!
//! `cpp/generated.h` has the guard.

/// The scheduler's loops have a limit of their own, and `__Vilp` counts through an array.
fn is_verilators(line: &str) -> bool {
    ["Continue)", "PhaseResult)", "__Vilp"].iter().any(|mark| line.contains(mark) && line.contains("__V"))
        && !line.contains("__DOT__")
}

/// Whether the code has a loop over a design's data, or calls one for wide arithmetic.
pub(crate) fn are_in(code: &str) -> bool {
    let is_loop = |line: &str| line.trim_start().starts_with("while (") && !line.contains("Continue)");
    code.lines().any(|line| {
        is_loop(line) || line.contains("VL_") && ["_W(", "_WW"].iter().any(|it| line.contains(it))
    })
}

pub(crate) fn guarded(code: &str) -> String {
    let guard = |line: &str| {
        let statement = line.trim_start();
        let counted = || line.replacen("while (", "while (lcdtb_loop.count(), ", 1);
        if statement == "do {" {
            format!("LCDTB_GUARDED {line}\n")
        } else if statement.starts_with("while (") && !is_verilators(line) {
            format!("LCDTB_GUARDED {}\n", counted())
        } else if statement.starts_with("} while (") && !is_verilators(line) {
            counted() + "\n"
        } else {
            format!("{line}\n")
        }
    };
    code.lines().map(guard).collect()
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    #[rstest]
    #[case("while ((vlSelf->top__DOT__i < 9U)) {", true)]
    #[case("while (vlSelf->top__DOT__mayContinue) {", true)]
    #[case("while (vlSelf->mayContinue) {", true)]
    #[case("do {\n} while ((1U > n));", true)]
    #[case("while ((__Vilp <= 0x3fU)) {", false)]
    #[case("do {\n} while (vlSelfRef.__VnbaPhaseResult);", false)]
    fn only_a_loop_that_may_be_endless_is_counted(#[case] code: &str, #[case] is_counted: bool) {
        assert_eq!(super::guarded(code).contains("count()"), is_counted);
    }
}
