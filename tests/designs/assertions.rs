//! A comment for synthesis is no assertion, but the design's own assertions are checked.

use crate::HOST;
use crate::common::{Run, Scratch, rules};

/// Each value of `fault` breaks one assertion. Both commented cases are broken all the time.
const SOURCE: &str = "module top(input clk, input [1:0] fault, output e, rs, output reg [7:0] db);
  reg [3:0] count = 0;
  reg [1:0] unused;
  assign {e, rs} = {count == 8, 1'b1};
  always @(posedge clk) count <= count + 1;
  always @* begin
    db = 8'h40;
    case (count) // synopsys full_case
      1: db = 8'h20;
    endcase
    casez (count) /* synthesis parallel_case full_case */
      4'b1???: db[0] = 1;
      4'b??0?: db[1] = 1;
    endcase
  end
  always @(posedge clk) assert (fault != 1);
  always @(posedge clk) unique case (1'b1) fault == 2: unused[0] <= 0; count < 16: unused[0] <= 1; endcase
  always @(posedge clk) priority case (fault) 0, 1, 2: unused[1] <= 1; endcase
endmodule";

fn check(variables: &[(&str, &str)]) {
    let scratch = Scratch::new();
    scratch.write("top.v", SOURCE);
    // The stimuli are part of the build and their times are not, so one build serves for every fault.
    for (fault, line) in [(0, None), (1, Some(16)), (2, Some(17)), (3, Some(18))] {
        let time = |value: u8| if value <= fault { "5ms" } else { "1s" };
        let stimuli =
            [1, 2, 3].map(|value| format!("{{ at = '{}', set = {{ fault = {value} }} }}", time(value)));
        let keys = format!("{HOST}clocks = {{ clk = '10kHz' }}\nstimulus = [{}]", stimuli.join(", "));
        let arguments =
            ["host", "lcdtb.toml", "--for", "8ms", "--powered-for", "1s", "--internals", "none", "--log"];
        let mut command = scratch.write("lcdtb.toml", keys).command(&arguments);
        let run = Run::of(command.args(["--format", "json"]).envs(variables.iter().copied()));
        let report = serde_json::from_str(&run.exits(line.is_some().into()).stdout).unwrap();
        assert_eq!(rules(&report, "error"), Vec::from_iter(line.map(|_| "misbehaviour")));
        run.says("'A'");
        if let Some(line) = line {
            run.says(&format!("top.v:{line}"));
        }
    }
}

#[test]
fn only_real_assertions_stop_the_design() {
    check(&[]);
}

#[test]
#[ignore = "needs LCDTB_RECENT_VERILATOR, which `make test` sets"]
fn likewise_under_a_recent_verilator() {
    check(&[(
        "VERILATOR_ROOT",
        &std::env::var("LCDTB_RECENT_VERILATOR").expect("the folder of a recent Verilator"),
    )]);
}
