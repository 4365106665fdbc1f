//! Chooses the few edges that show a timing finding. The text and the HTML both draw these.

use crate::bus::{DataLines, Level, Pins};
use crate::datasheet::{Rule, Time};
use crate::finding::Finding;

const MOST_EDGES: usize = 7;

/// Edges are evenly spaced, since a finding may span milliseconds between pulses of nanoseconds.
pub(super) struct Diagram {
    pub(super) edges: Vec<Edge>,
    /// The edges between which the time was measured.
    pub(super) span: [usize; 2],
    pub(super) measured: Time,
    pub(super) lanes: Vec<Lane>,
}

pub(super) struct Edge {
    pub(super) time: Time,
    /// `None` where the samples do not reach.
    pub(super) before: Option<Pins>,
    pub(super) after: Option<Pins>,
    /// Changes are left out between this edge and the next.
    pub(super) skips: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lane {
    E,
    E2,
    Rs,
    Rw,
    Db,
    /// DB7-4 alone, where nothing drives the rest.
    HighDb,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Value {
    Level(Level),
    Bus(String),
}

impl Lane {
    pub(super) fn name(self) -> &'static str {
        ["E", "E2", "RS", "R/W", "DB", "DB"][self as usize]
    }

    pub(super) fn value(self, pins: Pins) -> Value {
        match self {
            Self::Db | Self::HighDb if pins.db == DataLines::FLOATING => Value::Level(Level::Floating),
            Self::HighDb => Value::Bus(digit(pins.db, 4).into()),
            Self::Db => Value::Bus([4, 0].map(|shift| digit(pins.db, shift)).iter().collect()),
            _ => Value::Level([pins.e, pins.e2, pins.rs, pins.rw][self as usize]),
        }
    }
}

fn digit(lines: DataLines, shift: u8) -> char {
    match [lines.unknown, lines.floating, lines.value].map(|bits| bits >> shift & 0xF) {
        [0, 0, value] => char::from(b"0123456789ABCDEF"[usize::from(value)]),
        [0, 0xF, _] => 'z',
        _ => 'x',
    }
}

impl Diagram {
    pub(super) fn of(finding: &Finding) -> Option<Self> {
        // Levels cannot show the slope of an edge.
        let span = finding.span.filter(|_| finding.kind != Rule::EdgeTime)?;
        let (samples, [from, to]) = (&finding.samples, [span[0].min(span[1]), span[0].max(span[1])]);
        let first_known = samples.first()?.time;
        let changes = samples.windows(2).filter(|pair| pair[0].pins != pair[1].pins);
        let mut times: Vec<Time> = changes.map(|pair| pair[1].time).chain([from, to]).collect();
        times.sort();
        times.dedup();

        let ends = [from, to].map(|end| times.partition_point(|time| *time < end));
        let distance = |index: usize| index.abs_diff(ends[0]).min(index.abs_diff(ends[1]));
        let mut chosen: Vec<usize> = (0..times.len()).filter(|index| distance(*index) <= 2).collect();
        chosen.sort_by_key(|index| (distance(*index), !(ends[0]..ends[1]).contains(index)));
        chosen.truncate(MOST_EDGES);
        chosen.sort();

        let pins_until = |count: usize| count.checked_sub(1).map(|last| samples[last].pins);
        let edge = |(place, &index): (usize, &usize)| {
            let time = times[index];
            Edge {
                time,
                before: pins_until(samples.partition_point(|sample| sample.time < time)),
                after: pins_until(samples.partition_point(|sample| sample.time <= time)),
                skips: chosen.get(place + 1).is_some_and(|next| *next > index + 1 || time < first_known),
            }
        };
        let has_e2 = samples.iter().any(|sample| sample.pins.e2 != Level::Low);
        let is_narrow = samples.iter().all(|sample| digit(sample.pins.db, 0) == 'z');
        let lanes = [Lane::E, Lane::E2, Lane::Rs, Lane::Rw, if is_narrow { Lane::HighDb } else { Lane::Db }];
        Some(Self {
            edges: chosen.iter().enumerate().map(edge).collect(),
            span: ends.map(|end| chosen.partition_point(|index| *index < end)),
            measured: span[1] - span[0],
            lanes: lanes.into_iter().filter(|lane| *lane != Lane::E2 || has_e2).collect(),
        })
    }

    /// The time from each edge to the next, in at most eight characters.
    pub(super) fn gaps(&self) -> Vec<String> {
        let short = |gap: Time| {
            let mut forms = [2, 1, 0].map(|decimals| format!("{gap:.decimals$}")).into_iter();
            forms.find(|form| form.chars().count() <= 8).unwrap_or_default()
        };
        self.edges.windows(2).map(|pair| short(pair[1].time - pair[0].time)).collect()
    }
}
