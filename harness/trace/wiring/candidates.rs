//! Lists the signals, and the groups of scalars, that could be a pin.

use super::connection::{Bit, Lead};
use super::names::{Guess, guess};
use super::pin::Pin;
use crate::trace::signal::Signal;
use std::collections::BTreeMap;

pub(super) struct Candidate {
    pub(super) guess: Guess,
    pub(super) lead: Lead,
}

impl Candidate {
    pub(super) fn scope(&self) -> &str {
        self.lead.scope()
    }
}

/// Leaves out the scalars in `taken`: the user has given those another job.
pub(super) fn candidates(signals: &[Signal], taken: &[Bit]) -> Vec<Candidate> {
    let mut found = Vec::new();
    let mut groups = BTreeMap::<_, (Guess, Vec<(i64, &Signal)>)>::new();
    for signal in signals.iter().filter(|signal| signal.width <= 8) {
        let Some(guess) = guess(&signal.name) else { continue };
        if signal.width == 1 && taken.iter().any(|bit| bit.net == signal.net) {
            continue;
        }
        match (guess.pin, signal.width, guess.number.or(signal.range.map(|[number, _]| number))) {
            (Pin::Db, 1, Some(number)) => {
                let key =
                    (&*signal.scope, guess.family.clone(), guess.rarity, guess.direction, guess.fillers);
                groups.entry(key).or_insert((guess, Vec::new())).1.push((number, signal));
            }
            (Pin::Db | Pin::DbOe, 4 | 8, _) => found.push(Candidate { guess, lead: Lead::whole(signal) }),
            (pin, 1, _) if pin != Pin::Db => found.push(Candidate { guess, lead: Lead::whole(signal) }),
            _ => {}
        }
    }
    for (guess, mut members) in groups.into_values() {
        members.sort_by_key(|(number, _)| -number);
        let numbers: Vec<i64> = members.iter().map(|(number, _)| *number).collect();
        let in_a_row = numbers.windows(2).all(|pair| pair[0] == pair[1] + 1);
        // An analyser's spare channels keep names such as D2, beside the four that are wired.
        let wired = [&[7, 6, 5, 4, 3, 2, 1, 0][..], &[7, 6, 5, 4]].into_iter().find_map(|run| {
            numbers.windows(run.len()).position(|window| window == run).map(|start| start..start + run.len())
        });
        let wired = if in_a_row && matches!(numbers.len(), 4 | 8) { Some(0..numbers.len()) } else { wired };
        let repeated = numbers.windows(2).any(|pair| pair[0] == pair[1]);
        if let Some(wired) = wired.filter(|_| !repeated) {
            let lead = Lead::joined(members[wired].iter().map(|(_, signal)| Lead::whole(signal)).collect());
            found.push(Candidate { guess, lead });
        }
    }
    found
}
