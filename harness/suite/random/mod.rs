//! Seeded random tests. Each is made of rounds: every boundary case once, in a shuffled order, mixed with
//! transfers that are wholly random.

mod constraints;
mod writer;

pub(super) use constraints::{Constraints, Freedom, Stepper, wraps};

use super::plan::Variant;
use super::test::{Body, Test, Tier, Weight};
use crate::bench::Dut;
use crate::bus::Width::{Eight, Four};
use crate::design::Feature;
use crate::script::Mode::{OneLine, TallFont, TwoLines};
use crate::script::Step;
use crate::suite::needs::Need;
use std::sync::Arc;

pub(crate) const DEFAULT_TRANSFERS: u64 = 5 * TRANSFERS_PER_TEST;
/// Enough for a whole round, and few enough to shrink quickly.
const TRANSFERS_PER_TEST: u64 = 1_000;

pub(super) struct Traffic {
    seed: u64,
    number: u64,
    transfers: u64,
    constraints: Arc<Constraints>,
}

impl Traffic {
    pub(super) fn steps(&self, dut: &Dut, variant: Variant, cold: bool) -> Vec<Step> {
        writer::write(self, dut, variant, cold)
    }
}

pub(super) fn tests(constraints: &Constraints, seed: u64, transfers: u64) -> Vec<Test> {
    let pairs = [(Eight, TwoLines), (Four, TwoLines), (Eight, OneLine), (Four, OneLine), (Eight, TallFont)];
    let variants = pairs.into_iter().map(|(width, mode)| Variant { width, mode });
    let usable = |variant: &Variant| {
        variant.lacks(&constraints.can).is_none() && (variant.width == Eight || constraints.uses_nibbles())
    };
    let can = constraints.can;
    let sees_anything = can.shows_ddram() || constraints.sees_screen();
    let constraints = Arc::new(constraints.clone());
    let numbered = (0..transfers.div_ceil(TRANSFERS_PER_TEST)).zip(variants.filter(usable).cycle());
    let test = |(number, variant): (u64, Variant)| Test {
        name: format!("random/{}/{}", number + 1, variant.name()),
        requirement: None,
        claim: "Random transfers that favour the boundaries give the model's results.",
        tier: Tier::Ordinary,
        convention: false,
        variant,
        // These start with no preamble.
        cold: constraints.starts_cold() && number % 4 >= 2,
        weight: Weight::Extra,
        seed_offset: 0,
        lacks: (!sees_anything).then_some(Need::DdramProbe).into_iter().collect(),
        features: [(Feature::Bus4, variant.width == Four), (Feature::OneLine, variant.mode != TwoLines)]
            .into_iter()
            .filter_map(|(feature, is_used)| is_used.then_some(feature))
            .collect(),
        body: Body::Random(Traffic {
            seed,
            number,
            transfers: TRANSFERS_PER_TEST.min(transfers - number * TRANSFERS_PER_TEST),
            constraints: Arc::clone(&constraints),
        }),
    };
    numbered.map(test).collect()
}
