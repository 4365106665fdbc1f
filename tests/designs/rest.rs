//! The jump over a resting design's clocks. `generated` compares it with Icarus.

use crate::common::{Run, Scratch, margin};
use crate::shortcuts::both_ways;
use rstest::rstest;
use std::time::{Duration, Instant};

fn host(body: &str, clocks: &str) -> Scratch {
    let scratch = Scratch::new();
    let ports = "input clk, other, go, output reg e = 0, output rs, output [7:0] db";
    scratch.write("top.v", format!("module top({ports}); assign {{rs, db}} = 9'h141; {body} endmodule"));
    scratch.write("lcdtb.toml", format!("{}clocks = {{ {clocks} }}\n", crate::HOST));
    scratch
}

fn assert_jumps(variables: &[(&str, &str)]) {
    // E rises and falls with edges of different clocks, so its width shows the phase of both.
    let body = "reg [1:0] seen = 0; reg over = 0;
        always @(posedge clk) seen <= {seen[0], go};
        always @(negedge other) over <= seen[1];
        always @* begin e = seen[1] && !over; assert (seen != 2) else $error(\"at %t\", $time); end";
    let scratch = host(body, "clk = '100MHz', other = '3MHz'");
    scratch.append("lcdtb.toml", "[[stimulus]]\nat = '500s'\nset = { go = 1 }\n");
    let run = |time: &str| {
        let mut command = scratch.command(&["host", "lcdtb.toml", "--for", time, "--format", "json"]);
        command.args(["--internals", "none"]).envs(variables.iter().copied());
        Run::of(&mut command)
    };
    run("1ms");
    let began = Instant::now();
    let report = serde_json::from_str(&run("501s").exits(1).stdout).unwrap();
    // Without the jump, this is 50 thousand million clocks.
    assert!(began.elapsed() < Duration::from_secs(60));
    assert_eq!(margin(&report, "pulse-high")["measured_ns"], 146.667);
}

#[test]
fn a_long_rest_takes_no_time_and_keeps_each_clocks_phase() {
    assert_jumps(&[]);
}

#[test]
#[ignore = "needs LCDTB_RECENT_VERILATOR, which `make test` sets"]
fn a_recent_verilator_rests_too() {
    assert_jumps(&[(
        "VERILATOR_ROOT",
        &std::env::var("LCDTB_RECENT_VERILATOR").expect("a recent Verilator"),
    )]);
}

/// In each, the registers stand still for thousands of clocks before E moves.
#[rstest]
#[case::time("always @(posedge clk) e <= $time % 3_000_000 > 2_999_000;", "clk = '50MHz'")]
#[case::random("always @(posedge clk) e <= $random % 50_000 == 0;", "clk = '50MHz'")]
#[case::embedded_code(
    "always @(posedge clk) e <= $c1(\"[] { static int n; return ++n % 70000 == 0; }()\");",
    "clk = '50MHz'"
)]
#[case::slow_clock("always @(posedge other) e <= !e;", "clk = '50MHz', other = '500Hz'")]
#[case::clocks_that_rise_together(
    "reg was = 0; always @(negedge other) was <= 0; always @(posedge other) was <= 1;
     always @(posedge clk) if (other && !was) e <= !e;",
    "clk = '50MHz', other = '1kHz'"
)]
fn a_design_that_only_seems_to_rest_is_not_jumped_over(#[case] body: &str, #[case] clocks: &str) {
    let scratch = host(body, clocks);
    let (_, rows) = both_ways(&scratch, &["host", "lcdtb.toml", "--for", "10ms", "--powered-for", "1s"]);
    assert!(rows.last().unwrap().0 > 5_000_000_000, "{rows:?}");
}
