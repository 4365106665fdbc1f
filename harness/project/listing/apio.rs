//! Apio's `apio.ini`. It lists no files: every source under its folder counts.

use super::builder::{Builder, split};
use super::paths::{absolute, stem};
use crate::error::Result;
use crate::files::{folder_of, read_text_in_any_code_page};
use crate::project::Stated;
use crate::project::constraints::is_constraints;
use crate::project::syntax::{numbered_lines, split_comment};
use std::path::Path;

struct Setting {
    section: String,
    key: String,
    value: Stated<String>,
}

pub(super) fn read(builder: &mut Builder, path: &Path) -> Result<()> {
    let settings = settings(&read_text_in_any_code_page(path)?, path);
    let get = |section: &str, key: &str| {
        let setting = settings.iter().find(|setting| setting.section == section && setting.key == key)?;
        Some(setting.value.clone()).filter(|value| !value.value.is_empty())
    };
    let first = settings.iter().map(|setting| setting.section.clone()).find(|name| name.starts_with("env"));
    let chosen =
        get("apio", "default-env").map(|name| format!("env:{}", name.value)).or(first).unwrap_or_default();
    let option = |key| get(&chosen, key).or_else(|| get("common", key));

    builder.listing.top = option("top-module");
    builder.listing.device = option("board").map(|board| board.value);
    split(option("defines"), &['\n']).iter().for_each(|one| builder.define(one));
    let named_constraints = option("constraint-file");
    named_constraints.iter().for_each(|file| builder.file(file, None));
    let folder = absolute(folder_of(path));
    let mut known = builder.known.to_vec();
    known.sort();
    for file in known {
        let is_own = absolute(&file).strip_prefix(&folder).is_ok_and(|inner| !inner.starts_with("_build"));
        let is_left_out =
            stem(&file).ends_with("_tb") || named_constraints.is_some() && is_constraints(&file);
        if is_own && !is_left_out {
            builder.found_file(file, None);
        }
    }
    Ok(())
}

fn unquoted(value: &str) -> &str {
    value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(value)
}

/// As Python reads them: a line that is indented further continues the value above it.
fn settings(text: &str, path: &Path) -> Vec<Setting> {
    let mut settings: Vec<Setting> = Vec::new();
    let (mut section, mut key_indent) = ("", usize::MAX);
    for (number, line) in numbered_lines(text) {
        let indent = line.len() - line.trim_start().len();
        let code = split_comment(line, &[";", "#"]).0.trim();
        if let Some(name) = code.strip_prefix('[') {
            (section, key_indent) = (name.trim_end_matches(']'), usize::MAX);
        } else if let Some(last) = settings.last_mut().filter(|_| indent > key_indent && !code.is_empty()) {
            last.value.value += &format!("\n{code}");
        } else if let Some((key, value)) = code.split_once(['=', ':']) {
            key_indent = indent;
            let value = Stated::new(unquoted(value.trim()).to_owned(), path, number);
            settings.push(Setting { section: section.to_owned(), key: key.trim().to_lowercase(), value });
        }
    }
    settings
}
