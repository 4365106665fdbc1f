//! The guesses about one design, as the lines of a design file.

use super::clone::Examination;
use super::hints::is_a_flag;
use crate::datasheet::Time;
use crate::design::{Condition, Design, FeatureSet, Origin, Role, Setting};
use crate::error::{Error, Result};
use std::path::PathBuf;

/// One `key = value`.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// Empty for a key that comes before the first table.
    pub(super) table: &'static str,
    pub(super) key: String,
    /// `None` for a fact that the user has yet to supply.
    pub(super) value: Option<toml::Value>,
    pub(super) comment: String,
}

/// Why there is no design to judge.
#[derive(Clone, Debug)]
pub(crate) enum Obstacle {
    /// The user can supply the fact, or the design does nothing with the guesses.
    Fact(Error),
    Pins(Error),
    MissingModule(Error),
    /// The sources do not build.
    Build(Error),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub(crate) top: String,
    /// `None` if nothing tells.
    pub(crate) role: Option<Role>,
    /// Each guess, with where it comes from.
    pub(crate) conditions: Vec<Condition>,
    pub(crate) notes: Vec<String>,
    pub(crate) obstacle: Option<Obstacle>,
    /// A host that wrote no character in any trial.
    pub(super) is_silent: bool,
    pub(super) top_file: PathBuf,
    pub(super) entries: Vec<Entry>,
    /// Each with its input and the value.
    pub(super) stimuli: Vec<(Time, String, String)>,
    pub(super) open_outputs: Vec<String>,
    /// As in `Design`. A design file has no key for it.
    pub(super) ignored: FeatureSet,
}

impl Obstacle {
    pub(crate) fn error(&self) -> &Error {
        let (Self::Fact(error) | Self::Pins(error) | Self::MissingModule(error) | Self::Build(error)) = self;
        error
    }
}

impl Draft {
    pub(super) fn add(
        &mut self,
        table: &'static str,
        key: &str,
        value: impl Into<toml::Value>,
        comment: &str,
    ) {
        self.entries.retain(|entry| (entry.table, &*entry.key) != (table, key));
        self.entries.push(Entry {
            table,
            key: key.to_owned(),
            value: Some(value.into()),
            comment: comment.to_owned(),
        });
    }

    pub(super) fn ask(&mut self, table: &'static str, key: &str, comment: &str) {
        self.entries.push(Entry { table, key: key.to_owned(), value: None, comment: comment.to_owned() });
    }

    /// A reason that begins with `--` is a flag, which is the user's word and no guess.
    pub(super) fn assume(&mut self, setting: Setting, reason: &str) {
        let origin = if is_a_flag(reason) { Origin::Stated } else { Origin::Inferred }(reason.to_owned());
        self.conditions.push(Condition { setting, origin });
    }

    pub(super) fn assume_that(&mut self, what: impl Into<String>, value: impl Into<String>, reason: &str) {
        self.assume(Setting::Other { what: what.into(), value: value.into() }, reason);
    }

    /// Adds what the trials of a clone have found. `design` is the one that they were made on.
    pub(super) fn take(&mut self, examination: Examination, design: &Design) {
        for entry in examination.entries(design) {
            self.add(entry.table, &entry.key, entry.value, &entry.reason);
        }
        let mut completed = design.clone();
        self.obstacle = examination.apply(&mut completed).err().map(Obstacle::Fact);
        self.conditions.extend(completed.conditions.drain(design.conditions.len()..));
        self.notes.extend(examination.unsettled);
        self.ignored = examination.ignored;
    }

    /// The design as `init`'s file would give it, whatever stands in its way.
    pub(super) fn parse(&self) -> Result<Design> {
        let mut design = Design::from_text(&self.top_file, self.design_file())?;
        design
            .conditions
            .retain(|known| self.conditions.iter().all(|own| own.setting.what() != known.setting.what()));
        design.conditions.splice(0..0, self.conditions.iter().cloned());
        Ok(design)
    }

    pub(crate) fn design(&self) -> Result<Design> {
        self.obstacle.as_ref().map_or(Ok(()), |obstacle| Err(obstacle.error().clone()))?;
        Ok(Design { ignored: self.ignored, ..self.parse()? })
    }
}
