//! The text of a new design file, and of what `init` says about it.

use super::guess::{Guess, spelled};
use super::names::Name;
use crate::design::{Pin, Role, Rtl, Setting};
use crate::sim::{Direction, Port};
use std::path::PathBuf;

const CONTROLLER_TABLES: &str = r#"
# Set to false what the design leaves out; it is then reported as untested.
[supports]
# bus4 = false               # also bus8, busy, cgram, one_line, display_shift, cursor_move and more

# Verilog expressions for what the bus cannot show. `dut` is your top module.
[probes]
# ddram = "dut.ram[addr]"    # addr is the address as the bus knows it; cgram likewise
# shift = "dut.offset"       # a left shift adds 1
# display_on = "dut.d"       # cursor_on and blink_on likewise

# A requirement that the design knowingly breaks, with the reason.
[waive]
# busy = "writes are queued in a FIFO"
"#;

const HOST_TABLES: &str = r#"
# Timed changes of the inputs above, such as a start pulse or a button.
# [[stimulus]]
# at = "1ms"
# set = { start = 1 }

# A rule that the design knowingly breaks, with the reason.
[waive]
# power-on-wait = "the FPGA's configuration takes longer than that"
"#;

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

fn key(port: &str) -> String {
    if port.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        port.to_owned()
    } else {
        quoted(&spelled(port))
    }
}

fn list(paths: &[PathBuf]) -> String {
    let items: Vec<String> = paths.iter().map(|path| quoted(&path.to_string_lossy())).collect();
    if items.len() > 3 {
        format!("[\n    {},\n]", items.join(",\n    "))
    } else {
        format!("[{}]", items.join(", "))
    }
}

fn commented(entry: String, comment: &str) -> String {
    format!("{entry:<28} # {comment}\n")
}

fn described(port: &Port) -> String {
    if port.width() == 1 {
        port.name.clone()
    } else {
        format!("{}[{}:{}]", port.name, port.range[0], port.range[1])
    }
}

fn pin_entries(guess: &Guess, pins: &[Pin]) -> String {
    let entry = |pin: &Pin| {
        let parts: Vec<String> = guess.pins.get(pin)?.iter().map(|part| quoted(part)).collect();
        Some(format!(
            "{} = {}\n",
            pin.name(),
            if parts.len() == 1 { parts.concat() } else { format!("[{}]", parts.join(", ")) }
        ))
    };
    pins.iter().filter_map(entry).collect()
}

/// `other_tops` are the other modules that nothing uses.
pub(super) fn design_file(rtl: &Rtl, guess: &Guess, other_tops: &[&str], left_out: &[PathBuf]) -> String {
    let is_host = guess.role == Role::Host;
    let mut text =
        "# Written by `lcdtb init`, which guessed all of it from the ports' names and directions.\n\
                    # Check each guess. Reports mark a clock or a reset as guessed until you change its value or\n\
                    # delete its comment. Paths are relative to this file.\n\n"
            .to_owned();
    text += &match is_host {
        true => commented("role = \"host\"".into(), "it drives an LCD; a clone of one is a \"controller\""),
        false => commented(
            "role = \"controller\"".into(),
            "it stands in for an LCD; one that drives an LCD is a \"host\"",
        ),
    };
    let others =
        if other_tops.is_empty() { String::new() } else { format!("; or perhaps {}", other_tops.join(", ")) };
    text += &commented(format!("top = {}", quoted(&rtl.top)), &format!("the module to test{others}"));
    text += &format!("sources = {}\n", list(&rtl.sources));
    if !left_out.is_empty() {
        text += &format!(
            "# Left out, as testbenches or not sources: {}\n",
            list(left_out).replace("\n    ", " ").replace('\n', "")
        );
    }
    if !rtl.include_dirs.is_empty() {
        text += &format!("include_dirs = {}\n", list(&rtl.include_dirs));
    }
    text += &commented("profile = \"hd44780u\"".into(), "`lcdtb profiles` lists the others");
    text += &commented("# size = \"16x2\"".into(), "rom = \"a00\" and fosc = \"270kHz\" likewise");
    if is_host {
        text += &commented("# expect = [\"Hello\", \"\"]".into(), "the rows of the screen at the end");
    }

    text += "\n[clocks]\n";
    for (name, frequency, source) in &guess.clocks {
        let comment = Setting::Clock { port: name.clone(), frequency: *frequency }.guess_comment(source);
        text +=
            &commented(format!("{} = \"{}\"", key(name), frequency.to_string().replace(' ', "")), &comment);
    }
    text += "\n# The level that resets.\n[resets]\n";
    for (name, is_low) in &guess.resets {
        let comment = Setting::Reset { port: name.clone(), active_low: *is_low }
            .guess_comment("from its name and its use");
        text += &commented(format!("{} = \"{}\"", key(name), if *is_low { "low" } else { "high" }), &comment);
    }
    text += "\n# A port, a bit or a slice. \"~\" inverts, and a list joins bits, high bit first.\n[pins]\n";
    text += &pin_entries(guess, &Pin::BUS);
    for pin in guess.missing() {
        text += &commented(format!("# {} = \"\"", pin.name()), "not found: fill this in");
    }
    if !guess.pins.contains_key(&Pin::Rw) {
        text += &commented("# rw = \"\"".into(), "not found, so the bus is taken to be write-only");
    }
    if guess.pins.contains_key(&Pin::Com) {
        text += &format!(
            "\n# Bit 0 of `com` is COM1, and of `seg` the leftmost dot.\n[panel]\n{}",
            pin_entries(guess, &Pin::PANEL)
        );
    }

    text += "\n# The other inputs, as Verilog expressions.\n[tie]\n";
    let (inputs, outputs): (Vec<&Port>, Vec<&Port>) =
        guess.rest.iter().partition(|port| port.direction == Direction::Input);
    for port in inputs {
        let name = Name::new(&port.name);
        let enables = port.width() == 1
            && matches!(
                name.stem()[..],
                ["en" | "ena" | "enable" | "ce" | "cs" | "start" | "go"] | ["clk" | "clock", "en" | "enable"]
            );
        // A port that may yet turn out to be a pin must not be driven twice.
        let mark = if guess.missing().is_empty() { "" } else { "# " };
        let comment = if enables {
            "it looks like an enable".to_owned()
        } else {
            format!("{} is not recognised", described(port))
        };
        text += &commented(format!("{mark}{} = \"{}\"", key(&port.name), u8::from(enables)), &comment);
    }
    if !outputs.is_empty() {
        text += &format!(
            "# Outputs left open: {}\n",
            outputs.into_iter().map(described).collect::<Vec<String>>().join(", ")
        );
    }
    text + if is_host { HOST_TABLES } else { CONTROLLER_TABLES }
}

pub(super) fn summary(rtl: &Rtl, guess: &Guess, file: &str) -> String {
    let (role, next) = match guess.role {
        Role::Host => ("a host", format!("lcdtb host {file} --for 200ms")),
        Role::Controller => ("a controller", format!("lcdtb verify {file}")),
    };
    let mut text = format!("Wrote {file} for `{}`, {role}. The guesses:\n", rtl.top);
    for (name, frequency, source) in &guess.clocks {
        text += &format!("  clock   {name}, {frequency} ({source})\n");
    }
    for (name, is_low) in &guess.resets {
        text += &format!("  reset   {name}, active {}\n", if *is_low { "low" } else { "high" });
    }
    for (pin, parts) in &guess.pins {
        text += &format!("  {:<7} {}\n", pin.name(), parts.join(", "));
    }
    let missing: Vec<&str> = guess.missing().into_iter().map(Pin::name).collect();
    if missing.is_empty() {
        return text + &format!("Check them, then run: {next}\n");
    }
    text + &format!("No port looks like `{}`. Fill in [pins], then run: {next}\n", missing.join("` or `"))
}
