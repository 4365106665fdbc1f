//! Screens rendered from the RTL's panel pins.

use lcdtb::Bench;
use rstest::{Context, rstest};

#[rstest]
fn every_size_places_its_rows(
    #[values("8x1", "16x1", "16x1-split", "8x2", "16x2", "20x2", "24x2", "40x2", "16x4", "20x4", "40x4")]
    size: &str,
    #[values(4, 8)] bus: u8,
) {
    let (columns, rows) = size.trim_end_matches("-split").split_once('x').unwrap();
    let last = columns.parse::<u8>().unwrap() - 1;
    let mut lcd = Bench::builder().size(size).core().unwrap();
    lcd.run(&format!("bus {bus}\ninit")).unwrap();
    let rows = 0..rows.parse::<u8>().unwrap();
    for row in rows.clone() {
        lcd.run(&format!("goto {row} 0\ntext \"row {row}\"\ngoto {row} {last}\ntext \"|\"")).unwrap();
    }
    let expected: Vec<String> =
        rows.map(|row| format!("{:<1$}|", format!("row {row}"), last.into())).collect();
    assert_eq!(lcd.screen().unwrap().rows(), expected);
}

#[rstest]
#[case::a00(
    "a00",
    "init\ntext \"25°C →¥\"\ngoto 1 0\nglyph 1 4 14 21 4 4 4 4 0\ntext \"\\x01 Ωjgｱ\"\ndisplay on cursor"
)]
#[case::a02("a02", "init\ntext \"Größe ▶\"\ngoto 1 0\ntext \"Ж\\\\♥\"\nscroll right")]
#[case::tall("a00", "init 5x10\ntext \"g\\xE7\\xF0\\xF9\"\ndisplay on cursor")]
fn dots(#[context] context: Context, #[case] rom: &str, #[case] script: &str) {
    let size = if script.contains("5x10") { "8x1" } else { "8x2" };
    let screen = Bench::builder().rom(rom).size(size).core().unwrap().run(script).unwrap().screen().unwrap();
    insta::assert_snapshot!(context.description, format!("{screen}{}", screen.dots()));
}

#[rstest]
fn the_core_a_design_and_the_model_show_the_same(#[values("core", "design", "model")] kind: &str) {
    let design = || Bench::design(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/clone/lcdtb.toml"));
    let mut lcd = match kind {
        "core" => Bench::core(),
        "design" => design(),
        _ => Bench::model(),
    };
    let screen = lcd.as_mut().unwrap().run("init\ntext \"Hello\"\nscroll right").unwrap().screen().unwrap();
    assert_eq!(
        (screen.rows(), screen.codes()[0][1], screen.is_on()),
        (vec![" Hello".to_owned(), String::new()], b'H', true)
    );
    assert!(lcd.unwrap().finish().unwrap().passed());
}

#[test]
fn a_screen_is_withheld_once_a_rule_is_broken() {
    let mut lcd = Bench::model().unwrap();
    let error = lcd.run("init\ntiming pulse-high 100ns\ntext \"A\"").err().unwrap();
    assert!(error.to_string().contains("error[pulse-high]"), "{error}");
    assert!(lcd.screen().is_err());
    let verdict = lcd.finish().unwrap();
    assert_eq!((verdict.passed(), verdict.findings()[0].rule), (false, "pulse-high"));
}

#[test]
fn what_cannot_be_done_is_an_error() {
    let message = |error: Option<lcdtb::Error>| error.unwrap().to_string();
    assert!(message(Bench::builder().size("3x3").model().err()).contains("3x3"));
    assert!(message(Bench::model().unwrap().run("init\nsnapshot a").err()).starts_with("line 2"));
    assert!(
        message(Bench::model().unwrap().run("init\nexpect finding data-hold").err()).contains("never broken")
    );
    assert!(message(Bench::model().unwrap().finish().err()).contains("nothing was checked"));
}

#[test]
fn waves_are_written_when_the_bench_is_finished() {
    let folder = tempfile::tempdir().unwrap();
    let mut lcd = Bench::builder().waves(folder.path().join("mine.vcd")).model().unwrap();
    lcd.run("init").unwrap();
    assert!(lcd.now().as_millis() > 15 && lcd.finish().unwrap().passed());
    assert!(folder.path().join("mine.vcd").exists() && folder.path().join("mine.gtkw").exists());
}

#[test]
fn a_verdict_has_the_design_files_warnings() {
    let folder = tempfile::tempdir().unwrap();
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/clone");
    let design = std::fs::read_to_string(format!("{example}/lcdtb.toml")).unwrap();
    let design = design.replace("tiny_lcd.v", &format!("{example}/tiny_lcd.v")).replace("rw = \"rw\"\n", "");
    std::fs::write(folder.path().join("lcdtb.toml"), design).unwrap();
    let mut lcd = lcdtb::Bench::design(folder.path().join("lcdtb.toml")).unwrap();
    lcd.run("init").unwrap();
    let rules: Vec<&str> = lcd.finish().unwrap().findings().iter().map(|finding| finding.rule).collect();
    assert_eq!(rules, ["design-file"]);
}
