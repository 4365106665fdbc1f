//! Removes the checks that `--assert` makes of `full_case` and `parallel_case` comments.
//!
//! The comments are hints for synthesis, which other simulators ignore. No flag turns their checks
//! off alone, and Verilator 5.006 gives `unique` and `priority` the same messages, so the source decides.

use crate::design::identifiers;

const PRAGMAS: [&str; 2] = ["full_case", "parallel_case"];

/// `code` is Verilator's output, and `read` gives a source file by the name that is used there.
pub(super) fn without_checks(mut code: &str, read: impl Fn(&str) -> Option<Vec<u8>>) -> String {
    let mut kept = String::with_capacity(code.len());
    while let Some(start) = code.find("VL_WRITEF") {
        kept += &code[..start];
        code = &code[start..];
        let removed = Check::at_start_of(code).filter(|check| {
            read(check.file).is_some_and(|source| check.comes_from_comment(&String::from_utf8_lossy(&source)))
        });
        let length = removed.as_ref().map_or(1, |check| check.length);
        kept += if removed.is_some() { ";" } else { &code[..length] };
        code = &code[length..];
    }
    kept + code
}

/// The two statements that print a case's failure and then stop.
struct Check<'a> {
    file: &'a str,
    line: usize,
    /// The keywords that would ask for this check.
    qualifiers: [&'static str; 2],
    /// Of the statements' text.
    length: usize,
}

impl<'a> Check<'a> {
    fn at_start_of(code: &'a str) -> Option<Self> {
        let message =
            code.lines().next()?.split_once("Assertion failed in ")?.1.split_once(": synthesis ")?.1;
        let (print, rest) = code.split_once(");\n")?;
        let stop = rest.lines().next()?;
        let (file, after) = stop.trim_start().strip_prefix("VL_STOP_MT(\"")?.split_once("\", ")?;
        let line = after.split_once(',')?.0.parse().ok()?;
        let qualifiers =
            ["unique", if message.contains("multiple matches") { "unique0" } else { "priority" }];
        Some(Self { file, line, qualifiers, length: print.len() + ");\n".len() + stop.len() })
    }

    /// When in doubt the check stays, since a lost assertion would go unnoticed.
    fn comes_from_comment(&self, source: &str) -> bool {
        let start: usize = source.split_inclusive('\n').take(self.line.saturating_sub(1)).map(str::len).sum();
        let line = source[start..].lines().next().unwrap_or_default();
        let keywords =
            identifiers(without_comment(line)).filter(|word| ["case", "casex", "casez"].contains(word));
        let places: Vec<usize> =
            keywords.map(|word| word.as_ptr() as usize - source.as_ptr() as usize).collect();
        let is_qualified = |place: &usize| {
            let words =
                source[..*place].lines().rev().find_map(|line| identifiers(without_comment(line)).last());
            words.is_some_and(|word| self.qualifiers.contains(&word))
        };
        let has_pragma = |place: &usize| {
            let head = before_first_item(&source[*place..]).to_ascii_lowercase();
            PRAGMAS.iter().any(|pragma| head.contains(pragma))
        };
        places.iter().any(has_pragma) && !places.iter().any(is_qualified)
    }
}

fn without_comment(line: &str) -> &str {
    line.split_once("//").map_or(line, |(code, _)| code)
}

/// A case statement up to the colon of its first item.
fn before_first_item(statement: &str) -> &str {
    let (mut depth, mut rest) = (0, statement);
    while let Some(first) = rest.chars().next().filter(|first| *first != ':' || depth > 0) {
        depth += i32::from("([{".contains(first)) - i32::from(")]}".contains(first));
        let comment = [("//", "\n"), ("/*", "*/")].into_iter().find(|(open, _)| rest.starts_with(open));
        rest = match comment {
            Some((_, close)) => rest.split_once(close).map_or("", |(_, after)| after),
            None => &rest[first.len_utf8()..],
        };
    }
    &statement[..statement.len() - rest.len()]
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    const NONE: &str = "full_case, but non-match found";
    const SEVERAL: &str = "parallel_case, but multiple matches found";

    #[rstest]
    #[case("\ncase (n) // synopsys full_case\n1: ;", NONE, false)]
    #[case("\ncasez (n[3:0]) // note: one-hot\n/* synthesis parallel_case */ 1: ;", SEVERAL, false)]
    #[case("// each is unique\ncase (n) `FULL_CASE 1: ;", NONE, false)]
    #[case("\npriority case (n) // synopsys parallel_case\n1: ;", SEVERAL, false)]
    #[case("\npriority case (n) // synopsys parallel_case\n1: ;", NONE, true)]
    #[case("unique // why\ncase (n) // synopsys parallel_case\n1: ;", SEVERAL, true)]
    #[case("\n`UNIQUE case (n) 1: ; endcase\ncase (m) // synopsys parallel_case", SEVERAL, true)]
    #[case("", NONE, true)]
    fn only_a_check_that_a_comment_asks_for_is_removed(
        #[case] source: &str,
        #[case] message: &str,
        #[case] stays: bool,
    ) {
        let code = format!(
            "{{\n  VL_WRITEF(\"t.v:2: Assertion failed in %Nt: synthesis {message}\\n\",\n 64,name());\n  \
             VL_STOP_MT(\"t.v\", 2, \"\");\n}}\nVL_WRITEF(\"hello\");\n"
        );
        let result = super::without_checks(&code, |_| Some(source.into()));
        assert_eq!(result, if stays { &code } else { "{\n  ;\n}\nVL_WRITEF(\"hello\");\n" });
    }
}
