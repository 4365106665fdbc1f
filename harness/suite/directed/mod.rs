//! The directed tests. Each states its own expected values, and is compared with the model too.
//!
//! A test uses as few features beyond its own as it can, so that one fault fails few tests.

mod addressing;
mod answers;
mod busy;
mod clear_and_home;
mod display;
mod freedoms;
mod glyphs;
mod memory;
mod nibbles;
mod polling;
mod shifting;
mod start;
mod writes;

pub(super) use answers::reads_at_every_phase;
pub(super) use writes::writes_at_every_phase;

use super::test::Spec;

/// In the order of the requirements.
pub(super) fn specs() -> Vec<Spec> {
    let tables = [
        start::specs,
        clear_and_home::specs,
        addressing::specs,
        shifting::specs,
        display::specs,
        memory::specs,
        busy::specs,
        nibbles::specs,
        writes::specs,
        answers::specs,
        glyphs::specs,
        polling::specs,
        freedoms::specs,
    ];
    let mut specs: Vec<Spec> = tables.into_iter().flat_map(|table| table()).collect();
    specs.sort_by_key(|spec| spec.requirement);
    specs
}
