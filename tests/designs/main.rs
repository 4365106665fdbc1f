//! Design files, `init`, `export` and the build cache, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod assertions;
mod cache;
mod dependencies;
mod errors;
mod generated;
mod init;
mod rest;
mod shortcuts;
mod styles;
mod translation;
mod tutorial;
mod verilog;
mod vhdl;

use common::{Run, Scratch};

/// The start of a design file for a write-only host.
pub const HOST: &str =
    "role = 'host'\ntop = 'top'\nsources = ['top.v']\npins = { e = 'e', rs = 'rs', db = 'db' }\n";

/// Plays a short script, which reads back over the bus if `reads`. If the design builds, it must
/// also give the same result with no short cuts.
pub fn play(scratch: &Scratch, reads: bool) -> Run {
    let read_back = if reads { "goto 0 1\nread data 0x69\nread status 0x02\n" } else { "" };
    scratch.write("hi.lcd", format!("init\ntext \"Hi\"\n{read_back}expect row 0 \"Hi\"\n"));
    let arguments = ["run", "hi.lcd", "--design", "lcdtb.toml"];
    let run = scratch.lcdtb(&[&arguments[..], &["--internals", "none"]].concat());
    if run.code != 2 {
        shortcuts::both_ways(scratch, &arguments);
    }
    run
}
