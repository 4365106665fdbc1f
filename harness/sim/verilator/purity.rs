//! Finds whether a model's bytes decide all that it does, as `cpp/rest.h` needs. `build.rs` uses this file too.
//!
//! Anything that is not known here counts against it. Reading the time, `$random` and printing are
//! allowed, since the hooks notice each as it happens.

/// The operations among Verilator's `VL_` functions, without the letters for their operands' sizes.
const OPERATIONS: &str = "ADD AND ASSIGN ASSIGNBIT ASSIGNSEL BITISSET BITSEL CHANGEXOR CLEAN CLOG2 CONCAT CONST \
    CONSTHI CONSTLO COUNTBITS COUNTONES DIV DIVS EQ EXTEND EXTENDS GT GTE GTES GTS ISTOR ITOR LT LTE LTES LTS MASK \
    MODDIV MODDIVS MOSTSETBITP1 MUL MULS NEGATE NEQ NOT ONEHOT ONEHOT0 OR POW POWSS REDAND REDOR REDXOR REPLICATE \
    RTOI RTOIROUND SEL SET SHIFTL SHIFTR SHIFTRS STREAML SUB XOR ZERO COND LIKELY UNLIKELY ATTR DEBUG DBG INLINE";
/// These end in a hook.
const HOOKED: &str = "VL_TIME_Q VL_TIME_D VL_TIME_UNITED_Q VL_TIME_UNITED_D VL_RANDOM_I VL_RANDOM_Q VL_WRITEF \
    VL_WRITEF_NX VL_STOP_MT VL_FINISH_MT VL_FATAL_MT";
/// Other words that may stand before a bracket.
const CALLS: &str = "if while return at any clear set andNot thisOr word setBit data neq assign name ref get debug \
    assertOn assertOnGet overWidthError threadContextp";
/// A member of any other of Verilator's types may keep its value on the heap.
const TYPES: [&str; 5] = ["VlWide", "VlUnpacked", "VlTriggerVec", "VlDeleter", "VlNull"];

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// `code` is what runs after power-on, and `headers` declare the state.
pub(crate) fn depends_only_on_state(code: &str, headers: &str, class: &str) -> bool {
    let has_embedded_code =
        [code, headers].iter().any(|text| text.contains("`systemc") || text.contains("// $c "));
    let is_plain_member = |line: &str| {
        words(line).all(|(word, _)| !word.starts_with("Vl") || TYPES.contains(&word))
            && (!line.contains("std::") || line.contains('('))
    };
    !has_embedded_code
        && headers.lines().all(is_plain_member)
        && evaluation(code, class).all(|line| is_pure(line, class))
}

/// The lines of the design's functions, without the model's own constructor and the like.
fn evaluation<'a>(code: &'a str, class: &str) -> impl Iterator<Item = &'a str> {
    let (mut in_design, prefix) = (false, format!("{class}_"));
    code.lines().filter(move |line| {
        if !line.starts_with([' ', '#']) && !line.is_empty() {
            in_design = line.ends_with('{') && line.contains(&prefix) && !line.contains("__Syms::");
            return false;
        }
        in_design && !line.starts_with('#') && !line.trim_start().starts_with("//")
    })
}

fn is_pure(line: &str, class: &str) -> bool {
    // The text of a message may hold any word.
    let line = line.replace("\\\\", "").replace("\\\"", "");
    let line: String = line.split('"').step_by(2).collect();
    words(&line).all(|(word, rest)| match word.strip_prefix("VL_") {
        Some(name) => is_in(HOOKED, word) || name.split('_').next().is_some_and(|it| is_in(OPERATIONS, it)),
        None if word == "static" => rest.starts_with(" const"),
        None if word == "_vm_contextp__" => {
            ["->debug(", "->assertOn"].iter().any(|call| rest.starts_with(call))
        }
        None if rest.starts_with('(') => is_in(CALLS, word) || word.starts_with(&format!("{class}_")),
        None => !["extern", "thread_local"].contains(&word),
    })
}

/// Each with the text after it.
fn words(line: &str) -> impl Iterator<Item = (&str, &str)> {
    let words = line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    words.map(|word| (word, &line[word.as_ptr() as usize - line.as_ptr() as usize + word.len()..]))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    #[rstest]
    #[case("VL_ADD_W(4, a, b, c); V_sub___nba__0(sub);", "VlWide<4> a;", true)]
    #[case("VL_WRITEF(\"f(\\\"%t\\\")\", 64, VL_TIME_UNITED_Q(1));", "", true)]
    #[case("a = VL_FGETS_NI(b, c);", "", false)]
    #[case("VL_RANDOM_W(100, a);", "", false)]
    #[case("a = rand();", "", false)]
    #[case("static int calls; a = ++calls > 9;", "", false)]
    #[case("a = vlSymsp->_vm_contextp__->time();", "", false)]
    #[case("", "std::string text;", false)]
    #[case("", "VlQueue<CData> waiting;", false)]
    fn only_known_code_may_rest(#[case] statement: &str, #[case] member: &str, #[case] may_rest: bool) {
        let code = format!(
            "void V::eval() {{\n    other();\n}}\nvoid V___024root___nba() {{\n    {statement}\n}}\n"
        );
        assert_eq!(super::depends_only_on_state(&code, member, "V"), may_rest);
    }
}
