//! The connections of all the pins, and the checks that they fit together.

use super::choice::PinChoice;
use super::connection::{Bit, Lead};
use super::pin::Pin;
use crate::bus::Width;
use crate::error::{Error, Result, excerpt};
use crate::trace::lines::{Tap, line};
use crate::trace::signal::Signal;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub(in crate::trace) struct Wiring {
    pub(super) leads: BTreeMap<Pin, Lead>,
    /// Whether the names are a controller's ports, so that `db_out` carries the answers.
    pub(super) at_controller: bool,
}

impl Wiring {
    pub(super) fn given(signals: &[Signal], choices: &[&PinChoice]) -> Result<Self> {
        let (mut wiring, mut data_lines) = (Self::default(), BTreeMap::new());
        for choice in choices {
            let lead = choice.resolve(signals)?;
            match choice.number {
                Some(number) => data_lines.insert(number, lead),
                None => wiring.leads.insert(choice.pin, lead),
            };
        }
        let numbers: Vec<u8> = data_lines.keys().copied().collect();
        match numbers[..] {
            [] => {}
            [0, 1, 2, 3] | [4, 5, 6, 7] | [0, 1, 2, 3, 4, 5, 6, 7] if !wiring.has(Pin::Db) => {
                wiring.leads.insert(Pin::Db, Lead::joined(data_lines.into_values().rev().collect()));
            }
            _ => {
                return Err(Error::new("--pin names only some of the data lines, or names them twice").help(
                    "give all of db4 to db7, or of db0 to db7, or one list such as --pin db=D7,D6,D5,D4",
                ));
            }
        }
        Ok(wiring)
    }

    /// Gives a split bus its enable, and checks that the pins make sense together.
    pub(super) fn completed(mut self, notes: &mut Vec<String>) -> Result<Self> {
        let widths =
            [Pin::Db, Pin::DbIn, Pin::DbOut].map(|pin| self.leads.get(&pin).map(|lead| lead.bits.len()));
        match widths {
            [Some(_), None, None] | [None, Some(_), None] => drop(self.leads.remove(&Pin::DbOe)),
            [Some(_), ..] => return Err(Error::new("--pin gives both db and a part of a split bus")),
            [_, Some(input), Some(output)] if input != output && self.has(Pin::DbOe) => {
                return Err(Error::new(format!("db_in has {input} bits but db_out has {output}")).help(
                    "name the data bus with --pin db=NAME, or both parts with --pin db_in= and db_out=",
                ));
            }
            _ if self.has(Pin::DbOe) => {}
            [_, input, output] => {
                let (written, other) = match input {
                    Some(_) if self.at_controller => (Pin::DbIn, Pin::DbOut),
                    _ => (Pin::DbOut, Pin::DbIn),
                };
                if input.is_some() {
                    let [written, other] = [written, other].map(|pin| &self.leads[&pin].label);
                    notes.push(format!(
                        "The host is taken to write on {written}; --pin db={other} says otherwise."
                    ));
                }
                match self.leads.get(&Pin::Rw).and_then(|rw| rw.bits.first()).filter(|_| input == output) {
                    Some(rw) => {
                        let enable = Bit { inverted: rw.inverted ^ !self.at_controller, ..*rw };
                        self.leads.insert(Pin::DbOe, Lead { bits: vec![enable], ..Lead::default() });
                    }
                    None => {
                        self.leads.remove(&other);
                        let lead = self.leads.remove(&written);
                        self.leads.extend(lead.map(|lead| (Pin::Db, lead)));
                    }
                }
            }
        }
        self.check_apart()?;
        Ok(self)
    }

    /// No bit may serve as two of E, RS and DB. A simulator may well merge other, equal nets.
    fn check_apart(&self) -> Result<()> {
        let Some(e) = self.leads.get(&Pin::E) else { return Ok(()) };
        let clash = self
            .leads
            .iter()
            .find(|(pin, lead)| !matches!(pin, Pin::E | Pin::DbOe) && lead.bits.contains(&e.bits[0]));
        match clash {
            Some((pin, _)) => {
                Err(Error::new(format!("`{}` is taken for both E and {}", excerpt(&e.label), pin.title()))
                    .help(format!("name each with --pin e=NAME and --pin {}=NAME", pin.name())))
            }
            None => Ok(()),
        }
    }

    pub(super) fn bits(&self) -> Vec<Bit> {
        self.leads.values().flat_map(|lead| lead.bits.clone()).collect()
    }

    pub(in crate::trace) fn has(&self, pin: Pin) -> bool {
        self.leads.get(&pin).is_some_and(|lead| !lead.bits.is_empty())
    }

    pub(in crate::trace) fn is_behind_backpack(&self) -> bool {
        self.leads.contains_key(&Pin::Sda)
    }

    pub(in crate::trace) fn width(&self) -> Width {
        let eight = |pin| self.leads.get(&pin).is_some_and(|lead| lead.bits.len() == 8);
        if eight(Pin::Db) || eight(Pin::DbIn) || eight(Pin::DbOut) { Width::Eight } else { Width::Four }
    }

    pub(in crate::trace) fn labels(&self) -> Vec<(&'static str, String)> {
        let named = self.leads.iter().filter(|(_, lead)| !lead.label.is_empty());
        named.map(|(pin, lead)| (pin.name(), lead.label.clone())).collect()
    }

    pub(in crate::trace) fn taps(&self) -> Vec<Tap> {
        let mut taps = Vec::new();
        for (pin, lead) in &self.leads {
            let first = pin.first_line();
            // Data lines are filled from DB7 down, and a single enable serves them all.
            let lines =
                if first < line::E { first + 8 - self.width().bits()..first + 8 } else { first..first + 1 };
            for (line, bit) in lines.rev().zip(lead.bits.iter().cycle()) {
                taps.push(Tap { net: bit.net, offset: bit.offset, inverted: bit.inverted, line });
            }
        }
        taps
    }
}
