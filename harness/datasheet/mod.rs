//! Plain data from the datasheets: times, profiles, instructions, ROMs, sizes and rules.

mod instruction;
mod module;
mod profile;
mod profile_file;
mod requirement;
mod rom;
mod rule;
mod size;
mod time;

pub(crate) use instruction::Instruction;
pub(crate) use module::{LcdModule, ModuleChoices, Work};
pub(crate) use profile::{Geometry, Profile};
pub(crate) use requirement::Requirement;
pub(crate) use rom::Rom;
pub(crate) use rule::{Rule, Severity};
pub(crate) use size::{Place, Size};
pub(crate) use time::{Frequency, Time};
