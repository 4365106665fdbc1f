//! Decides which of a recording's signals are the display's pins.

mod assignment;
mod candidates;
mod choice;
mod connection;
mod find;
mod listing;
mod names;
mod pin;
mod search;

pub(super) use assignment::Wiring;
pub(crate) use choice::PinChoice;
pub(super) use find::find;
pub(super) use pin::BusPin;
