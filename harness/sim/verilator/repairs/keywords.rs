//! Escapes names that a later standard made keywords, such as `bit`, `do` and `config`.
//!
//! Reading the file as an older standard would not do for one that also uses a newer construct.

use super::declarations;
use super::tokens::{Edits, Tokens, at};

/// Those that Verilog-2001 added for configurations, and those of SystemVerilog that are plain words.
const LATER_KEYWORDS: &str = "alias assert assume before bind bins bit break byte cell chandle checker class \
    clocking config const constraint context continue cover cross design dist do enum eventually expect export \
    extends extern final foreach global iff implements implies import incdir include inside instance int \
    interconnect interface intersect let liblist library local logic longint matches modport new null package \
    packed priority process program property protected pure rand randc ref restrict return sequence \
    shortint soft solve static string strong struct super tagged this throughout timeunit type typedef union \
    unique until untyped use var virtual void weak wildcard with within";

fn is_later_keyword(word: &str) -> bool {
    LATER_KEYWORDS.split(' ').any(|keyword| keyword == word)
}

pub(super) fn repair(module: &Tokens, edits: &mut Edits) {
    let names = declarations::anywhere(module).into_iter().map(|declared| declared.name);
    let names: Vec<&str> = names.filter(|name| is_later_keyword(name)).collect();
    for (index, token) in module.iter().enumerate().skip(2) {
        let names_a_port = module[index - 1] == "." && ["(", ","].contains(&module[index - 2]);
        if names.contains(token) || names_a_port && at(module, index + 1) == "(" && is_later_keyword(token) {
            edits.replace(token, format!("\\{token} "));
        }
    }
}
