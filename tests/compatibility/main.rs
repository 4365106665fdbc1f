//! Files that a release wrote or accepted must work in every later one.
//!
//! Each folder holds the files of one release. They are never edited or regenerated: if a test here
//! fails, the program is what must change.

#[path = "../common/mod.rs"]
mod common;

mod inputs;
mod json;

use common::{Scratch, repo};

/// A folder with the stored files, and the sources that their design files name.
pub fn stored() -> Scratch {
    let scratch = Scratch::new();
    let files =
        std::fs::read_dir(repo("tests/compatibility/0.1.0")).unwrap().map(|entry| entry.unwrap().path());
    let sources =
        ["clone/tiny_lcd.v", "driver/lcd_driver.v"].map(|name| repo(&format!("examples/{name}")).into());
    for path in files.chain(sources) {
        std::fs::copy(&path, scratch.path(path.file_name().unwrap())).unwrap();
    }
    scratch
}

/// The same, with the bug that `shrunk.lcd` and the reports of `verify` came from.
pub fn stored_with_bug() -> Scratch {
    let scratch = stored();
    scratch.edit("tiny_lcd.v", "increment <= 1'b1;", "");
    scratch
}

/// The words of a command line.
pub fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}
