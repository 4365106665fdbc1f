//! Random small hosts, each simulated with short cuts, without them, and by Icarus.
//!
//! `LCDTB_DESIGN_SEEDS=12..100` chooses other seeds than the default.

mod design;
pub mod icarus;

use crate::common::Scratch;
use crate::shortcuts::{assert_same_rows, both_ways_in};
use design::{Design, SHAPES};
use std::ops::Range;

fn seeds(default: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("LCDTB_DESIGN_SEEDS") else { return default };
    let range = text.split_once("..").and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    range.filter(|range| !range.is_empty()).expect("LCDTB_DESIGN_SEEDS is a range, such as 12..100")
}

fn check(seed: u64, variables: &[(&str, &str)]) {
    let (scratch, mut design) = (Scratch::new(), Design::new(seed));
    scratch.write("top.v", &design.verilog);
    // Other frequencies and times need no other build.
    for _ in 0..3 {
        let timing = design.timing();
        let file = design.file(&timing);
        // Shown only if the test fails.
        println!("seed {seed}:\n{}\n{file}", design.verilog);
        let arguments =
            ["host", "lcdtb.toml", "--for", &format!("{}ns", timing.run_ns), "--powered-for", "1s"];
        let (_, rows) = both_ways_in(scratch.write("lcdtb.toml", file), &arguments, variables);
        let expected = icarus::simulate(&scratch, &design, &timing);
        assert_same_rows(&rows, &expected, &format!("seed {seed}, lcdtb (left) and Icarus"));
    }
}

#[test]
fn the_three_simulations_agree() {
    seeds(0..SHAPES.len() as u64).for_each(|seed| check(seed, &[]));
}

#[test]
#[ignore = "needs LCDTB_RECENT_VERILATOR, which `make test` sets"]
fn they_agree_under_a_recent_verilator() {
    let root = std::env::var("LCDTB_RECENT_VERILATOR").expect("the folder of a recent Verilator");
    seeds(7..10).for_each(|seed| check(seed, &[("VERILATOR_ROOT", &root)]));
}
