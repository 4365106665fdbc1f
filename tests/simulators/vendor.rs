//! Vendor primitives and stubs, in each simulator.

use crate::common::{Scratch, margin, repo, rows, rules};
use crate::{HOST, host};
use rstest::rstest;
use serde_json::Value;

/// One of the designs in `vendor/`, in the language of `ending`.
fn design(name: &str, ending: &str) -> Scratch {
    let read =
        |ending: &str| std::fs::read(repo(&format!("tests/simulators/vendor/{name}.{ending}"))).unwrap();
    let scratch = Scratch::new();
    scratch.write(&format!("{name}.{ending}"), read(ending)).write("lcdtb.toml", read("toml"));
    scratch.append("lcdtb.toml", &format!("sources = ['{name}.{ending}']\n"));
    scratch
}

/// Each assumption of one kind, as its value and where it comes from.
fn assumed<'a>(report: &'a Value, kind: &str) -> Vec<[&'a str; 2]> {
    let all = report["assumptions"].as_array().unwrap().iter();
    let of_kind = all.filter(|one| one["what"].as_str().unwrap().starts_with(kind));
    of_kind.map(|one| ["value", "from"].map(|key| one[key].as_str().unwrap())).collect()
}

#[rstest]
#[case("v", "icarus", ".DIVCLK_DIVIDE(2)", ".DIVCLK_DIVIDE(3)")]
#[case("vhd", "ghdl", "DIVCLK_DIVIDE => 2", "DIVCLK_DIVIDE => 3")]
fn every_family_runs_at_its_frequency(
    #[case] ending: &str,
    #[case] simulator: &str,
    #[case] setting: &str,
    #[case] other: &str,
) {
    let scratch = design("clocks", ending);
    let run = || scratch.json(0, &["host", "lcdtb.toml", "--for", "3ms", "--powered-for", "1s"]);
    let report = run();
    assert_eq!(report["simulator"], simulator);
    assert_eq!(rows(&report)[0], "Y".repeat(22));
    assert_eq!(assumed(&report, "clock ").len(), 22);
    assert_eq!(assumed(&report, "clock ice.")[0][0], "656.25 kHz");
    assert!(report["findings"][0]["message"].as_str().unwrap().contains("is stopped throughout the run"));
    // The MMCM has two outputs, and one of them feeds a PLL.
    scratch.edit(&format!("clocks.{ending}"), setting, other);
    assert_eq!(rows(&run())[0], format!("YYnnn{}", "Y".repeat(17)));
}

#[rstest]
#[case("v", "verilator")]
#[case("v", "icarus")]
#[case("vhd", "ghdl")]
#[case("vhd", "verilator")]
fn a_host_reads_and_writes_through_pads(#[case] ending: &str, #[case] simulator: &str) {
    let report = host(&design("board", ending), 0, &["--simulator", simulator]);
    assert_eq!(rows(&report), ["OK", ""]);
    assert_eq!((report["transfers"].as_u64(), rules(&report, "warning")), (Some(136), vec![]));
    let [[frequency, from]] = assumed(&report, "clock ")[..] else { panic!("{report}") };
    assert_eq!(frequency, "300 kHz");
    assert!(from.starts_with(&format!("board.{ending}:")), "{from}");
    assert_eq!(assumed(&report, "stub ").len(), 2);
}

#[rstest]
#[case("v", "icarus", ".T(!late));\n\n", ".T(1'b0));\n\n")]
#[case("vhd", "ghdl", "word(0), T => off", "word(0), T => '0'")]
fn a_pad_that_never_lets_go_is_found(
    #[case] ending: &str,
    #[case] simulator: &str,
    #[case] right: &str,
    #[case] wrong: &str,
) {
    let scratch = design("board", ending);
    scratch.edit(&format!("board.{ending}"), right, wrong);
    assert!(rules(&host(&scratch, 1, &["--simulator", simulator]), "error").contains(&"contention"));
}

#[rstest]
#[case("v", "icarus", "(!rst_n)", "(rst_n)")]
#[case("vhd", "ghdl", "rst <= not rst_n", "rst <= rst_n")]
fn a_pll_that_is_held_in_reset_does_not_pass(
    #[case] ending: &str,
    #[case] simulator: &str,
    #[case] right: &str,
    #[case] wrong: &str,
) {
    let scratch = design("board", ending);
    scratch.edit(&format!("board.{ending}"), right, wrong);
    scratch
        .lcdtb(&[&HOST[..], &["--simulator", simulator]].concat())
        .refuses("is stopped throughout the run");
}

#[rstest]
#[case("v", "icarus", ".A1(1'b1)", ".A1(1'b0)")]
#[case("vhd", "ghdl", "A1 => '1'", "A1 => '0'")]
#[case("vhd", "verilator", "A1 => '1'", "A1 => '0'")]
fn logic_cells_make_a_strobe(
    #[case] ending: &str,
    #[case] simulator: &str,
    #[case] tap: &str,
    #[case] other: &str,
) {
    let scratch = design("gates", ending);
    let times = || {
        let report = host(&scratch, 0, &["--simulator", simulator]);
        ["cycle-time", "pulse-high"]
            .map(|rule| margin(&report, rule)["measured_ns"].as_u64().unwrap() / 10_000)
    };
    // A ring of eleven stages, in which one bit goes round.
    assert_eq!(times(), [11, 2]);
    scratch.edit(&format!("gates.{ending}"), tap, other);
    assert_eq!(times(), [9, 2]);
}

#[test]
fn an_oscillator_needs_no_clock_in_the_design_file() {
    let scratch = design("board", "vhd");
    scratch.edit("lcdtb.toml", "clocks = { clk_p = \"10MHz\" }\n", "");
    scratch.lcdtb(&HOST).refuses("its input is `clk_p`, which is not in [clocks]");
    let oscillator = "oscillator : OSCH generic map (NOM_FREQ => \"9.85\") port map ('0', input_clock)";
    scratch.edit(
        "board.vhd",
        "input_buffer : IBUFDS port map (I => clk_p, IB => clk_n, O => input_clock)",
        oscillator,
    );
    scratch.lcdtb(&HOST).exits(0).says("design: clock pll.CLKOUT0 295.5 kHz, stub blinker");
}

#[test]
fn a_choice_may_depend_on_a_generic() {
    let scratch = crate::poller("vhd");
    scratch
        .edit("poller.vhd", "if step = 0 then", "case step is when FAULT - 1 to FAULT =>")
        .edit("poller.vhd", "elsif step = 1 then", "when 7 | FAULT + 1 =>")
        .edit("poller.vhd", "elsif step = 2 then", "when 2 =>")
        .edit("poller.vhd", "else\n", "when others =>\n")
        .edit("poller.vhd", "end if;\n        end if;", "end if;\n        end case;");
    let report = host(&scratch, 0, &[]);
    assert_eq!((&report["simulator"], rows(&report)[0]), (&Value::from("ghdl"), "OK"));
}
