//! Settles by simulation what the sources leave open about a host.
//!
//! A change is kept only if the design then gets further with the display. Whether it passes is never looked at.

use super::draft::{Draft, Obstacle};
use super::hierarchy::Bit;
use super::hints::is_a_flag;
use super::inputs::{FEWEST_DATA_BITS, Held};
use super::pins::Wire;
use super::plan::{Plan, Press};
use super::traffic;
use super::trial::{Length, Route, Step};
use crate::commands::host;
use crate::datasheet::Time;
use crate::design::Pin;
use crate::error::{Error, Result};
use crate::report::Progress;
use crate::sim::Direction;

/// Each trial is a build, so only the likeliest inputs are tried.
const MOST_INPUTS_TRIED: usize = 6;
/// After a driver's own initialisation, and long enough for a debouncer.
const PRESS: [Time; 2] = [Time::ms(120), Time::ms(180)];
const LINE_BITS: usize = 16 * 8;
const MOST_TEXT_BITS: usize = 160 * 8;
const LONG_RESET: Time = Time::ms(100);

type Observe<'a> = dyn Fn(&mut Plan<'a>, Length) -> Result<Step> + 'a;
pub(super) type Change<'a> = Box<dyn Fn(&mut Plan<'a>, String) + 'a>;

impl<'a> Plan<'a> {
    fn can_vary(&self, held: &Held) -> bool {
        held.can_affect_bus
            && !held.is_set
            && (held.is_button
                || self.hierarchy.signals[held.bit.signal]
                    .width()
                    .is_some_and(|width| width < FEWEST_DATA_BITS))
    }

    pub(super) fn reset_changes(&self) -> Vec<Change<'a>> {
        let guessed =
            (0..self.inputs.resets.len()).filter(|index| !is_a_flag(&self.inputs.resets[*index].reason));
        let flip = |index: usize| -> Change<'a> {
            Box::new(move |plan, outcome| {
                let reset = &mut plan.inputs.resets[index];
                (reset.active_low, reset.reason) =
                    (!reset.active_low, format!("a trial: at the other level, {outcome}"));
            })
        };
        guessed.take(MOST_INPUTS_TRIED / 2).map(flip).collect()
    }

    /// The likeliest first.
    fn changes(&self, step: Step) -> Vec<Change<'a>> {
        let mut tried: Vec<usize> =
            (0..self.inputs.held.len()).filter(|index| self.can_vary(&self.inputs.held[*index])).collect();
        tried.sort_by_key(|index| {
            let held = &self.inputs.held[*index];
            (!held.is_start, !held.is_button, held.bit.offset)
        });
        tried.truncate(MOST_INPUTS_TRIED);
        let flip = |indexes: Vec<usize>| -> Change<'a> {
            Box::new(move |plan, outcome| {
                for index in &indexes {
                    let held = &mut plan.inputs.held[*index];
                    (held.is_high, held.reason) =
                        (!held.is_high, format!("a trial: at {}, {outcome}", u8::from(held.is_high)));
                }
            })
        };
        let press = |index: &usize| -> Change<'a> {
            let bit = self.inputs.held[*index].bit;
            Box::new(move |plan, outcome| {
                plan.presses.push(Press {
                    bit,
                    times: PRESS,
                    reason: format!("a trial: without that, {outcome}"),
                })
            })
        };
        let is_start = |index: &&usize| self.inputs.held[**index].is_start;
        let starts: Vec<usize> = tried.iter().filter(is_start).copied().collect();
        let data_ports = self.inputs.data_ports(self.hierarchy);
        // A core that takes bytes has a handshake, which a level or a long press would break.
        if step >= Step::Initialisation && !data_ports.is_empty() && !starts.is_empty() {
            let is_bytewide =
                |port: &usize| self.hierarchy.signals[*port].width().is_none_or(|width| width < 32);
            if data_ports.iter().all(is_bytewide) {
                return Vec::new();
            }
        }
        let mut changes: Vec<Change> = starts.iter().map(|index| flip(vec![*index])).collect();
        changes.extend((starts.len() > 1).then(|| flip(starts.clone())));
        changes.extend(self.long_reset().filter(|_| step < Step::Initialisation));
        changes.extend(tried.iter().filter(|index| !is_start(index)).map(|index| flip(vec![*index])));
        changes.extend(
            tried
                .iter()
                .filter(|index| is_start(index) || self.inputs.held[**index].is_button)
                .take(MOST_INPUTS_TRIED / 2)
                .map(press),
        );
        if step == Step::Initialisation && data_ports.iter().any(|port| !self.text_ports.contains(port)) {
            changes.push(Box::new(|plan, outcome| {
                plan.give_text(|_| true, &format!("a trial: at 0, {outcome}"))
            }));
        }
        changes
    }

    /// To the inputs that have whole bytes, of these widths.
    fn give_text(&mut self, is_wanted: fn(usize) -> bool, reason: &str) {
        let takes_text = |port: &usize| {
            self.hierarchy.signals[*port]
                .width()
                .is_some_and(|width| width % 8 == 0 && width <= MOST_TEXT_BITS && is_wanted(width))
        };
        self.text_ports = self.inputs.data_ports(self.hierarchy).into_iter().filter(takes_text).collect();
        let of_text = self.inputs.held.iter_mut().filter(|held| self.text_ports.contains(&held.bit.signal));
        of_text.for_each(|held| reason.clone_into(&mut held.reason));
    }

    /// A reset that goes through a debouncer or a slow clock needs more than the usual few clocks.
    fn long_reset(&self) -> Option<Change<'a>> {
        self.inputs.resets.first().filter(|reset| !is_a_flag(&reset.reason))?;
        Some(Box::new(|plan, outcome| {
            let reset = plan.inputs.resets.remove(0);
            plan.inputs.held.push(Held::at(
                reset.bit,
                reset.active_low,
                "a reset, which is pressed as a button is",
            ));
            let reason = format!("a trial: after a reset of only a few clocks, {outcome}");
            plan.presses.push(Press { bit: reset.bit, times: [Time::ZERO, LONG_RESET], reason });
        }))
    }

    /// Keeps the first change that takes the design a step further, and at least to `least`.
    fn improve(
        &mut self,
        step: Step,
        least: Step,
        changes: &[Change<'a>],
        observe: &Observe<'a>,
    ) -> Option<Step> {
        let progress = Progress::new("Trying the inputs", changes.len() as u64);
        for change in changes {
            if self.route == Some(Route::SPENT) {
                return None;
            }
            let mut plan = self.clone();
            change(&mut plan, format!("the design {}", step.shortfall()));
            progress.advance(1);
            let next = observe(&mut plan, Length::Short).ok().filter(|next| *next > step && *next >= least);
            if next.is_some() {
                *self = plan;
                return next;
            }
            if let Some(Route::SlowInGhdl { trials_left }) = &mut self.route {
                *trials_left -= 1;
            }
        }
        None
    }

    /// A wrong reset level is likelier than a slow start, and a slow start than a wrong input.
    fn climb(&mut self, observe: &Observe<'a>) -> Result<Step> {
        let mut step = observe(self, Length::Short)?;
        if step <= Step::Pulses {
            // Pulses alone may only be a line that has changed its level.
            step = self.improve(step, Step::Characters, &self.reset_changes(), observe).unwrap_or(step);
        }
        // A design that writes characters is running, whatever else is wrong with it.
        let is_running = |step: Step| [Step::Characters, Step::Text].contains(&step);
        // Once a host has initialised the display, the run that judges it shows just as much, if there is
        // nothing else to try or if trials are slow.
        let can_be_left = step >= Step::Initialisation
            && (self.is_slow() || self.changes(step).is_empty() && self.bus.is_complete());
        if !is_running(step) && !can_be_left {
            step = observe(self, Length::Long)?;
        }
        // Among several inputs, one that gives characters with no initialisation is likely used out of turn.
        let has_choice = self.inputs.held.iter().filter(|held| self.can_vary(held)).count() > 1;
        let least = if has_choice { Step::Initialisation } else { Step::Characters };
        while !is_running(step) {
            let Some(next) = self.improve(step, least, &self.changes(step), observe) else { break };
            step = next;
        }
        Ok(step)
    }

    /// `is_surely_an_lcd` if the names leave no doubt that the pins are a display's.
    pub(super) fn settle_host(mut self, is_surely_an_lcd: bool) -> Draft {
        self.zeros = Some("an FPGA's configuration clears the registers that have no reset".to_owned());
        self.give_text(|width| width >= LINE_BITS, "its width, which is that of a line of text");
        // Pins that have no names are found only from an initialisation.
        let is_surely_an_lcd = is_surely_an_lcd || !self.bus.is_complete();
        let untried = self.clone();
        let mut outcome = self.find_pins_and_inputs();
        if self.route == Some(Route::Translated) && (outcome.is_err() || self.stop.is_some()) {
            // That may be the translation's fault.
            self = Self { route: Some(Route::SLOW), ..untried };
            outcome = self.find_pins_and_inputs();
        }
        let mut draft = self.draft();
        draft.is_silent = matches!(outcome, Ok(Step::Nothing | Step::Pulses | Step::Initialisation));
        if draft.is_silent && self.route == Some(Route::SPENT) {
            draft.notes.push(
                "Only a few inputs were tried, since GHDL is slow with this design. --set changes one."
                    .to_owned(),
            );
        }
        let takes_bytes = self
            .inputs
            .data_ports(self.hierarchy)
            .into_iter()
            .map(|port| &self.hierarchy.signals[port].name)
            .next();
        draft.obstacle = match outcome {
            Err(error) => Some(Obstacle::Build(error)),
            Ok(Step::Nothing) if self.stop.is_some() => self.stop.clone().map(Obstacle::Build),
            Ok(_) if !self.bus.is_complete() => Some(Obstacle::Pins(self.no_pins(true))),
            Ok(Step::Pulses | Step::Characters) if !is_surely_an_lcd => Some(Obstacle::Fact(
                Error::new(format!("`{}` sends no HD44780 initialisation, and no name in it tells of an LCD", draft.top))
                    .help("if these are an LCD's pins, say so with --role host"),
            )),
            Ok(step) => takes_bytes.filter(|_| step <= Step::Pulses && self.hints.stimuli.is_empty()).and_then(|port| {
                let error = Error::new(format!("`{}` does not initialise the display by itself, and takes its bytes from `{port}`", draft.top));
                let help = format!("test a module that feeds it, or give the inputs with --set, such as --set {port}=56@50ms");
                (step > Step::Nothing).then(|| Obstacle::Fact(error.help(help)))
            }),
        };
        draft
    }

    /// Where the names give every pin but E, a few instructions are evidence enough. A search among all
    /// the outputs needs more traffic than that.
    fn find_lone_enable(&mut self) -> bool {
        let hierarchy = self.hierarchy;
        let is_free = |bit: &Bit| {
            hierarchy.signals[bit.signal].width() == Some(1) && self.bus.bits().all(|pin| pin != *bit)
        };
        let outputs = hierarchy.port_bits(|direction| direction != Direction::Input).filter(is_free);
        let with_enable = |bit: Bit| {
            let mut plan = self.clone();
            plan.bus.pins.insert(Pin::E, Wire::new(vec![bit], "a trial: it strobes an initialisation"));
            plan.run_trial(Length::Short).is_ok_and(|step| step >= Step::Initialisation).then_some(plan)
        };
        let found: Vec<Self> = outputs.take(MOST_INPUTS_TRIED).filter_map(with_enable).collect();
        // A clock can pass for E too.
        <[Self; 1]>::try_from(found).map(|[plan]| *self = plan).is_ok()
    }

    fn find_pins_and_inputs(&mut self) -> Result<Step> {
        let lacks_only_e = self.bus.missing() == [Pin::E];
        let is_found = self.bus.is_complete()
            || lacks_only_e && (traffic::find_pins(self, Length::Short)? || self.find_lone_enable());
        if !is_found {
            let found = self.climb(&|plan, length| {
                Ok(if traffic::find_pins(plan, length)? { Step::Text } else { Step::Nothing })
            })?;
            if found == Step::Nothing {
                return Ok(found);
            }
        }
        let step = self.climb(&|plan, length| {
            let step = plan.run_trial(length)?;
            let is_in_doubt = plan.bus.order_is_open && [Step::Pulses, Step::Characters].contains(&step);
            if is_in_doubt && traffic::find_pins(plan, length)? { plan.run_trial(length) } else { Ok(step) }
        })?;
        if step == Step::Text {
            self.hold_needless_clocks();
        }
        if step >= Step::Initialisation {
            self.note_reliance_on_zeros();
        }
        Ok(step)
    }

    /// A push button often clocks some registers, and has `clk` in its name.
    fn hold_needless_clocks(&mut self) {
        for index in (0..self.inputs.clocks.len()).rev() {
            if self.inputs.clocks.len() == 1 || self.frequencies[index].is_some() || self.is_slow() {
                continue;
            }
            let mut plan = self.clone();
            plan.frequencies.remove(index);
            let reason = "a trial: nothing gives it a frequency, and the design writes text without it";
            let held = Held::at(plan.inputs.clocks.remove(index), false, reason);
            plan.inputs.held.push(Held { can_affect_bus: true, ..held });
            if matches!(plan.run_trial(Length::Short), Ok(Step::Text)) {
                *self = plan;
            }
        }
    }

    /// The same build with random values. Only a simulator with two states has those.
    fn note_reliance_on_zeros(&mut self) {
        let start = |zeros: bool, longest: Time| {
            let (mut design, module) = self.design().ok()?;
            design.rtl.as_mut().filter(|rtl| !rtl.has_vhdl_top)?.starts_at_zero = zeros;
            host::trial(&design, &module, 1, longest).ok().map(|trial| (trial.first_pulse, trial.initialised))
        };
        let Some(zeroed @ (_, Some(time))) = start(true, Time::ms(400)) else { return };
        if start(false, time + Time::ms(1)).is_some_and(|random| random != zeroed) {
            self.zeros = Some("a trial: with other values, the design starts differently".to_owned());
            self.base.notes.push(
                "This verdict is for registers that start at zero, as in an FPGA. With other values the design starts \
                 differently, so some register has no reset or initial value."
                    .to_owned(),
            );
        }
    }
}
