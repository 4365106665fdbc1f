//! Which signals are chosen as the pins.

use super::*;
use rstest::rstest;

/// Declares signals written `scope.name`, with `:width` and `=net` where they are not 1 and their own.
pub(super) fn declare(signals: &str) -> String {
    let declaration = |(index, signal): (usize, &str)| {
        let (signal, code) =
            signal.split_once('=').map_or((signal, format!("n{index}")), |(s, net)| (s, net.into()));
        let (path, width) =
            signal.rsplit_once(':').filter(|(_, width)| !width.ends_with(']')).unwrap_or((signal, "1"));
        let (scope, name) = path.rsplit_once('.').unwrap_or(("", path));
        format!("$scope module {scope} $end $var wire {width} {code} {name} $end $upscope $end\n")
    };
    let declarations: String = signals.split(' ').enumerate().map(declaration).collect();
    format!("$timescale 1ns $end\n{declarations}$enddefinitions $end\n")
}

fn chosen(signals: &str, flags: &str) -> Result<String> {
    let pins = open(declare(signals), flags)?.pins();
    Ok(pins.iter().map(|(pin, name)| format!("{pin}={name}")).collect::<Vec<_>>().join(" "))
}

#[rstest]
#[case::scalars("RS E D4 D5 D6 D7 ir", "", "e=E rs=RS db=D7,D6,D5,D4")]
#[case::numbered_from_zero("rs en d0 d1 d2 d3", "", "e=en rs=rs db=d3,d2,d1,d0")]
#[case::spare_channel("RS R/W E D3 D4 D5 D6 D7", "", "e=E rs=RS rw=R/W db=D7,D6,D5,D4")]
#[case::bit_by_bit("e rs db[4] db[5] db[6] db[7]", "", "e=e rs=rs db=db[7],db[6],db[5],db[4]")]
#[case::two_strobes("e1 e2 rs db:8", "", "e=e1 e2=e2 rs=rs db=db")]
#[case::beside_the_users_side(
    "en rs rw data:8 uart_data:8 LCD_EN LCD_RS LCD_DATA:8",
    "",
    "e=LCD_EN rs=LCD_RS db=LCD_DATA"
)]
#[case::not_a_plain_enable("enable e rs data:8 db:4", "", "e=e rs=rs db=db")]
#[case::outermost("t.u.lcd_e t.u.lcd_rs t.u.lcd_db:8 t.e t.rs t.db:8", "", "e=t.e rs=t.rs db=t.db")]
#[case::inner_but_surer(
    "t.en t.rs t.data:8 t.u.lcd_e t.u.lcd_rs t.u.lcd_d:4",
    "",
    "e=t.u.lcd_e rs=t.u.lcd_rs db=t.u.lcd_d"
)]
#[case::one_net_twice("a.e=e a.rs=r a.db:8=d b.e=e b.rs=r b.db:8=d", "", "e=a.e rs=a.rs db=a.db")]
#[case::scattered("a.e b.rs c.db:8", "", "e=a.e rs=b.rs db=c.db")]
#[case::own_dump("dut.e dut.rs dut.db:8 bus.e bus.rs bus.db:4", "", "e=bus.e rs=bus.rs db=bus.db")]
#[case::split("e_i rs_i db_i:8 db_o:8 db_oe_o", "", "e=e_i rs=rs_i db_in=db_i db_out=db_o db_oe=db_oe_o")]
#[case::output_only("lcd_e lcd_rs data_in:8 data_out:4", "", "e=lcd_e rs=lcd_rs db=data_out")]
#[case::one_flag_settles_all("a.e a.rs a.db:8 b.e b.rs b.db:8", "e=B.E", "e=B.E rs=b.rs db=b.db")]
#[case::any_flag_does("a_e a_rs a_db:8 b_e b_rs b_db:8", "rs=b_rs", "e=b_e rs=b_rs db=b_db")]
#[case::channels("D0 D1 D2 D3 D4 D5", "rs=D0 e=D1", "e=D1 rs=D0 db=D5,D4,D3,D2")]
#[case::line_by_line("e rs rw a b c d", "db4=a db5=b db6=c d7=d rw=none", "e=e rs=rs db=d,c,b,a")]
fn pins_are_found(#[case] signals: &str, #[case] flags: &str, #[case] expected: &str) {
    assert_eq!(chosen(signals, flags).unwrap(), expected);
}

#[rstest]
#[case(
    "a.e a.rs a.db:8 b.e b.rs b.db:8",
    "",
    "E could be `a.e` or `b.e`\n  help: choose one, as in --pin 'e=a.e'"
)]
#[case("e rs_in rs_out db:8", "", "RS could be `rs_in` or `rs_out`")]
#[case("e db:8 x", "", "cannot tell which signal is RS; the file has `e`, `db` and `x`")]
#[case("e rs uart_data:8", "", "--pin db=NAME")]
#[case("lcd_en rs db:8", "e=lcd_ne", "did you mean `lcd_en`?")]
#[case("a.x b.x rs db:8", "e=x", "`x` could be `a.x` or `b.x`")]
#[case("io:8", "e=io", "e takes one bit, not 8")]
#[case("io:8", "e=io[8]", "`io` has no bit 8")]
#[case("e rs db:8", "db4=db[4]", "only some of the data lines")]
#[case("e rs db:8", "e=rs rs=rs", "`rs` is used as both E and RS")]
#[case("e rs db:8", "strobe=e", "unknown pin `strobe`")]
fn an_unclear_pin_is_explained(#[case] signals: &str, #[case] flags: &str, #[case] words: &str) {
    assert_refused(chosen(signals, flags), words);
}

#[rstest]
#[case::rising("e rs db[0:7]:8", "", "0n0 0n1 b11000001 n2", "000/10000011")]
#[case::reversed("e rs db[0:7]:8", "db=db[0:7]", "0n0 0n1 b11000001 n2", "000/11000001")]
#[case::slices("io[8:1]:8", "e=~io[1] rs=io[2] db=io[8:5]", "b10110010 n0", "110/1011zzzz")]
#[case::short_value("e rs db:8", "", "0n0 Un1 bz1 n2", "0x0/zzzzzzz1")]
#[case::enabled("e rs db_in:8 db_out:8 db_oe", "", "0n0 0n1 b1 n2 b10 n3 1n4", "000/00000010")]
#[case::released("e rs db_out:8 db_oe", "", "0n0 0n1 b1 n2 0n3", "000/zzzzzzzz")]
#[case::host_reading("e rs rw db_in:8 db_out:8", "", "1n0 0n1 1n2 b1 n3 b10 n4", "101/00000001")]
#[case::controller_read("e_i rs_i rw_i db_i:8 db_o:8", "", "1n0 0n1 1n2 b1 n3 b10 n4", "101/00000010")]
fn bits_reach_their_lines(
    #[case] signals: &str,
    #[case] flags: &str,
    #[case] values: &str,
    #[case] pins: &str,
) {
    assert_eq!(read(format!("{}#0 {values}\n", declare(signals)), flags).unwrap(), format!("0:{pins}"));
}
