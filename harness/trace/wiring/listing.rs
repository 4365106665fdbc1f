//! Lists signal names in a message.

use crate::error::excerpt;

/// "`a`, `b` or `c`", cut short if long.
pub(super) fn listing(names: impl Iterator<Item = String>, conjunction: &str) -> String {
    const MOST_LISTED: usize = 20;
    let mut names: Vec<String> =
        names.take(MOST_LISTED + 1).map(|name| format!("`{}`", excerpt(&name))).collect();
    names.dedup();
    let last = if names.len() > MOST_LISTED { names.pop().map(|_| "others".into()) } else { names.pop() };
    let last = last.unwrap_or_default();
    if names.is_empty() { last } else { format!("{} {conjunction} {last}", names.join(", ")) }
}
