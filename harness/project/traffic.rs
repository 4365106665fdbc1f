//! Finds a host's pins from what its outputs do, where their names do not tell.

use super::candidates::FEWEST_LINES;
use super::hierarchy::{Bit, Hierarchy};
use super::names::Name;
use super::pins::Wire;
use super::plan::Plan;
use super::trial::Length;
use crate::bus::discovery::{Doubt, Known, Wiring, discover};
use crate::datasheet::Time;
use crate::design::{Design, Pin, Role, Signal};
use crate::error::Result;
use crate::sim::{Build, Direction, Misbehaviour, Sim, Watch};
use std::ops::Range;

/// The outputs are watched through a controller's panel pins, which have room for this many.
const COM_LINES: usize = 16;
const MOST_LINES: usize = COM_LINES + 40;
const MOST_SAMPLES: usize = 300_000;
const FIRST_LOOK: Time = Time::ms(25);
/// Outputs that have changed only this often may be those of a slow host, which gets this many times as long.
const SLOW_HOST_SAMPLES: Range<usize> = 4..100;
const SLOW_HOST_FACTOR: i64 = 8;

/// The likeliest first.
fn outputs(plan: &Plan) -> Vec<Bit> {
    let hierarchy: &Hierarchy = plan.hierarchy;
    let mut bits: Vec<Bit> = hierarchy.port_bits(|direction| direction != Direction::Input).collect();
    bits.retain(|bit| {
        hierarchy.signals[bit.signal].is_plain()
            && !Name::new(&hierarchy.signals[bit.signal].name).contains_any(&["vga", "hdmi", "dram"])
    });
    if bits.len() > MOST_LINES {
        let is_of_display = |alias: &Bit| {
            Name::new(&hierarchy.signals[alias.signal].name).is_of_an_lcd()
                || hierarchy.signals[alias.signal].scope > 0
                    && hierarchy.module_of(alias.signal).is_named_for_the_display()
        };
        bits.sort_by_cached_key(|bit| {
            (
                plan.bus.bits().all(|pin| pin != *bit),
                !hierarchy.aliases(*bit).iter().any(is_of_display),
                hierarchy.driver_of(&[*bit]).is_none(),
            )
        });
        bits.truncate(MOST_LINES);
        bits.sort_by_key(|bit| (bit.signal, std::cmp::Reverse(bit.offset)));
    }
    bits.reverse();
    bits
}

/// A host whose panel pins are the lines, and whose bus is of no account.
fn watching(plan: &Plan, lines: &[Bit]) -> Result<(Design, crate::datasheet::LcdModule)> {
    let mut stand_in = plan.clone();
    let pins = [(Pin::E, &lines[..1]), (Pin::Rs, &lines[1..2]), (Pin::Db, &lines[2..FEWEST_LINES])];
    stand_in.bus.pins = pins.into_iter().map(|(pin, bits)| (pin, Wire::new(bits.to_vec(), ""))).collect();
    (stand_in.bus.role, stand_in.is_role_open) = (Role::Host, false);
    let (mut design, module) = stand_in.design()?;
    let (com, seg) = lines.split_at(COM_LINES.min(lines.len() - 1));
    for (pin, bits) in [(Pin::Com, com), (Pin::Seg, seg)] {
        let parts = bits.iter().rev().map(|bit| plan.name(*bit).parse()).collect::<Result<_>>()?;
        design.rtl.as_mut().map(|rtl| rtl.pins.insert(pin, Signal { parts, line: None }));
    }
    Ok((design, module))
}

struct Recorder<'a> {
    sim: Sim,
    design: &'a Design,
    com_lines: usize,
    stimuli: usize,
    samples: Vec<(Time, u64)>,
}

impl Recorder<'_> {
    fn run_until(&mut self, end: Time) -> Result<(), Misbehaviour> {
        while self.sim.now() < end && self.samples.len() < MOST_SAMPLES {
            let panel = self.sim.panel();
            let levels = u64::from(panel.com) | panel.seg << self.com_lines;
            if self.samples.last().is_none_or(|(_, last)| *last != levels) {
                self.samples.push((self.sim.now(), levels));
            }
            match self.design.rtl.as_ref().and_then(|rtl| rtl.stimuli.get(self.stimuli)).map(|next| next.time)
            {
                Some(time) if time <= self.sim.now() => {
                    self.stimuli += 1;
                    self.sim.stimulate(self.stimuli as u32)?;
                }
                next => self
                    .sim
                    .run_until(next.map_or(end, |next| next.min(end)), Watch { bus: false, panel: true })?,
            }
        }
        Ok(())
    }
}

/// Completes the plan's bus, and returns whether the traffic spells an initialisation.
pub(super) fn find_pins(plan: &mut Plan, length: Length) -> Result<bool> {
    let lines = outputs(plan);
    if lines.len() < FEWEST_LINES {
        return Ok(false);
    }
    let (design, module) = watching(plan, &lines)?;
    let design = plan.for_a_trial(design);
    let build = Build::new(&design)?;
    build.check(&module)?;
    let Ok(sim) = build.start(1, &module) else { return Ok(false) };
    // Only a name that is meant for the display is held to.
    let trusted =
        |pin: Pin| plan.bus.pins.get(&pin).filter(|wire| plan.bus.is_complete() || wire.is_certain());
    let line_of = |bit: &Bit| lines.iter().position(|line| line == bit);
    let [e, rs, rw] =
        [Pin::E, Pin::Rs, Pin::Rw].map(|pin| trusted(pin).and_then(|wire| line_of(&wire.bits[0])));
    let db = trusted(Pin::Db)
        .map(|wire| wire.bits.iter().filter_map(line_of).fold(0, |mask, line| mask | 1 << line));
    let known = Known { e, rs, rw, db };

    let com_lines = COM_LINES.min(lines.len() - 1);
    let mut recorder = Recorder { sim, design: &design, com_lines, stimuli: 0, samples: Vec::new() };
    let mut limit = length.of(&design);
    let longest =
        if matches!(length, Length::Long) && build.is_compiled() { limit * SLOW_HOST_FACTOR } else { limit };
    let (mut end, mut found) = (FIRST_LOOK.min(limit), None::<Wiring>);
    loop {
        let has_stopped = recorder.run_until(end).is_err() || recorder.sim.now() < end;
        let is_second_look = found.is_some();
        found = discover(&recorder.samples, lines.len(), &known).or(found);
        if end >= limit && SLOW_HOST_SAMPLES.contains(&recorder.samples.len()) {
            limit = (limit * 2).min(longest);
        }
        // One more look, with the text that follows the initialisation, settles most doubts.
        if has_stopped
            || end >= limit
            || is_second_look
                && found.as_ref().is_some_and(|wiring| wiring.doubts.iter().all(|doubt| doubt.same_transfers))
        {
            break;
        }
        end = (end * 2).min(limit);
    }
    Ok(found.map(|wiring| adopt(plan, &wiring, &lines)).is_some())
}

fn adopt(plan: &mut Plan, wiring: &Wiring, lines: &[Bit]) {
    let reason = format!("a simulation: {}", wiring.reason);
    let mut found = vec![(Pin::E, vec![wiring.e]), (Pin::Rs, vec![wiring.rs])];
    // Another order may spell better instructions than the design sends, and so hide its fault.
    let keeps_its_order = plan.bus.pins.get(&Pin::Db).is_some_and(|named| {
        let is_in_it = |line: &usize| named.bits.contains(&lines[*line]);
        !plan.bus.order_is_open && named.bits.len() == wiring.db.len() && wiring.db.iter().all(is_in_it)
    });
    found.extend((!keeps_its_order).then(|| (Pin::Db, wiring.db.clone())));
    found.extend(wiring.rw.map(|rw| (Pin::Rw, vec![rw])));
    for (pin, indexes) in found {
        let bits: Vec<Bit> = indexes.into_iter().map(|line| lines[line]).collect();
        let is_same = |wire: &Wire| wire.bits == bits || pin == Pin::Db && wire.bits.starts_with(&bits);
        if !plan.bus.pins.get(&pin).is_some_and(is_same) {
            plan.bus.pins.retain(|_, wire| !wire.bits.iter().any(|bit| bits.contains(bit)));
            plan.bus.pins.insert(pin, Wire::new(bits, &reason));
        }
    }
    (plan.bus.role, plan.bus.order_is_open, plan.is_role_open) = (Role::Host, false, false);
    let is_settled = |doubt: &Doubt| doubt.same_transfers || keeps_its_order && doubt.pin.starts_with("DB");
    for doubt in wiring.doubts.iter().filter(|doubt| !is_settled(doubt)) {
        let others: Vec<String> = doubt.others.iter().map(|line| plan.name(lines[*line])).collect();
        plan.base.notes.push(format!(
            "The traffic fits {} as {} about as well. Check the pins, and correct them with --pin.",
            others.join(" or "),
            doubt.pin
        ));
    }
}
