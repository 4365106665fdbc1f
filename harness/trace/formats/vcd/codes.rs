//! Finds a net by its identifier code. This is the most frequent look-up in reading a dump.

use std::collections::HashMap;

pub(super) struct Codes {
    /// One more than the net's number, for codes of up to three characters: nearly all of them.
    short: Vec<u32>,
    all: HashMap<Box<[u8]>, usize>,
}

impl Codes {
    pub(super) fn new() -> Self {
        Self { short: vec![0; 1 << 21], all: HashMap::new() }
    }

    /// Nets are numbered in the order in which their codes first appear.
    pub(super) fn declare(&mut self, code: &[u8]) -> usize {
        let next = self.all.len();
        let net = *self.all.entry(code.into()).or_insert(next);
        if let Some(slot) = slot(code) {
            self.short[slot] = net as u32 + 1;
        }
        net
    }

    #[inline]
    pub(super) fn net(&self, code: &[u8]) -> Option<usize> {
        match slot(code) {
            Some(slot) => (self.short[slot] as usize).checked_sub(1),
            None => self.all.get(code).copied(),
        }
    }

    /// The net whose whole code is at the start of `line`, and the rest of the line.
    #[inline(always)]
    pub(super) fn net_at<'a>(&self, line: &'a [u8]) -> Option<(usize, &'a [u8])> {
        let short = |length: usize| {
            let (code, rest) = line.split_at(length);
            Some(((self.short[slot(code)?] as usize).checked_sub(1)?, rest))
        };
        match *line {
            [b'!'..=0xFF, 0..=b' ', ..] => short(1),
            [b'!'..=0xFF, b'!'..=0xFF, 0..=b' ', ..] => short(2),
            [b'!'..=0xFF, b'!'..=0xFF, b'!'..=0xFF, 0..=b' ', ..] => short(3),
            _ => None,
        }
    }

    #[cold]
    pub(super) fn has_longer(&self, start: &[u8]) -> bool {
        self.all.keys().any(|code| code.len() > start.len() && code.starts_with(start))
    }
}

#[inline(always)]
fn slot(code: &[u8]) -> Option<usize> {
    let [a, b, c] = match *code {
        [a] => [a, 0, 0],
        [a, b] => [a, b, 0],
        [a, b, c] => [a, b, c],
        _ => return None,
    };
    ((a | b | c) < 0x80).then(|| usize::from(a) | usize::from(b) << 7 | usize::from(c) << 14)
}
