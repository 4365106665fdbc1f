//! Escapes text for a VCD's string value, which must be one word.

use crate::datasheet::Rom;
use crate::model::Screen;
use crate::report::wording::one_line;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// More than the number of distinct transfers of a host, and still only a few megabytes.
const MOST_CACHED: usize = 1 << 15;
/// Four bytes of UTF-8, each escaped.
const LONGEST_SYMBOL: usize = 16;

/// ASCII, with the octal escapes that GTKWave and Surfer read.
pub(super) fn word(text: &str) -> Vec<u8> {
    // GTKWave reads UTF-8 and Surfer reads Latin-1, so only the ROM's own symbols go beyond ASCII.
    let text = one_line(text).replace(" µs", " us");
    // GTKWave takes a leading `?` for a colour.
    escaped(&if text.starts_with('?') { format!(" {text}") } else { text })
}

fn escaped(text: &str) -> Vec<u8> {
    let mut word = Vec::with_capacity(text.len() * 2);
    for byte in text.replace(Screen::UNKNOWN, "~").bytes() {
        if byte.is_ascii_graphic() && byte != b'\\' {
            word.push(byte);
        } else {
            word.push(b'\\');
            word.extend([6, 3, 0].map(|shift| b'0' + (byte >> shift & 7)));
        }
    }
    word
}

/// A cache of escaped text: a long run repeats the same few values, so each is formatted once.
pub(super) struct WordCache<K>(FxHashMap<K, Vec<u8>>);

impl<K: Eq + Hash> WordCache<K> {
    pub(super) fn new() -> Self {
        Self(FxHashMap::default())
    }

    #[inline]
    pub(super) fn append(&mut self, key: K, text: &mut Vec<u8>, format: impl FnOnce() -> Vec<u8>) {
        match self.0.get(&key) {
            Some(known) => text.extend_from_slice(known),
            None => text.extend_from_slice(self.insert(key, format())),
        }
    }

    #[cold]
    fn insert(&mut self, key: K, word: Vec<u8>) -> &[u8] {
        if self.0.len() == MOST_CACHED {
            self.0.clear();
        }
        self.0.entry(key).or_insert(word)
    }
}

/// Each code's symbol, escaped. All are padded to one size, since a fixed size is faster to copy.
pub(super) struct Symbols(Vec<([u8; LONGEST_SYMBOL], usize)>);

impl Symbols {
    /// Stands for a cell of unknown content.
    pub(super) const UNKNOWN: u16 = 256;

    pub(super) fn new(rom: Rom) -> Self {
        let padded = |symbol: char| {
            let (word, mut bytes) = (escaped(&symbol.to_string()), [0; LONGEST_SYMBOL]);
            bytes[..word.len()].copy_from_slice(&word);
            (bytes, word.len())
        };
        Self((0..=u8::MAX).map(|code| rom.symbol(code)).chain([Screen::UNKNOWN]).map(padded).collect())
    }

    #[inline]
    pub(super) fn append(&self, codes: &[u16], text: &mut Vec<u8>) {
        let mut end = text.len();
        text.resize(end + codes.len() * LONGEST_SYMBOL, 0);
        for code in codes {
            let (bytes, length) = &self.0[usize::from(*code)];
            text[end..end + LONGEST_SYMBOL].copy_from_slice(bytes);
            end += length;
        }
        text.truncate(end);
    }
}
