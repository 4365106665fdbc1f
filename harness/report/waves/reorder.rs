//! Sorts the lines of a VCD by time, since some of them arrive late.

/// A transfer is decoded at its end but shown from its start, so this many time slots stay open.
const OPEN_SLOTS: usize = 256;
/// Or fewer, if they hold more than this.
const MOST_OPEN_BYTES: usize = 1 << 17;

#[derive(Clone, Copy)]
struct TimeSlot {
    stamp: u64,
    /// Where its `#` line is in the text.
    start: usize,
}

#[derive(Default)]
pub(super) struct ReorderBuffer {
    /// What is yet to be written.
    text: Vec<u8>,
    slots: Vec<TimeSlot>,
}

impl ReorderBuffer {
    /// The lines go after all others of their time. If they come too late for that, they go in the
    /// earliest open slot.
    #[inline]
    pub(super) fn add(&mut self, stamp: u64, lines: &[u8]) {
        if self.slots.last().is_none_or(|last| last.stamp <= stamp) {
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
        if self.slots.last().is_none_or(|last| last.stamp < stamp) {
            self.slots.push(TimeSlot { stamp, start: self.text.len() });
            self.append_stamp(stamp);
        }
    }

    /// Whether a line of this time can still be put in its place.
    pub(super) fn reaches_back_to(&self, stamp: u64) -> bool {
        self.slots.get(self.first_open()).is_none_or(|first| first.stamp <= stamp)
    }

    /// Writes and removes the text into which no later line can be inserted.
    pub(super) fn drain_closed(&mut self, write: impl FnOnce(&[u8])) {
        self.slots.drain(..self.first_open());
        let mut cut = self.slots.first().map_or(0, |first| first.start);
        if self.text.len() - cut > MOST_OPEN_BYTES {
            self.slots.drain(..self.slots.len() - 1);
            cut = self.text.len();
        }
        self.slots.iter_mut().for_each(|slot| slot.start = slot.start.saturating_sub(cut));
        write(self.text.drain(..cut).as_slice());
    }

    pub(super) fn rest(&self) -> &[u8] {
        &self.text
    }

    fn first_open(&self) -> usize {
        self.slots.len().saturating_sub(OPEN_SLOTS)
    }

    fn append_stamp(&mut self, stamp: u64) {
        self.text.push(b'#');
        self.text.extend_from_slice(itoa::Buffer::new().format(stamp).as_bytes());
        self.text.push(b'\n');
    }

    /// Returns the index of the first later slot. A new slot's `#` line is left at the text's end.
    fn open_earlier(&mut self, stamp: u64) -> usize {
        let first = self.first_open();
        let Some(before) = self.slots[first..].iter().rposition(|slot| slot.stamp <= stamp) else {
            return first + 1;
        };
        let next = first + before + 1;
        if self.slots[next - 1].stamp == stamp {
            return next;
        }
        self.slots.insert(next, TimeSlot { stamp, start: self.slots[next].start });
        self.append_stamp(stamp);
        next + 1
    }

    /// Moves the text from `end` on to just before the slot `later`.
    fn move_back(&mut self, end: usize, later: usize) {
        let length = self.text.len() - end;
        let place = self.slots.get(later).map_or(end, |slot| slot.start);
        self.text[place..].rotate_right(length);
        self.slots[later..].iter_mut().for_each(|slot| slot.start += length);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};
    use std::collections::BTreeMap;

    fn written(lines: impl IntoIterator<Item = (u64, String)>) -> String {
        let (mut buffer, mut file) = (ReorderBuffer::default(), Vec::new());
        for (count, (stamp, line)) in lines.into_iter().enumerate() {
            buffer.add(stamp, line.as_bytes());
            if count % 1000 == 0 {
                buffer.drain_closed(|closed| file.extend(closed));
                assert!(buffer.text.len() <= MOST_OPEN_BYTES);
            }
        }
        file.extend(buffer.rest());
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
    fn a_line_that_is_too_late_goes_in_the_earliest_open_slot() {
        let lines = (1..=300).map(|stamp| (stamp, "a\n".to_owned())).chain([(2, "late\n".to_owned())]);
        assert!(written(lines).contains("#45\na\nlate\n#46\n"));
    }

    #[test]
    fn one_endless_slot_is_not_held_in_memory() {
        let lines =
            std::iter::repeat_n((7, "a\n".to_owned()), MOST_OPEN_BYTES).chain([(6, "b\n".to_owned())]);
        assert!(written(lines) == format!("#7\n{}b\n", "a\n".repeat(MOST_OPEN_BYTES)));
    }
}
