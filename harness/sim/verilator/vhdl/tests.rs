//! Statements in the forms that later versions of GHDL write. `tests/designs/translation.rs` runs the installed one.

use super::{corrections, netlist};
use rstest::rstest;
use std::collections::HashMap;

fn corrected(statement: &str) -> crate::error::Result<String> {
    let text = format!(
        "module m\n  (input  [7:0] d);\n  reg [7:0] q;\n  /* a.vhd:7:3  */\n{statement}\nendmodule\n"
    );
    let mut modules = netlist::parse(&text);
    corrections::apply(&mut modules[0], &HashMap::new())?;
    Ok(modules[0].statements[1].split_whitespace().collect::<Vec<&str>>().join(" "))
}

fn multiplexer(labels: &[&str]) -> String {
    let items: String = labels.iter().map(|label| format!("      {label}: q = d;\n")).collect();
    format!("  always @*\n    case (s)\n{items}    endcase")
}

#[rstest]
#[case::latch("  always @(open)\n    q <= d;", "always @* if (open) q = d;")]
#[case::register("  always @(posedge clk)\n    q <= d;", "always @(posedge clk) q <= d;")]
fn a_statement_gets_the_meaning_of_its_vhdl(#[case] statement: &str, #[case] expected: &str) {
    assert_eq!(corrected(statement).unwrap(), expected);
}

#[test]
fn only_a_multiplexer_that_leaves_out_a_case_needs_its_default() {
    assert!(
        corrected(&multiplexer(&["2'b00", "2'b01", "2'b10", "2'b11"]))
            .unwrap()
            .ends_with("2'b11: q = d; endcase")
    );
    let error = corrected(&multiplexer(&["2'b10", "2'b01"])).unwrap_err().to_string();
    assert!(error.starts_with("a.vhd:7: GHDL leaves out"), "{error}");
}
