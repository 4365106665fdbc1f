//! Places in the user's VHDL, as GHDL names them in its comments and messages.

use crate::design::{Language, Rtl, identifiers};
use crate::error::{Error, Result};
use std::fs;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) file: String,
    pub(super) line: usize,
    /// From 1, with a tab stop every eight.
    column: usize,
}

impl Place {
    /// From `file:line:column`.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut fields = text.trim().rsplitn(3, ':');
        let (column, line) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
        Some(Self { file: fields.next()?.to_owned(), line, column })
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> Error {
        Error::new(cause).at_line(self.line as u64).in_file(&self.file)
    }

    /// The file's code before this place and from it on, in lower case and without comments.
    pub(super) fn code_around(&self, rtl: &Rtl) -> Result<[String; 2]> {
        let path = rtl.folder.join(&self.file);
        let bytes = fs::read(&path).map_err(|error| Error::io("read", &path, &error))?;
        // GHDL reads Latin-1.
        let text: String = bytes.into_iter().map(|byte| char::from(byte.to_ascii_lowercase())).collect();
        let start: usize = text.split_inclusive('\n').take(self.line.saturating_sub(1)).map(str::len).sum();
        let mut column = 1;
        let offset = text[start..].find(|character| {
            let is_here = column >= self.column;
            column += if character == '\t' { 8 - (column - 1) % 8 } else { 1 };
            is_here
        });
        let (before, after) = text.split_at(start + offset.unwrap_or(0));
        let uncommented = |line: &str| format!("{}\n", line.split_once("--").map_or(line, |(code, _)| code));
        Ok([before, after].map(|code| code.lines().map(uncommented).collect()))
    }
}

/// The code of all the VHDL sources.
pub(super) fn all_code(rtl: &Rtl) -> Result<String> {
    rtl.sources_in(Language::Vhdl).map(|source| Language::code(&rtl.folder.join(source))).collect()
}

/// The items of a list up to its closing bracket. `code` begins just after the opening one.
pub(super) fn items(code: &str, separator: char) -> Vec<&str> {
    let (mut found, mut start, mut depth) = (Vec::new(), 0, 0);
    for (index, character) in code.char_indices() {
        depth += i32::from(character == '(') - i32::from(character == ')');
        if depth < 0 || depth == 0 && character == separator {
            found.push(code[start..index].trim());
            start = index + 1;
        }
        if depth < 0 {
            break;
        }
    }
    found
}

/// What follows the bracket after the first `keyword`.
pub(super) fn list_after<'a>(code: &'a str, keyword: &str) -> Option<&'a str> {
    let word = identifiers(code).find(|word| *word == keyword)?;
    Some(code[word.as_ptr() as usize - code.as_ptr() as usize..].split_once('(')?.1)
}
