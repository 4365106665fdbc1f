//! The one place where users' files are read and results are written.

mod input;
mod output;
mod toml_file;

pub(crate) use input::{
    decode_stream, inputs, is_input, note_input, open_input, read_replaceable_text, read_text,
    read_text_in_any_code_page,
};
pub(crate) use output::{OutputFile, write_new, write_whole};
pub(crate) use toml_file::TomlFile;

use std::path::Path;

/// `.` for a bare name.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A path or a name, as the reader's shell needs it in a command that is printed.
pub(crate) fn shell_word(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "-_./=+,:@".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
