//! Looks for the display's own pins, and failing that for the I2C lines of a backpack.

use super::assignment::Wiring;
use super::candidates::{Candidate, candidates};
use super::choice::PinChoice;
use super::connection::Lead;
use super::listing::listing;
use super::pin::Pin;
use super::search;
use crate::error::{Error, Result};
use crate::trace::signal::Signal;

const USUAL_BACKPACK: [&str; 4] = ["rs=P0", "rw=P1", "e=P2", "db=P7,P6,P5,P4"];

/// The display's pins and, if they are a backpack's outputs, the I2C lines that lead to it.
pub(in crate::trace) fn find(
    signals: &[Signal],
    choices: &[PinChoice],
    has_i2c_address: bool,
    notes: &mut Vec<String>,
) -> Result<(Wiring, Option<Wiring>)> {
    let (i2c_choices, choices): (Vec<&PinChoice>, Vec<&PinChoice>) =
        choices.iter().partition(|choice| matches!(choice.pin, Pin::Sda | Pin::Scl));
    let through_backpack = || Ok((backpack(&choices)?, i2c_lines(signals, &i2c_choices)?));
    let (mut wiring, i2c) = if i2c_choices.is_empty() && !has_i2c_address {
        let given = Wiring::given(signals, &choices);
        let all = candidates(signals, &given.as_ref().map(Wiring::bits).unwrap_or_default());
        let failure = match given {
            Ok(given) => match search::parallel_bus(&all, &given)? {
                Some(wiring) => return Ok((wiring.completed(notes)?, None)),
                None => missing(signals, &all, &given),
            },
            // Flags such as `e=P4` may name a backpack's outputs, and none of the file's signals.
            Err(error) => error,
        };
        let has = |pin: Pin| all.iter().any(|candidate| candidate.guess.pin == pin);
        if has(Pin::Sda) && has(Pin::Scl) && Wiring::given(&outputs(), &choices).is_ok() {
            through_backpack()
        } else {
            Err(failure)
        }
    } else {
        through_backpack()
    }?;
    wiring
        .leads
        .extend(i2c.leads.iter().map(|(pin, lead)| (*pin, Lead { bits: Vec::new(), ..lead.clone() })));
    Ok((wiring.completed(notes)?, Some(i2c)))
}

fn outputs() -> Vec<Signal> {
    (0..8).map(|net| Signal::channel(&format!("P{net}"), net)).collect()
}

fn backpack(choices: &[&PinChoice]) -> Result<Wiring> {
    let mut wiring = Wiring::given(&outputs(), choices)
        .map_err(|error| error.help("behind a backpack, the display's pins are P0 to P7"))?;
    for usual in USUAL_BACKPACK {
        let usual: PinChoice = usual.parse()?;
        let lead = usual.resolve(&outputs())?;
        // A 40x4 backpack gives R/W's output to the second E.
        if usual.pin != Pin::Rw || !wiring.bits().contains(&lead.bits[0]) {
            wiring.leads.entry(usual.pin).or_insert(lead);
        }
    }
    Ok(wiring)
}

fn i2c_lines(signals: &[Signal], choices: &[&PinChoice]) -> Result<Wiring> {
    let mut i2c = Wiring::given(signals, choices)?;
    let all = candidates(signals, &i2c.bits());
    for pin in [Pin::Sda, Pin::Scl] {
        if !i2c.has(pin) {
            let (lead, doubt) =
                search::likeliest(pin, all.iter().filter(|candidate| candidate.guess.pin == pin), None);
            let lead = lead.ok_or_else(|| not_found(signals, &[pin]))?;
            i2c.leads.insert(pin, doubt.map_or(Ok(lead), Err)?);
        }
    }
    Ok(i2c)
}

fn missing(signals: &[Signal], all: &[Candidate], given: &Wiring) -> Error {
    let named = |pin| given.has(pin) || pin == Pin::Db && (given.has(Pin::DbIn) || given.has(Pin::DbOut));
    let open: Vec<Pin> = [Pin::E, Pin::Rs, Pin::Db].into_iter().filter(|pin| !named(*pin)).collect();
    let mut unseen = open.clone();
    unseen.retain(|pin| all.iter().all(|candidate| candidate.guess.pin != *pin));
    not_found(signals, if unseen.is_empty() { &open } else { &unseen })
}

fn not_found(signals: &[Signal], pins: &[Pin]) -> Error {
    let titles: Vec<String> = pins.iter().map(|pin| pin.title()).collect();
    let flags: Vec<String> = pins.iter().map(|pin| format!("--pin {}=NAME", pin.name())).collect();
    let list = if pins.contains(&Pin::Db) { "; db is a vector, or a list such as D7,D6,D5,D4" } else { "" };
    let i2c = if pins.len() == 3 { "; for an I2C backpack, give sda and scl instead" } else { "" };
    let mut outermost: Vec<&Signal> = signals.iter().collect();
    outermost.sort_by_key(|signal| signal.scope.len());
    let names = if signals.is_empty() {
        "no digital signal".into()
    } else {
        listing(outermost.into_iter().map(Signal::path), "and")
    };
    Error::new(format!("cannot tell which signal is {}; the file has {names}", titles.join(" or ")))
        .help(format!("say so with {}{list}{i2c}", flags.join(" ")))
}
