//! Designs that Verilator refuses, or that a translation gets wrong. Each folder's `cmd` is what a user types.

use crate::common::{Run, Scratch, repo};
use rstest::rstest;
use std::path::Path;
use std::process::Command;

#[rstest]
#[case("ghdl2-partial-init", 0, &["│N: 7 "])]
#[case("ghdl5-latch", 0, &["│ABCD "])]
#[case("ghdl5-mux4", 0, &["│ABCD "])]
#[case("signal-named-posedge", 0, &["PASS top"])]
#[case("vhdl-93-error", 0, &["lcdtb.toml"])]
#[case("vhdl-case-integer", 0, &["PASS d", "1 transfer"])]
#[case("vhdl-inout-child", 0, &["PASS board", "1 transfer"])]
#[case("ansi-redeclared", 0, &["PASS d"])]
#[case("cache-vhdl-textio", 1, &["│GOOD ", "PASS top", "Row 0 shows \"BAD!\""])]
fn gives_its_verdict(#[case] name: &str, #[case] code: i32, #[case] texts: &[&str]) {
    let scratch = Scratch::new();
    for file in std::fs::read_dir(repo(&format!("tests/simulators/cases/{name}"))).unwrap().flatten() {
        std::fs::copy(file.path(), scratch.path(file.file_name())).unwrap();
    }
    let programs = Path::new(env!("CARGO_BIN_EXE_lcdtb")).parent().unwrap();
    let mut shell = Command::new("bash");
    shell
        .arg("cmd")
        .current_dir(scratch.path(""))
        .env("LCDTB_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    let run =
        Run::of(shell.env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap())));
    texts.iter().for_each(|text| _ = run.exits(code).says(text));
}
