//! A design file's expressions, which are Verilog, on a VHDL design.

use crate::common::{Run, Scratch, rows};
use crate::{HOST, host, play, poller};
use rstest::rstest;

const FILE: &str = "top = 'terminal'\nsources = ['terminal.vhd']\npins = { e = 'e', rs = 'rs', db = 'db' }
[probes]
ddram = 'dut.used.text[addr[6]][addr % 64]'
shift = 'dut.used.moved'
display_on = 'lit && dut.used.state.display'
cursor_on = 'dut.used.state.cursor'
blink_on = '~&(~dut.used.state.spare[2:0])'
";

fn terminal() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("terminal.vhd", include_str!("designs/terminal.vhd")).write("lcdtb.toml", FILE);
    scratch
}

fn probe(scratch: &Scratch) -> Run {
    play(
        scratch,
        "init\ntext \"Hi\"\ngoto 1 2\ntext \"x\"\ncmd 0x1C\ncmd 0x0E\nexpect probes\nexpect row 1 \"   x\"\n",
        &[],
    )
}

#[rstest]
#[case("addr % 64", "addr % 32", "`ddram` probe shows 0x48 'H' at 0x20")]
#[case("'dut.used.moved'", "'-dut.used.moved'", "`shift` probe shows 1")]
#[case("used.state.cursor", "idle.state.cursor", "`cursor_on` probe shows 0")]
#[case("addr % 64", "addr", "unknown value (X)")]
fn probes_read_inner_signals(#[case] from: &str, #[case] to: &str, #[case] message: &str) {
    let scratch = terminal();
    probe(&scratch).exits(0);
    probe(scratch.edit("lcdtb.toml", from, to)).exits(1).says(&message.replace(" 'H'", ""));
}

#[rstest]
#[case(
    "used.moved",
    "used.movde",
    "lcdtb.toml:6: unknown signal or instance `movde` help: did you mean `moved`?"
)]
#[case("used.moved", "used.state", "lcdtb.toml:6: `state` is no bit")]
#[case("used.moved", "used.moved +", "lcdtb.toml:6: cannot use")]
#[case("used.moved", "used.text[1]", "one [index] for each dimension")]
#[case("state.cursor", "state.curser", "unknown field `curser`")]
fn a_bad_probe_is_refused_at_its_line(#[case] from: &str, #[case] to: &str, #[case] message: &str) {
    probe(terminal().edit("lcdtb.toml", from, to)).refuses(message);
}

/// Icarus is the reference for what each means.
#[rstest]
fn an_expression_has_the_value_that_verilog_gives_it(
    #[values(
        "8'hF0 + 8'h52 >> 1 ^ 8'h63",
        "(4'hF + 4'h2) * 4 - 7 / 2 % 2",
        "{2{go, 3'o2}} & ~8'h80 | !go",
        "3'd5 > 2'd3 && 1 != 2 || 0 ? '\"Z\"' : 0",
        "64 + {^3'b111, |2'b0, &2'b11, 2 <= 1} + (-4'd1 == 4'hF) + (1 << go)"
    )]
    expression: &str,
) {
    let tie = format!("'''{} '''", expression.replace("'\"Z\"'", "\"Z\""));
    let [in_verilog, in_vhdl] = [("v", "icarus"), ("vhd", "ghdl")].map(|(ending, simulator)| {
        let scratch = poller(ending);
        host(scratch.edit("lcdtb.toml", "\"{4'h4, ~4'd0}\"", &tie), 0, &["--simulator", simulator])["screen"]
            ["codes"][0][0]
            .clone()
    });
    assert_eq!(in_vhdl, in_verilog);
    assert!(in_vhdl != 0x20);
}

#[test]
fn what_only_the_netlist_can_serve_is_translated_and_said_to_be() {
    let scratch = poller("vhd");
    scratch.edit("lcdtb.toml", "{4'h4, ~4'd0}", "$clog2(256) * 10 - 1");
    assert_eq!(rows(&host(&scratch, 0, &[])), ["OK", ""]);
    scratch.lcdtb(&HOST).says("translated with `ghdl --synth`").says("$clog2");
    scratch.lcdtb(&[&HOST[..], &["--simulator", "ghdl"]].concat()).refuses("lcdtb.toml:8: cannot use");
}

#[test]
fn panel_pins_and_a_query_port() {
    let scratch = Scratch::with_example("vhdl");
    let ports = "place : in natural range 0 to 127; code : out std_logic_vector(0 to 7); com : out bit_vector(15 downto 0); seg : out unsigned(39 downto 0);\n    clk : in ";
    scratch.edit("clocked_lcd.vhd", "clk : in ", ports).edit(
        "clocked_lcd.vhd",
        "  catch :",
        "  code <= ddram(place) when rising_edge(clk);\n  catch :",
    );
    scratch.append("lcdtb.toml", "ddram = 'code'\n[tie]\nplace = 'addr'\n");
    let script = "init\ntext \"Hi\"\nexpect probes\n";
    play(&scratch, script, &[]).exits(0);
    play(scratch.edit("lcdtb.toml", "'addr'", "'addr + 1'"), script, &[])
        .exits(1)
        .says("`ddram` probe shows 0x69 at 0x00");

    // A scan of a blank screen, as the bundled core makes it: 16 rows of 200 oscillator periods.
    let scan = "  process begin for row in 0 to 15 loop com <= x\"0001\" sll row; wait for 740 us; end loop; end process;\n  seg <= (others => '0');\n  catch :";
    scratch.edit("lcdtb.toml", "'addr + 1'", "'addr'").edit("clocked_lcd.vhd", "  catch :", scan);
    scratch.append("lcdtb.toml", "[panel]\ncom = 'com'\nseg = 'seg'\n");
    let script = "init\nexpect screen\n";
    play(&scratch, script, &[]).exits(0);
    play(
        scratch.edit("clocked_lcd.vhd", "seg <= (others => '0')", "seg <= (3 => '1', others => '0')"),
        script,
        &[],
    )
    .exits(1)
    .says("screen-mismatch");
}

#[test]
fn a_probe_that_was_written_for_a_translated_memory_keeps_its_meaning() {
    let scratch = Scratch::new();
    scratch.write(
        "m.vhd",
        "library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
        entity m is port (e, rs : in std_logic; db : in unsigned(7 downto 0); q : out unsigned(7 downto 0)); end;
        architecture a of m is
          type memory is array (0 to 255) of unsigned(7 downto 0);
          signal ram : memory := (others => x\"20\");
          signal ac : unsigned(7 downto 0);
        begin
          q <= ram(to_integer(db));
          process (e) begin
            if falling_edge(e) then if rs = '1' then ram(to_integer(ac)) <= db; ac <= ac + 1; end if; end if;
          end process;
        end;",
    );
    let file = "top = 'm'\nsources = ['m.vhd']\npins = { e = 'e', rs = 'rs', db = 'db' }\nprobes = { ddram = 'dut.ram[255 - addr]' }";
    let script = "init\ntext \"Hi\"\nexpect ddram 1 0x69\n";
    play(scratch.write("lcdtb.toml", file), script, &[]).exits(0).says("counts down").says("translated with");
    play(&scratch, script, &["--simulator", "ghdl"]).exits(1).says("`ddram` probe shows 0x20 at 0x01");
}
