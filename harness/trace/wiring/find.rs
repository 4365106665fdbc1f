//! Looks for the display's own pins, or else for the I2C lines of a backpack.

use super::assignment::Wiring;
use super::candidates::{Candidate, candidates};
use super::choice::PinChoice;
use super::connection::Connection;
use super::listing::listing;
use super::pin::BusPin;
use super::search;
use crate::error::{Error, Result};
use crate::trace::signal::RecordedSignal;

const USUAL_BACKPACK: [&str; 4] = ["rs=P0", "rw=P1", "e=P2", "db=P7,P6,P5,P4"];

/// The display's pins and, if they are a backpack's outputs, the I2C lines that lead to it.
pub(in crate::trace) fn find(
    signals: &[RecordedSignal],
    choices: &[PinChoice],
    has_i2c_address: bool,
    notes: &mut Vec<String>,
) -> Result<(Wiring, Option<Wiring>)> {
    let (i2c_choices, choices): (Vec<&PinChoice>, Vec<&PinChoice>) =
        choices.iter().partition(|choice| matches!(choice.pin, BusPin::Sda | BusPin::Scl));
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
        let has = |pin: BusPin| all.iter().any(|candidate| candidate.guess.pin == pin);
        if has(BusPin::Sda) && has(BusPin::Scl) && Wiring::given(&expander_outputs(), &choices).is_ok() {
            through_backpack()
        } else {
            Err(failure)
        }
    } else {
        through_backpack()
    }?;
    wiring.connections.extend(
        i2c.connections
            .iter()
            .map(|(pin, connection)| (*pin, Connection { bits: Vec::new(), ..connection.clone() })),
    );
    Ok((wiring.completed(notes)?, Some(i2c)))
}

fn expander_outputs() -> Vec<RecordedSignal> {
    (0..8).map(|net| RecordedSignal::channel(&format!("P{net}"), net)).collect()
}

fn backpack(choices: &[&PinChoice]) -> Result<Wiring> {
    let mut wiring = Wiring::given(&expander_outputs(), choices)
        .map_err(|error| error.help("with an I2C backpack, the display's pins are P0 to P7"))?;
    for usual in USUAL_BACKPACK {
        let usual: PinChoice = usual.parse()?;
        let connection = usual.resolve(&expander_outputs())?;
        // A 40x4 backpack gives R/W's output to the second E.
        if usual.pin != BusPin::Rw || !wiring.bits().contains(&connection.bits[0]) {
            wiring.connections.entry(usual.pin).or_insert(connection);
        }
    }
    Ok(wiring)
}

fn i2c_lines(signals: &[RecordedSignal], choices: &[&PinChoice]) -> Result<Wiring> {
    let mut i2c = Wiring::given(signals, choices)?;
    let all = candidates(signals, &i2c.bits());
    for pin in [BusPin::Sda, BusPin::Scl] {
        if !i2c.has(pin) {
            let (connection, ambiguity) =
                search::best_match(pin, all.iter().filter(|candidate| candidate.guess.pin == pin), None);
            let connection = connection.ok_or_else(|| not_found(signals, &[pin]))?;
            i2c.connections.insert(pin, ambiguity.map_or(Ok(connection), Err)?);
        }
    }
    Ok(i2c)
}

fn missing(signals: &[RecordedSignal], all: &[Candidate], given: &Wiring) -> Error {
    let named =
        |pin| given.has(pin) || pin == BusPin::Db && (given.has(BusPin::DbIn) || given.has(BusPin::DbOut));
    let open: Vec<BusPin> =
        [BusPin::E, BusPin::Rs, BusPin::Db].into_iter().filter(|pin| !named(*pin)).collect();
    let mut unseen = open.clone();
    unseen.retain(|pin| all.iter().all(|candidate| candidate.guess.pin != *pin));
    not_found(signals, if unseen.is_empty() { &open } else { &unseen })
}

fn not_found(signals: &[RecordedSignal], pins: &[BusPin]) -> Error {
    let titles: Vec<String> = pins.iter().map(|pin| pin.title()).collect();
    let flags: Vec<String> = pins.iter().map(|pin| format!("--pin {}=NAME", pin.name())).collect();
    let list =
        if pins.contains(&BusPin::Db) { "; db is a vector, or a list such as D7,D6,D5,D4" } else { "" };
    let i2c = if pins.len() == 3 { "; for an I2C backpack, give sda and scl instead" } else { "" };
    let mut outermost: Vec<&RecordedSignal> = signals.iter().collect();
    outermost.sort_by_key(|signal| signal.scope.len());
    let names = if signals.is_empty() {
        "no digital signal".into()
    } else {
        listing(outermost.into_iter().map(RecordedSignal::path), "and")
    };
    Error::new(format!("cannot tell which signal is {}; the file has {names}", titles.join(" or ")))
        .help(format!("choose with {}{list}{i2c}", flags.join(" ")))
}
