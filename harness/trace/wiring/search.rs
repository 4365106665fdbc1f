//! Picks the likeliest set of pins, and refuses to pick between equals.
//!
//! Each signal that could be E is tried with the best RS, R/W and DB beside it. Of the sets that
//! come out whole, the outermost is taken: an inner scope shows the same wires again, and not every
//! simulator says so.

use super::assignment::Wiring;
use super::candidates::Candidate;
use super::connection::Lead;
use super::listing::listing;
use super::names::{Direction, guess};
use super::pin::Pin;
use crate::error::{Error, Result, excerpt};
use crate::trace::signal::encloses;
use std::cmp::Reverse;
use std::collections::HashMap;

/// How many signals are tried as E when the pins are scattered over several scopes.
const MOST_SCATTERED: usize = 32;

/// One way to wire the bus, with the first pin that it could not settle.
struct Attempt {
    wiring: Wiring,
    doubt: Option<Error>,
    /// Compared between scopes, and then within one.
    rank: (u8, Likeness),
}

/// Greater is likelier: kinship with E's name, a usual name, few extra words, an outer scope.
type Likeness = (u8, Reverse<usize>, Reverse<usize>, Reverse<usize>);

fn likeness(candidate: &Candidate, family: Option<&str>) -> Likeness {
    let guess = &candidate.guess;
    let kinship = match (family == Some(&guess.family), guess.names_a_display) {
        (true, true) => 4,
        (true, false) if !guess.family.is_empty() => 4,
        (_, true) => 3,
        _ if guess.family.is_empty() => 2,
        _ => 1,
    };
    let depth = candidate.scope().split('.').count();
    (kinship, Reverse(guess.rarity), Reverse(guess.fillers), Reverse(depth))
}

/// `None` if no set is whole. `given` holds the pins that the user has named.
pub(super) fn parallel_bus(all: &[Candidate], given: &Wiring) -> Result<Option<Wiring>> {
    let named_e = given.leads.get(&Pin::E).map(|lead| {
        let known = lead.signal.as_ref().and_then(|signal| guess(&signal.name)).or_else(|| guess("e"));
        known.map(|guess| Candidate { guess, lead: lead.clone() })
    });
    let strobes: Vec<&Candidate> = match &named_e {
        Some(named) => named.iter().collect(),
        None => all.iter().filter(|candidate| candidate.guess.pin == Pin::E).collect(),
    };
    let mut scopes = HashMap::<&str, Vec<&Candidate>>::new();
    all.iter().for_each(|candidate| scopes.entry(candidate.scope()).or_default().push(candidate));
    let beside = |e: &&Candidate| attempt(e, scopes.get(e.scope()).map_or(&[], Vec::as_slice), given);
    let mut attempts: Vec<Attempt> = strobes.iter().filter_map(beside).collect();
    if attempts.is_empty() {
        let (mut strobes, everywhere) = (strobes, all.iter().collect::<Vec<_>>());
        strobes.sort_by_key(|e| Reverse(likeness(e, None)));
        attempts.extend(strobes.iter().take(MOST_SCATTERED).filter_map(|e| attempt(e, &everywhere, given)));
    }

    let best = attempts.iter().map(|attempt| attempt.rank.0).max();
    attempts.retain(|attempt| Some(attempt.rank.0) == best);
    attempts.sort_by_key(|attempt| (attempt.e().scope().len(), Reverse(attempt.rank)));
    let Some((first, others)) = attempts.split_first() else { return Ok(None) };
    let mut known: Vec<&Attempt> = Vec::new();
    let mut rivals = vec![first.e()];
    for other in others {
        let (outer, inner) = (first.e().scope(), other.e().scope());
        let lesser = if outer == inner { other.rank < first.rank } else { encloses(outer, inner) };
        let seen = |seen: &&Attempt| seen.e().bits == other.e().bits || encloses(seen.e().scope(), inner);
        if !lesser && !known.iter().chain([&first]).any(seen) {
            rivals.push(other.e());
        }
        if !lesser && known.len() < MOST_SCATTERED {
            known.push(other);
        }
    }
    if rivals.len() > 1 {
        return Err(ambiguous(Pin::E, &rivals));
    }
    let Attempt { wiring, doubt, .. } = attempts.swap_remove(0);
    doubt.map_or(Ok(Some(wiring)), Err)
}

impl Attempt {
    fn e(&self) -> &Lead {
        &self.wiring.leads[&Pin::E]
    }

    /// Takes the likeliest of `pool` for `pin`, unless the user has named it.
    fn settle<'a>(&mut self, pin: Pin, pool: impl Iterator<Item = &'a Candidate>, family: &str) {
        if self.wiring.leads.contains_key(&pin) {
            return;
        }
        let (lead, doubt) = likeliest(pin, pool, Some(family));
        self.wiring.leads.extend(lead.map(|lead| (pin, lead)));
        self.doubt = self.doubt.take().or(doubt);
    }
}

/// The best of `pool`, and the error to give if another is just as good.
pub(super) fn likeliest<'a>(
    pin: Pin,
    pool: impl Iterator<Item = &'a Candidate>,
    family: Option<&str>,
) -> (Option<Lead>, Option<Error>) {
    let pool: Vec<&Candidate> = pool.collect();
    let best = pool.iter().map(|candidate| likeness(candidate, family)).max();
    let mut equals: Vec<&Lead> = Vec::new();
    for candidate in pool.into_iter().filter(|candidate| Some(likeness(candidate, family)) == best) {
        if equals.len() < MOST_SCATTERED && equals.iter().all(|lead| lead.bits != candidate.lead.bits) {
            equals.push(&candidate.lead);
        }
    }
    (equals.first().map(|lead| (*lead).clone()), (equals.len() > 1).then(|| ambiguous(pin, &equals)))
}

fn attempt(e: &Candidate, pool: &[&Candidate], given: &Wiring) -> Option<Attempt> {
    let family = e.guess.family.as_str();
    // `en` may be anything's enable; `e` and `lcd_en` hardly are. `bus.e` is in lcdtb's own dumps.
    let sureness = match e.guess.rarity {
        0 if e.scope().rsplit('.').next() == Some("bus") => 2,
        rarity => u8::from(rarity == 0 || e.guess.names_a_display),
    };
    let kin = |lead: &&Lead| {
        let named = lead.signal.as_ref().and_then(|signal| guess(&signal.name));
        lead.scope() == e.scope() && named.is_none_or(|named| named.family == family)
    };
    let rank = (
        sureness + 4 * u8::from(given.leads.values().any(|lead| !lead.bits.is_empty() && kin(&lead))),
        likeness(e, None),
    );
    let mut attempt = Attempt { wiring: given.clone(), doubt: None, rank };
    attempt.wiring.leads.insert(Pin::E, e.lead.clone());

    // Another family's signal, such as `uart_data`, will not do. Xilinx's boards are the exception:
    // their display shares `SF_D` with a flash memory.
    let related =
        |candidate: &Candidate| likeness(candidate, Some(family)).0 > 1 || candidate.guess.family == "sf";
    let of = |pin: Pin| {
        pool.iter().copied().filter(move |candidate| candidate.guess.pin == pin && related(candidate))
    };
    attempt.settle(Pin::Rs, of(Pin::Rs), family);
    // A display may well lack these two, so only a name of E's or RS's own family counts.
    let rs = attempt.wiring.leads.get(&Pin::Rs)?.signal.as_ref().and_then(|signal| guess(&signal.name));
    let close = |candidate: &&Candidate| {
        candidate.guess.family == family || rs.as_ref().is_some_and(|rs| rs.family == candidate.guess.family)
    };
    attempt.settle(Pin::Rw, of(Pin::Rw).filter(|rw| rw.guess.names_a_display || close(rw)), family);
    attempt.settle(Pin::E2, of(Pin::E2).filter(|e2| close(e2) && e2.guess.rarity <= e.guess.rarity), family);

    let data_given = [Pin::Db, Pin::DbIn, Pin::DbOut].iter().any(|pin| given.leads.contains_key(pin));
    if !data_given {
        let best = of(Pin::Db).max_by_key(|db| (likeness(db, Some(family)), Reverse(db.guess.direction)))?;
        let parts = |direction: Direction| {
            of(Pin::Db).filter(move |db| {
                db.guess.direction == direction
                    && likeness(db, Some(family)).0 == likeness(best, Some(family)).0
                    && db.guess.rarity == best.guess.rarity
            })
        };
        if best.guess.direction == Direction::Unmarked {
            attempt.settle(Pin::Db, parts(Direction::Unmarked), family);
        } else {
            attempt.settle(Pin::DbIn, parts(Direction::Input), family);
            attempt.settle(Pin::DbOut, parts(Direction::Output), family);
        }
    }
    if attempt.wiring.has(Pin::DbOut) {
        attempt.settle(Pin::DbOe, of(Pin::DbOe).filter(close), family);
    }
    attempt.wiring.at_controller = e.guess.direction == Direction::Input;
    Some(attempt)
}

fn ambiguous(pin: Pin, leads: &[&Lead]) -> Error {
    let labels = leads.iter().map(|lead| lead.label.clone());
    Error::new(format!("{} could be {}", pin.title(), listing(labels, "or"))).help(format!(
        "choose one, as in --pin '{}={}'",
        pin.name(),
        excerpt(&leads[0].label)
    ))
}
