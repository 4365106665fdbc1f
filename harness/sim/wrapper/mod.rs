//! Writes the Verilog that gives a user's design the ports of `lcdtb_ports.svh`.

mod i2c;
mod nets;
pub(super) mod wiring;
pub(super) mod words;

pub(crate) use i2c::I2cLink;
pub(super) use nets::RESERVED;

use super::ports::Direction::{self, Inout, Input, Output};
use super::ports::Port;
use crate::design::{Assignment, Capabilities, Control, Expression, Pin, Probe, Role, Rtl, Signal};
use crate::error::{Error, Result};
use nets::{Bit, Nets};

pub(super) const MODULE: &str = "lcdtb_wrapper";
/// `lcdtb_ports.svh` has this many clock ports.
/// The file that a simulator's errors name for a candidate.
pub(super) const CANDIDATES: &str = "lcdtb_candidates";
const MOST_INPUTS_NAMED: usize = 12;

/// The expression, with directives that give its place in the design file.
pub(super) fn located(expression: &Expression, file_name: &str) -> String {
    let (line, file) = expression.line.map_or((1, "--set"), |line| (line, file_name));
    let file = file.replace(['"', '\\', ' '], "_");
    format!("(\n`line {line} \"{file}\" 0\n{}\n`line {line} \"{file}\" 0\n)", expression.text)
}

/// Each with its number, and located at that line of `CANDIDATES`.
pub(super) fn candidates(rtl: &Rtl) -> impl Iterator<Item = (u64, String)> {
    (1..).zip(&rtl.candidates).map(|(number, text)| {
        (number, located(&Expression { text: text.clone(), line: Some(number) }, CANDIDATES))
    })
}

/// Of the one-bit signals that the bench has for E, RS and R/W.
pub(super) fn control_level(control: Control, [e, rs, rw]: [&str; 3]) -> String {
    match control {
        Control::E => e.to_owned(),
        Control::Rs => rs.to_owned(),
        Control::Rw => rw.to_owned(),
        Control::NotRw => format!("(~{rw})"),
        Control::Write => format!("({e} & ~{rw})"),
        Control::Read => format!("({e} & {rw})"),
        Control::Active => "1'b1".to_owned(),
    }
}

pub(super) struct Wrapper<'a> {
    rtl: &'a Rtl,
    role: Role,
    /// Of the design file, so that an error in one of its expressions is reported there.
    file_name: &'a str,
    nets: Nets<'a>,
    body: String,
    pub(super) capabilities: Capabilities,
    pub(super) warnings: Vec<String>,
}

impl<'a> Wrapper<'a> {
    pub(super) fn new(rtl: &'a Rtl, role: Role, file_name: &'a str, ports: &'a [Port]) -> Result<Self> {
        let mut wrapper = Self {
            rtl,
            role,
            file_name,
            nets: Nets::new(ports, rtl.has_vhdl_top),
            body: String::new(),
            capabilities: Capabilities::default(),
            warnings: Vec::new(),
        };
        for (index, clock) in rtl.clocks.iter().enumerate() {
            wrapper.drive_one("a clock", clock, &format!("lcdtb_clock{index}"))?;
        }
        for reset in &rtl.resets {
            for bit in wrapper.nets.resolve("a reset", reset, Output)? {
                wrapper
                    .nets
                    .drive("a reset", bit, "lcdtb_reset", None)
                    .map_err(|error| reset.place(error))?;
            }
        }
        if rtl.has_i2c() {
            wrapper.i2c_bus()?
        } else {
            wrapper.bus()?
        }
        wrapper.panel()?;
        wrapper.other_inputs()?;
        wrapper.probes();
        wrapper.note_capabilities();
        Ok(wrapper)
    }

    pub(super) fn text(&self, top: &str, parameters: &[(String, String)]) -> String {
        let ports = include_str!("lcdtb_ports.svh");
        let (declarations, instance) = (self.nets.declarations(), self.nets.instance(top, parameters));
        format!("module {MODULE}\n{ports}{declarations}{}{instance}endmodule\n", self.body)
    }

    fn sized(&self, key: &str, signal: &Signal, refused: Direction, widths: &[usize]) -> Result<Vec<Bit>> {
        let bits = self.nets.resolve(key, signal, refused)?;
        if widths.contains(&bits.len()) {
            return Ok(bits);
        }
        let allowed = match widths {
            [1] => "1 bit".to_owned(),
            [one] => format!("{one} bits"),
            [one, other] => format!("{one} or {other} bits"),
            _ => format!("at most {} bits", widths.len()),
        };
        let error = Error::new(format!("{key} needs {allowed}, not {}", bits.len()));
        Err(signal.place(error.help("choose bits with \"name[3]\" or \"name[7:4]\"")))
    }

    /// A pin's bits, high bit first; none if the design file leaves it out.
    fn pin(&self, pin: Pin, refused: Direction, widths: &[usize]) -> Result<Vec<Bit>> {
        self.rtl.pins.get(&pin).map_or(Ok(Vec::new()), |signal| {
            self.sized(&format!("`{}`", pin.name()), signal, refused, widths)
        })
    }

    fn has(&self, pin: Pin) -> bool {
        self.rtl.pins.contains_key(&pin)
    }

    fn drive_one(&mut self, key: &str, signal: &Signal, value: &str) -> Result<()> {
        let bit = self.sized(key, signal, Output, &[1])?[0];
        self.nets.drive(key, bit, value, None).map_err(|error| signal.place(error))
    }

    /// Output bits, padded with zeros on the left.
    fn joined(&self, bits: &[Bit], width: usize) -> String {
        let padding = std::iter::repeat_n("1'b0".to_owned(), width - bits.len());
        padding.chain(bits.iter().map(|bit| self.nets.read(*bit))).collect::<Vec<String>>().join(", ")
    }

    fn bus(&mut self) -> Result<()> {
        let is_host = self.role == Role::Host;
        let main_half = if is_host { Pin::DbOut } else { Pin::DbIn };
        let controls = if is_host { Vec::new() } else { self.rtl.controls()? };
        if let Some(missing) =
            is_host.then_some(Pin::E).into_iter().chain([Pin::Rs]).find(|pin| !self.has(*pin))
        {
            return Err(Error::new(format!("[pins] has no `{}`", missing.name())));
        } else if self.has(Pin::Db) == self.has(main_half) {
            return Err(Error::new(format!("[pins] needs either `db` or `{}`", main_half.name())));
        } else if let Some(e2) = self.rtl.pins.get(&Pin::E2).filter(|_| !is_host) {
            return Err(
                e2.place(Error::new("a controller has one E; with size = \"40x4\", two of it are simulated"))
            );
        }

        for (pin, control) in controls {
            let level = control_level(control, ["lcdtb_e", "lcdtb_rs", "lcdtb_rw"]);
            self.drive_one(&format!("`{}`", pin.name()), &self.rtl.pins[&pin], &level)?;
        }
        let mut control = Vec::new();
        for pin in [Pin::E2, Pin::E, Pin::Rs, Pin::Rw] {
            control.push(if is_host {
                self.joined(&self.pin(pin, Input, &[1])?, 1)
            } else {
                "1'b0".to_owned()
            });
        }
        // Without an output enable, the design is assumed to drive DB exactly when it should.
        let expected_drive = match self.role {
            Role::Host => format!("!({})", control[3]),
            // The answer may come after the strobe.
            Role::Controller if self.rtl.has_strobes() => "lcdtb_rw".to_owned(),
            Role::Controller => "lcdtb_e & lcdtb_rw".to_owned(),
        };
        let (values, drives, is_shared) = self.data_lines(main_half, &expected_drive)?;
        let padded = |mut lines: Vec<String>| {
            lines.resize(8, "1'b0".to_owned());
            lines.join(", ")
        };
        self.body += &format!(
            "  assign lcdtb_bus = {{12'd{}, {}, {}, {}}};\n",
            u8::from(is_shared),
            control.join(", "),
            padded(drives),
            padded(values)
        );
        Ok(())
    }

    /// Drives the design's data inputs. Returns its outputs and their enables, from DB7 down, and
    /// whether the bus is an `inout`.
    fn data_lines(
        &mut self,
        main_half: Pin,
        expected_drive: &str,
    ) -> Result<(Vec<String>, Vec<String>, bool)> {
        let is_host = self.role == Role::Host;
        let main_pin = if self.has(Pin::Db) { Pin::Db } else { main_half };
        let main = self.pin(main_pin, if is_host { Input } else { Output }, &[4, 8])?;
        let (other_pin, refused) = if is_host { (Pin::DbIn, Output) } else { (Pin::DbOut, Input) };
        let other = self.pin(other_pin, refused, &[main.len()])?;
        let enables = self.pin(Pin::DbOe, Input, &[1, main.len()])?;
        let is_shared = other.is_empty() && main.iter().all(|bit| self.nets.direction(*bit) == Inout);
        let (inputs, outputs) = match (is_shared, is_host) {
            (true, _) => (&main, &main),
            (false, true) => (&other, &main),
            (false, false) => (&main, &other),
        };

        let (mut values, mut drives) = (Vec::new(), Vec::new());
        // A wire has no pull-ups here, so a 4-bit host's DB3-0 are driven high along with its DB7.
        let other_end = |line: usize| format!("(lcdtb_db_driven[{line}] | lcdtb_db_driven[7])");
        for (line, bit) in (0..8).rev().zip(inputs) {
            let driven = self.nets.drive(
                "the data bus",
                *bit,
                &format!("lcdtb_db[{line}]"),
                is_shared.then(|| other_end(line)).as_deref(),
            );
            driven.map_err(|error| self.rtl.pins[&main_pin].place(error))?;
        }
        for (index, bit) in outputs.iter().enumerate() {
            values.push(self.nets.read(*bit));
            drives.push(match enables.get(index).or(enables.first()) {
                Some(enable) => self.nets.read(*enable),
                None if is_shared => format!("{} & !{}", self.nets.is_driven(*bit), other_end(7 - index)),
                None if is_host && inputs.is_empty() => self.nets.is_driven(*bit),
                None => expected_drive.to_owned(),
            });
        }

        let reads = self.rtl.has_read_control() && !outputs.is_empty() && !inputs.is_empty();
        let spare_outputs = self.nets.outputs_of_width(main.len());
        if let Some(pin) = [Pin::Rw, Pin::Rd].into_iter().find(|pin| self.has(*pin))
            && !(reads || is_host || spare_outputs.is_empty())
        {
            self.warnings.push(format!(
                "[pins] has `{}` but no data output, so the design is only written to. If `{}` answers reads, name it as `db_out`.",
                pin.name(),
                spare_outputs.join("` or `")
            ));
        }
        let could_read = !spare_outputs.is_empty() || !outputs.is_empty();
        let sees_drive = !enables.is_empty() || is_shared || is_host && inputs.is_empty();
        self.capabilities = Capabilities {
            reads,
            could_read,
            sees_drive: sees_drive && (reads || is_host),
            bus8: main.len() == 8,
            ..self.capabilities
        };
        Ok((values, drives, is_shared))
    }

    fn panel(&mut self) -> Result<()> {
        let mut fields = Vec::new();
        for (pin, most) in Pin::PANEL.into_iter().zip([16, 40, 1, 1, 1, 1]).rev() {
            let bits = self.pin(pin, Input, &(1..=most).collect::<Vec<usize>>())?;
            fields.push(self.joined(&bits, most));
            if pin == Pin::Seg {
                self.capabilities.seg_count = bits.len() as u8;
            }
        }
        if Pin::PANEL.into_iter().any(|pin| self.has(pin)) && !(self.has(Pin::Com) && self.has(Pin::Seg)) {
            return Err(Error::new("[panel] needs both `com` and `seg`"));
        }
        self.body += &format!("  assign lcdtb_panel = {{4'd0, {}}};\n", fields.join(", "));
        Ok(())
    }

    fn located(&self, expression: &Expression) -> String {
        located(expression, self.file_name)
    }

    /// Declares a wire that holds the value, and returns each bit of the target with that wire's bit.
    fn assigned(&mut self, key: &str, assignment: &Assignment) -> Result<Vec<(Bit, String)>> {
        let bits = self.nets.resolve(key, &assignment.to, Output)?;
        if assignment
            .value
            .text
            .parse::<u64>()
            .is_ok_and(|number| number.checked_shr(bits.len() as u32).is_some_and(|rest| rest > 0))
        {
            let cause = format!(
                "{} does not fit the {}-bit `{}`",
                assignment.value.text,
                bits.len(),
                assignment.to.parts[0].port
            );
            return Err(assignment.to.place(Error::new(cause)));
        }
        let wire = format!("lcdtb_value{}", self.body.len());
        self.body +=
            &format!("  wire [{}:0] {wire} = {};\n", bits.len() - 1, self.located(&assignment.value));
        Ok(bits.into_iter().rev().enumerate().map(|(index, bit)| (bit, format!("{wire}[{index}]"))).collect())
    }

    fn other_inputs(&mut self) -> Result<()> {
        for tie in &self.rtl.ties {
            for (bit, value) in self.assigned("[tie]", tie)? {
                self.nets.drive("[tie]", bit, &value, None).map_err(|error| tie.to.place(error))?;
            }
        }
        for (index, stimulus) in self.rtl.stimuli.iter().enumerate() {
            for (bit, value) in self.assigned("a timed change", &stimulus.change)? {
                let when = format!("lcdtb_setting > {index}");
                self.nets.change(bit, &when, &value).map_err(|error| stimulus.change.to.place(error))?;
            }
        }
        let undriven = self.nets.undriven_inputs();
        if !undriven.is_empty() {
            let more = if undriven.len() > MOST_INPUTS_NAMED { ", …" } else { "" };
            let names = undriven[..undriven.len().min(MOST_INPUTS_NAMED)].join(", ");
            self.warnings.push(format!("Inputs that the design file does not name are held at 0: {names}{more}. Give each a value in [tie]."));
        }
        Ok(())
    }

    fn probes(&mut self) {
        let with_width = |value: &str| format!("{{32'($bits({value})), 32'({value})}}");
        let case = |(probe, value): (&Probe, &Expression)| {
            let value = self.located(value);
            let value = match probe {
                // As a condition, a flag keeps its own width, so that `~` inverts only that.
                _ if probe.is_flag() => format!("{value} ? 1 : 0"),
                Probe::Shift => value,
                // The width is for `Build::check`.
                _ => with_width(&value),
            };
            format!("    {}: lcdtb_probed <= {value};\n", *probe as u8)
        };
        let candidate = |(number, value): (u64, String)| {
            format!("    {number}: lcdtb_probed <= {};\n", with_width(&value))
        };
        let (chooser, cases): (&str, String) = match self.rtl.candidates.is_empty() {
            true => ("lcdtb_probe", self.rtl.probes.iter().map(case).collect()),
            false => ("lcdtb_setting", candidates(self.rtl).map(candidate).collect()),
        };
        self.body += &format!(
            "  always @(posedge lcdtb_strobe) if (probing) case ({chooser})\n{cases}    default: ;\n  endcase\n"
        );
    }

    fn note_capabilities(&mut self) {
        let [ddram, cgram, shift, display_on, cursor_on, blink_on, cell, dots] =
            Probe::ALL.map(|probe| self.rtl.probes.contains_key(&probe));
        let [panel, _, cl1, cl2, m, d] = Pin::PANEL.map(|pin| self.has(pin));
        self.capabilities = Capabilities {
            has_reset: !self.rtl.resets.is_empty(),
            probe_ddram: ddram,
            probe_cgram: cgram,
            probe_shift: shift,
            probe_display_on: display_on,
            probe_cursor_on: cursor_on,
            probe_blink_on: blink_on,
            probe_cell: cell,
            probe_dots: dots,
            panel,
            panel_cl1: cl1,
            panel_cl2: cl2,
            panel_m: m,
            panel_d: d,
            ..self.capabilities
        };
    }
}
