//! Picks the likeliest set of pins, and refuses to pick between equals.
//!
//! Each signal that could be E is tried with the best RS, R/W and DB beside it. Of the complete
//! sets, the outermost is chosen: an inner scope shows the same wires again, and not every
//! simulator says so.

use super::assignment::Wiring;
use super::candidates::Candidate;
use super::connection::Connection;
use super::listing::listing;
use super::names::{DirectionHint, guess};
use super::pin::BusPin;
use crate::error::{Error, Result, excerpt};
use crate::trace::signal::encloses;
use std::cmp::Reverse;
use std::collections::HashMap;

/// How many signals are tried as E when the pins are scattered over several scopes.
const MOST_SCATTERED: usize = 32;

/// One way to wire the bus, with the first pin that was ambiguous.
struct Attempt {
    wiring: Wiring,
    ambiguity: Option<Error>,
    /// Compared between scopes, and then within one.
    rank: (u8, Score),
}

/// Greater is likelier: the same family as E, a usual name, few extra words, an outer scope.
type Score = (u8, Reverse<usize>, Reverse<usize>, Reverse<usize>);

fn score(candidate: &Candidate, family: Option<&str>) -> Score {
    let guess = &candidate.guess;
    let family_score = match (family == Some(&guess.family), guess.names_a_display) {
        (true, true) => 4,
        (true, false) if !guess.family.is_empty() => 4,
        (_, true) => 3,
        _ if guess.family.is_empty() => 2,
        _ => 1,
    };
    let depth = candidate.scope().split('.').count();
    (family_score, Reverse(guess.name_rank), Reverse(guess.fillers), Reverse(depth))
}

/// `None` if no set is complete. `given` holds the pins that the user has named.
pub(super) fn parallel_bus(all: &[Candidate], given: &Wiring) -> Result<Option<Wiring>> {
    let named_e = given.connections.get(&BusPin::E).map(|connection| {
        let known = connection.signal.as_ref().and_then(|signal| guess(&signal.name)).or_else(|| guess("e"));
        known.map(|guess| Candidate { guess, connection: connection.clone() })
    });
    let strobes: Vec<&Candidate> = match &named_e {
        Some(named) => named.iter().collect(),
        None => all.iter().filter(|candidate| candidate.guess.pin == BusPin::E).collect(),
    };
    let mut scopes = HashMap::<&str, Vec<&Candidate>>::new();
    all.iter().for_each(|candidate| scopes.entry(candidate.scope()).or_default().push(candidate));
    let beside = |e: &&Candidate| attempt(e, scopes.get(e.scope()).map_or(&[], Vec::as_slice), given);
    let mut attempts: Vec<Attempt> = strobes.iter().filter_map(beside).collect();
    if attempts.is_empty() {
        let (mut strobes, everywhere) = (strobes, all.iter().collect::<Vec<_>>());
        strobes.sort_by_key(|e| Reverse(score(e, None)));
        attempts.extend(strobes.iter().take(MOST_SCATTERED).filter_map(|e| attempt(e, &everywhere, given)));
    }

    let best = attempts.iter().map(|attempt| attempt.rank.0).max();
    attempts.retain(|attempt| Some(attempt.rank.0) == best);
    attempts.sort_by_key(|attempt| (attempt.e().scope().len(), Reverse(attempt.rank)));
    let Some((first, others)) = attempts.split_first() else { return Ok(None) };
    let mut known: Vec<&Attempt> = Vec::new();
    let mut ties = vec![first.e()];
    for other in others {
        let (outer, inner) = (first.e().scope(), other.e().scope());
        let lesser = if outer == inner { other.rank < first.rank } else { encloses(outer, inner) };
        let seen = |seen: &&Attempt| seen.e().bits == other.e().bits || encloses(seen.e().scope(), inner);
        if !lesser && !known.iter().chain([&first]).any(seen) {
            ties.push(other.e());
        }
        if !lesser && known.len() < MOST_SCATTERED {
            known.push(other);
        }
    }
    if ties.len() > 1 {
        return Err(ambiguous(BusPin::E, &ties));
    }
    let Attempt { wiring, ambiguity, .. } = attempts.swap_remove(0);
    ambiguity.map_or(Ok(Some(wiring)), Err)
}

impl Attempt {
    fn e(&self) -> &Connection {
        &self.wiring.connections[&BusPin::E]
    }

    /// Takes the likeliest of `pool` for `pin`, unless the user has named it.
    fn choose<'a>(&mut self, pin: BusPin, pool: impl Iterator<Item = &'a Candidate>, family: &str) {
        if self.wiring.connections.contains_key(&pin) {
            return;
        }
        let (connection, ambiguity) = best_match(pin, pool, Some(family));
        self.wiring.connections.extend(connection.map(|connection| (pin, connection)));
        self.ambiguity = self.ambiguity.take().or(ambiguity);
    }
}

/// The best of `pool`, and the error to give if another is just as good.
pub(super) fn best_match<'a>(
    pin: BusPin,
    pool: impl Iterator<Item = &'a Candidate>,
    family: Option<&str>,
) -> (Option<Connection>, Option<Error>) {
    let pool: Vec<&Candidate> = pool.collect();
    let best = pool.iter().map(|candidate| score(candidate, family)).max();
    let mut equals: Vec<&Connection> = Vec::new();
    for candidate in pool.into_iter().filter(|candidate| Some(score(candidate, family)) == best) {
        if equals.len() < MOST_SCATTERED
            && equals.iter().all(|connection| connection.bits != candidate.connection.bits)
        {
            equals.push(&candidate.connection);
        }
    }
    (
        equals.first().map(|connection| (*connection).clone()),
        (equals.len() > 1).then(|| ambiguous(pin, &equals)),
    )
}

fn attempt(e: &Candidate, pool: &[&Candidate], given: &Wiring) -> Option<Attempt> {
    let family = e.guess.family.as_str();
    // `en` could enable anything, unlike `e` or `lcd_en`. `bus.e` is in lcdtb's own dumps.
    let confidence = match e.guess.name_rank {
        0 if e.scope().rsplit('.').next() == Some("bus") => 2,
        name_rank => u8::from(name_rank == 0 || e.guess.names_a_display),
    };
    let same_family = |connection: &&Connection| {
        let named = connection.signal.as_ref().and_then(|signal| guess(&signal.name));
        connection.scope() == e.scope() && named.is_none_or(|named| named.family == family)
    };
    let beside_given = given.connections.values().any(|given| !given.bits.is_empty() && same_family(&given));
    let rank = (confidence + 4 * u8::from(beside_given), score(e, None));
    let mut attempt = Attempt { wiring: given.clone(), ambiguity: None, rank };
    attempt.wiring.connections.insert(BusPin::E, e.connection.clone());

    // Another family's signal, such as `uart_data`, is not accepted. Xilinx's boards are the exception:
    // their display shares `SF_D` with a flash memory.
    let related =
        |candidate: &Candidate| score(candidate, Some(family)).0 > 1 || candidate.guess.family == "sf";
    let of = |pin: BusPin| {
        pool.iter().copied().filter(move |candidate| candidate.guess.pin == pin && related(candidate))
    };
    attempt.choose(BusPin::Rs, of(BusPin::Rs), family);
    // A display may lack these two, so only a name of E's or RS's own family counts.
    let rs =
        attempt.wiring.connections.get(&BusPin::Rs)?.signal.as_ref().and_then(|signal| guess(&signal.name));
    let close = |candidate: &&Candidate| {
        candidate.guess.family == family || rs.as_ref().is_some_and(|rs| rs.family == candidate.guess.family)
    };
    attempt.choose(BusPin::Rw, of(BusPin::Rw).filter(|rw| rw.guess.names_a_display || close(rw)), family);
    attempt.choose(
        BusPin::E2,
        of(BusPin::E2).filter(|e2| close(e2) && e2.guess.name_rank <= e.guess.name_rank),
        family,
    );

    let data_given =
        [BusPin::Db, BusPin::DbIn, BusPin::DbOut].iter().any(|pin| given.connections.contains_key(pin));
    if !data_given {
        let best = of(BusPin::Db).max_by_key(|db| (score(db, Some(family)), Reverse(db.guess.direction)))?;
        let parts = |direction: DirectionHint| {
            of(BusPin::Db).filter(move |db| {
                db.guess.direction == direction
                    && score(db, Some(family)).0 == score(best, Some(family)).0
                    && db.guess.name_rank == best.guess.name_rank
            })
        };
        if best.guess.direction == DirectionHint::Unmarked {
            attempt.choose(BusPin::Db, parts(DirectionHint::Unmarked), family);
        } else {
            attempt.choose(BusPin::DbIn, parts(DirectionHint::Input), family);
            attempt.choose(BusPin::DbOut, parts(DirectionHint::Output), family);
        }
    }
    if attempt.wiring.has(BusPin::DbOut) {
        attempt.choose(BusPin::DbOe, of(BusPin::DbOe).filter(close), family);
    }
    attempt.wiring.at_controller = e.guess.direction == DirectionHint::Input;
    Some(attempt)
}

fn ambiguous(pin: BusPin, connections: &[&Connection]) -> Error {
    let labels = connections.iter().map(|connection| connection.label.clone());
    Error::new(format!("{} could be {}", pin.title(), listing(labels, "or"))).help(format!(
        "choose one, as in --pin '{}={}'",
        pin.name(),
        excerpt(&connections[0].label)
    ))
}
