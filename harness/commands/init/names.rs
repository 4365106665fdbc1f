//! What a port's name says about it.

use crate::datasheet::Frequency;
use crate::design::identifiers;

const DIRECTIONS: [&str; 9] = ["i", "o", "io", "in", "out", "input", "output", "pad", "pin"];

/// A name's words, in lower case: `oLcdRS_n` has `o`, `lcd`, `rs` and `n`, and `db7` has `db` and `7`.
#[derive(Clone, Debug)]
pub(super) struct Name(Vec<String>);

impl Name {
    pub(super) fn new(name: &str) -> Self {
        let mut spaced = String::new();
        let mut last = '_';
        for character in name.chars() {
            let turns = last.is_lowercase() && character.is_uppercase()
                || last.is_ascii_digit() != character.is_ascii_digit();
            spaced.extend(turns.then_some('_').into_iter().chain(character.to_lowercase()));
            last = character;
        }
        let spaced = spaced.replace("lcd", "_lcd_");
        Self(
            spaced
                .split(|c: char| !c.is_alphanumeric())
                .filter(|word| !word.is_empty())
                .map(str::to_owned)
                .collect(),
        )
    }

    pub(super) fn has_any(&self, words: &[&str]) -> bool {
        self.0.iter().any(|word| words.contains(&word.as_str()))
    }

    pub(super) fn contains_any(&self, parts: &[&str]) -> bool {
        self.0.iter().any(|word| parts.iter().any(|part| word.contains(part)))
    }

    /// Without the words that only give its direction.
    pub(super) fn stem(&self) -> Vec<&str> {
        self.0.iter().map(String::as_str).filter(|word| !DIRECTIONS.contains(word)).collect()
    }

    pub(super) fn is_of_the_display(&self) -> bool {
        self.has_any(&["lcd", "hd", "disp", "display"])
    }

    /// How well it fits one of `spellings`, the likeliest of which comes first. Less is better.
    pub(super) fn fit(&self, spellings: &[&str]) -> Option<usize> {
        let stem = self.stem();
        let tails: Vec<String> = (0..stem.len()).map(|start| stem[start..].concat()).collect();
        let exact = spellings.iter().position(|spelling| tails.iter().any(|tail| tail == spelling));
        let loose =
            spellings.iter().position(|spelling| stem.contains(spelling)).map(|rank| rank + spellings.len());
        let foreign_words = stem.len().saturating_sub(1 + usize::from(self.is_of_the_display()));
        Some(exact.or(loose)? + 2 * foreign_words + if self.is_of_the_display() { 0 } else { 100 })
    }

    pub(super) fn is_active_low(&self) -> bool {
        let joined = self.stem().concat();
        self.has_any(&["n", "ni", "no", "b", "l", "neg"])
            || ["nrst", "nreset", "rstn", "resetn", "rstb", "resetb", "clrn", "oen", "oeb"]
                .iter()
                .any(|form| joined.contains(form))
    }

    /// The bit that a scalar data pin stands for, and its name without that.
    pub(super) fn numbered(&self) -> Option<(u8, Vec<&str>)> {
        let mut stem = self.stem();
        Some((stem.pop()?.parse().ok().filter(|bit| *bit < 8)?, stem))
    }

    /// As in `CLOCK_50`, `clk_12mhz` or `clk_270k`.
    pub(super) fn frequency(&self) -> Option<Frequency> {
        let place = self.0.iter().position(|word| word.parse::<u32>().is_ok_and(|number| number > 0))?;
        let unit = match self.0.get(place + 1).map(String::as_str) {
            Some("k" | "khz") => "kHz",
            Some("hz") => "Hz",
            Some("m" | "mhz") => "MHz",
            // `clk2` is the second clock.
            _ if self.0[place].len() > 1 => "MHz",
            _ => return None,
        };
        format!("{}{unit}", self.0[place]).parse().ok()
    }
}

/// A parameter or a generic that names the clock's frequency, and its value.
pub(super) fn declared_frequency(code: &str) -> Option<(String, Frequency)> {
    code.split([';', ',', ')']).find_map(|declaration| {
        let (before, value) = declaration.split_once('=')?;
        let written = identifiers(before).find(|word| {
            let name = Name::new(word);
            name.contains_any(&["clk", "clock", "sys"]) && name.contains_any(&["hz", "freq", "rate"])
                || ["freq", "fclk"].contains(&name.stem().concat().as_str())
        })?;
        let digits = value.trim().rsplit("'d").next()?.replace('_', "");
        let number: f64 = digits.parse().ok()?;
        let name = Name::new(written);
        let scale = if name.has_any(&["khz"]) {
            1e3
        } else if name.has_any(&["mhz"]) || number < 1e3 {
            1e6
        } else {
            1.0
        };
        Some((written.to_owned(), format!("{:.0}Hz", number * scale).parse().ok()?))
    })
}
