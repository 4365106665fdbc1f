//! The body of a VCD: its lines in order of time, though some of them come late.

/// A transfer is named at its end but shown from its start, so this many moments stay open.
const OPEN_MOMENTS: usize = 256;
/// Or fewer, if they hold more than this.
const MOST_OPEN_BYTES: usize = 1 << 17;

#[derive(Clone, Copy)]
struct Moment {
    stamp: u64,
    /// Where its `#` line is in the text.
    start: usize,
}

#[derive(Default)]
pub(super) struct Timeline {
    /// What is yet to be written.
    text: Vec<u8>,
    moments: Vec<Moment>,
}

impl Timeline {
    /// The lines go after all others of their time. If they come too late for that, they go in the
    /// earliest open moment.
    #[inline]
    pub(super) fn add(&mut self, stamp: u64, lines: &[u8]) {
        if self.moments.last().is_none_or(|last| last.stamp <= stamp) {
            self.advance_to(stamp);
            return self.text.extend_from_slice(lines);
        }
        let end = self.text.len();
        let later = self.open_earlier(stamp);
        self.text.extend_from_slice(lines);
        self.move_back(end, later);
    }

    #[inline]
    pub(super) fn advance_to(&mut self, stamp: u64) {
        if self.moments.last().is_none_or(|last| last.stamp < stamp) {
            self.moments.push(Moment { stamp, start: self.text.len() });
            self.append_stamp(stamp);
        }
    }

    /// Whether a line of this time can still be put in its place.
    pub(super) fn reaches_back_to(&self, stamp: u64) -> bool {
        self.moments.get(self.first_open()).is_none_or(|first| first.stamp <= stamp)
    }

    /// Gives up the text that no later line can land in.
    pub(super) fn drain_closed(&mut self, write: impl FnOnce(&[u8])) {
        self.moments.drain(..self.first_open());
        let mut cut = self.moments.first().map_or(0, |first| first.start);
        if self.text.len() - cut > MOST_OPEN_BYTES {
            self.moments.drain(..self.moments.len() - 1);
            cut = self.text.len();
        }
        self.moments.iter_mut().for_each(|moment| moment.start = moment.start.saturating_sub(cut));
        write(self.text.drain(..cut).as_slice());
    }

    pub(super) fn rest(&self) -> &[u8] {
        &self.text
    }

    fn first_open(&self) -> usize {
        self.moments.len().saturating_sub(OPEN_MOMENTS)
    }

    fn append_stamp(&mut self, stamp: u64) {
        self.text.push(b'#');
        self.text.extend_from_slice(itoa::Buffer::new().format(stamp).as_bytes());
        self.text.push(b'\n');
    }

    /// Returns the index of the first later moment. A new moment's `#` line is left at the text's end.
    fn open_earlier(&mut self, stamp: u64) -> usize {
        let first = self.first_open();
        let Some(before) = self.moments[first..].iter().rposition(|moment| moment.stamp <= stamp) else {
            return first + 1;
        };
        let next = first + before + 1;
        if self.moments[next - 1].stamp == stamp {
            return next;
        }
        self.moments.insert(next, Moment { stamp, start: self.moments[next].start });
        self.append_stamp(stamp);
        next + 1
    }

    /// Moves the text from `end` on to just before the moment `later`.
    fn move_back(&mut self, end: usize, later: usize) {
        let length = self.text.len() - end;
        let place = self.moments.get(later).map_or(end, |moment| moment.start);
        self.text[place..].rotate_right(length);
        self.moments[later..].iter_mut().for_each(|moment| moment.start += length);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};
    use std::collections::BTreeMap;

    fn written(lines: impl IntoIterator<Item = (u64, String)>) -> String {
        let (mut timeline, mut file) = (Timeline::default(), Vec::new());
        for (count, (stamp, line)) in lines.into_iter().enumerate() {
            timeline.add(stamp, line.as_bytes());
            if count % 1000 == 0 {
                timeline.drain_closed(|closed| file.extend(closed));
                assert!(timeline.text.len() <= MOST_OPEN_BYTES);
            }
        }
        file.extend(timeline.rest());
        String::from_utf8(file).unwrap()
    }

    #[test]
    fn late_lines_land_where_a_stable_sort_puts_them() {
        let mut random = rand_pcg::Pcg32::seed_from_u64(1);
        let stamps = (0..50_000_u64).map(|now| now.saturating_sub(random.random_range(0..200)));
        let lines: Vec<_> = stamps.enumerate().map(|(index, stamp)| (stamp, format!("{index}\n"))).collect();
        let mut sorted = BTreeMap::new();
        for (stamp, line) in &lines {
            *sorted.entry(stamp).or_insert(format!("#{stamp}\n")) += line;
        }
        let expected: String = sorted.into_values().collect();
        assert!(written(lines) == expected);
    }

    #[test]
    fn a_line_that_is_too_late_goes_in_the_earliest_open_moment() {
        let lines = (1..=300).map(|stamp| (stamp, "a\n".to_owned())).chain([(2, "late\n".to_owned())]);
        assert!(written(lines).contains("#45\na\nlate\n#46\n"));
    }

    #[test]
    fn one_endless_moment_is_not_held_in_memory() {
        let lines =
            std::iter::repeat_n((7, "a\n".to_owned()), MOST_OPEN_BYTES).chain([(6, "b\n".to_owned())]);
        assert!(written(lines) == format!("#7\n{}b\n", "a\n".repeat(MOST_OPEN_BYTES)));
    }
}
