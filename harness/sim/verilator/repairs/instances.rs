//! Names the instances that have no name, which some synthesis tools allow.

use super::tokens::{Edits, Tokens, after, at, is_name, outermost};

/// The last tokens of a module's items.
const ITEM_ENDS: [&str; 7] = [";", "end", "endcase", "endfunction", "endtask", "generate", "endgenerate"];
/// Items that look like an instance.
const KEYWORDS: [&str; 8] = ["if", "for", "case", "casex", "casez", "assert", "assume", "cover"];
/// These hold calls that look like one.
const OTHER_SCOPES: [&str; 3] = ["endproperty", "endsequence", "endclass"];

/// The index of each instance's module, and of what follows that and its parameters.
pub(super) fn find(module: &Tokens, starts: impl Iterator<Item = usize>) -> Vec<(usize, usize)> {
    let begins_item = |index: usize| {
        let before = |back: usize| index.checked_sub(back).map_or("", |before| module[before]);
        ITEM_ENDS.contains(&before(1)) || before(1) == "begin" || before(3) == "begin" && before(2) == ":"
    };
    let starts =
        starts.filter(|it| begins_item(*it) && is_name(module[*it]) && !KEYWORDS.contains(&module[*it]));
    starts.map(|it| (it, if at(module, it + 1) == "#" { after(module, it + 2) } else { it + 1 })).collect()
}

pub(super) fn repair(module: &Tokens, edits: &mut Edits) {
    if module.iter().any(|token| OTHER_SCOPES.contains(token)) {
        return;
    }
    for (start, next) in find(module, outermost(module, 0)) {
        if at(module, next) == "(" && at(module, after(module, next)) == ";" {
            edits.insert_before(module[next], format!(" unnamed_{start} "));
        }
    }
}
