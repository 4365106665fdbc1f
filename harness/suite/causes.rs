//! Gathers the failures that one fault is likely to explain, so that a report gives each cause once.

use super::runner::Judged;
use super::test::{Test, Weight};
use super::triage::Shrunk;
use crate::datasheet::Requirement;

/// These instructions have several separate effects, each of which can be wrong by itself.
const WITH_SEPARATE_EFFECTS: [Requirement; 2] = [Requirement::Clear, Requirement::Home];

struct Candidate<'a> {
    place: usize,
    test: &'a Test,
    culprit: Requirement,
    shrunk: &'a Shrunk,
}

impl Candidate<'_> {
    fn is_own(&self) -> bool {
        self.test.requirement == Some(self.culprit)
    }

    /// Whether this failure, which comes first, explains the other.
    fn explains(&self, other: &Self) -> bool {
        let (own, others) = (&self.shrunk.suspects, &other.shrunk.suspects);
        if self.culprit != other.culprit {
            let same_kind = self.shrunk.failure.fault.kind == other.shrunk.failure.fault.kind;
            return same_kind && own == others || !other.is_own() && others.features.contains(&self.culprit);
        }
        let is_another_effect = WITH_SEPARATE_EFFECTS.contains(&self.culprit)
            && other.is_own()
            && !own.features.iter().all(|feature| others.has(*feature));
        !is_another_effect
    }
}

/// Names, in each failure's explanation, the test that shows its cause best.
pub(super) fn assign(judged: &mut [Judged], tests: &[Test]) {
    let candidate =
        |(place, one): (usize, &'_ Judged)| Some((place, one.index, *one.result.requirements.first()?));
    let failing: Vec<(usize, usize, Requirement)> = judged.iter().enumerate().filter_map(candidate).collect();
    let mut candidates: Vec<Candidate> = failing
        .into_iter()
        .filter_map(|(place, index, culprit)| {
            Some(Candidate { place, test: &tests[index], culprit, shrunk: judged[place].shrunk.as_ref()? })
        })
        .collect();
    candidates.sort_by_key(|one| {
        let explanation = judged[one.place].result.explanation.as_ref();
        let is_measured = explanation.is_some_and(|known| known.measurement.is_some());
        let simplicity = (one.shrunk.suspects.features.len(), one.shrunk.failure.trial.body.len());
        (!one.is_own(), !is_measured, one.test.convention, one.test.weight == Weight::Extra, simplicity)
    });
    let mut causes: Vec<&Candidate> = Vec::new();
    let mut assigned = Vec::new();
    for one in &candidates {
        let cause = causes.iter().copied().find(|cause| cause.explains(one));
        // A requirement stays in one block, even where that block has another requirement's test.
        let shared =
            assigned.iter().find(|(_, culprit, _)| *culprit == one.culprit).map(|(.., cause)| *cause);
        let cause = cause
            .map(|cause| cause.test)
            .or(shared.filter(|_| !WITH_SEPARATE_EFFECTS.contains(&one.culprit)));
        causes.extend(cause.is_none().then_some(one));
        assigned.push((one.place, one.culprit, cause.unwrap_or(one.test)));
    }
    let names: Vec<(usize, String)> =
        assigned.into_iter().map(|(place, _, cause)| (place, cause.name.clone())).collect();
    for (place, name) in names {
        judged[place]
            .result
            .explanation
            .iter_mut()
            .for_each(|explanation| explanation.cause.clone_from(&name));
    }
}
