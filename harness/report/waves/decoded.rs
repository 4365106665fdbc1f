//! The rows of text: what each transfer means, and what the model makes of it.

use super::dump::Dump;
use super::header::DumpSignal;
use super::words::{Symbols, WordCache, word};
use crate::bus::{Access, Controller, Monitor, Transfer};
use crate::datasheet::{Rom, Rule, Size, Time};
use crate::finding::{Finding, FindingKind};

/// A VCD has no empty string.
const NOTHING: &[u8] = b"-";

pub(super) struct Decoder {
    /// From the start of the first transfer to the end of the last.
    pub(super) traffic: Option<[Time; 2]>,
    /// Empty until the first sample.
    models: Vec<Model>,
    rows: [Option<Row>; 4],
    /// When the text in the finding row appeared.
    finding_since: Option<Time>,
    rules_shown: Vec<FindingKind>,
    /// The lines for the transfer row and the instruction row, by `wording_key`.
    transfers: WordCache<u32>,
    breaches: WordCache<Vec<Rule>>,
    symbols: Symbols,
}

/// What the rows show of one controller.
struct Model {
    busy_since: Option<Time>,
    busy_until: Option<Time>,
    address: Option<Address>,
    addresses: WordCache<Address>,
}

/// AC, and whether it is in CGRAM. `None` while it is unknown.
type Address = Option<(u8, bool)>;

#[derive(Clone, Copy, PartialEq)]
struct Row {
    on: bool,
    codes: [u16; Size::MOST_COLUMNS],
}

impl Decoder {
    pub(super) fn new(rom: Rom) -> Self {
        Self {
            traffic: None,
            models: Vec::new(),
            rows: [None; 4],
            finding_since: None,
            rules_shown: Vec::new(),
            transfers: WordCache::new(),
            breaches: WordCache::new(),
            symbols: Symbols::new(rom),
        }
    }

    /// Ends the busy times that ran out since the last sample.
    #[inline]
    pub(super) fn catch_up(&mut self, now: Time, dump: &mut Dump) {
        for (index, model) in (0..).zip(&mut self.models) {
            if let Some(time) = model.busy_until.take_if(|until| *until <= now) {
                dump.word(time, DumpSignal::State(index), b"ready");
            }
        }
    }

    pub(super) fn sample(&mut self, now: Time, monitor: &Monitor, dump: &mut Dump) {
        if self.models.is_empty() {
            self.models.resize_with(monitor.controllers.len(), Model::new);
            let states =
                (0..).zip(&monitor.controllers).filter(|(_, controller)| controller.ready_at() <= now);
            states.for_each(|(index, _)| dump.word(now, DumpSignal::State(index), b"ready"));
            for row in [DumpSignal::Transfer, DumpSignal::Instruction, DumpSignal::Finding] {
                dump.word(now, row, NOTHING);
            }
        }
        for transfer in monitor.fresh_transfers() {
            self.transfer(transfer, monitor, dump);
        }
        let mut has_worked = false;
        for (index, (model, controller)) in (0..).zip(self.models.iter_mut().zip(&monitor.controllers)) {
            has_worked |= model.follow(now, index, controller, dump);
        }
        if has_worked {
            self.screen(now, monitor, dump);
        }
        if !monitor.findings.fresh().is_empty() {
            self.breaches(now, monitor, dump);
        }
    }

    pub(super) fn fault(&mut self, finding: &Finding, dump: &mut Dump) {
        dump.word(
            finding.time,
            DumpSignal::Finding,
            &word(&format!("{}: {}", finding.kind, finding.message)),
        );
        self.note_shown(finding.time, [finding.kind]);
    }

    /// Adds the findings that only the end of the stream has shown.
    pub(super) fn finish(&mut self, end: Time, findings: &[Finding], dump: &mut Dump) {
        self.catch_up(end, dump);
        for finding in findings {
            if !self.rules_shown.contains(&finding.kind) && dump.reaches_back_to(finding.time) {
                self.fault(finding, dump);
            }
        }
    }

    fn breaches(&mut self, now: Time, monitor: &Monitor, dump: &mut Dump) {
        let fresh = monitor.findings.fresh();
        let names = || fresh.iter().map(|rule| rule.name());
        let kinds = || fresh.iter().copied().map(FindingKind::Rule);
        let worded = |message: &str| word(&(names().collect::<Vec<_>>().join(", ") + message));
        // Only a rule's first breach has a message.
        let new = kinds().find(|kind| !self.rules_shown.contains(kind));
        let first = new.and_then(|kind| monitor.findings.list().into_iter().find(|found| found.kind == kind));
        dump.word_from(now, DumpSignal::Finding, |text| match first {
            Some(first) => text.extend(worded(&format!(": {}", first.message))),
            None => self.breaches.append(fresh.to_vec(), text, || worded("")),
        });
        self.note_shown(now, kinds());
    }

    fn note_shown(&mut self, time: Time, rules: impl IntoIterator<Item = FindingKind>) {
        self.finding_since = Some(time);
        for rule in rules {
            if !self.rules_shown.contains(&rule) {
                self.rules_shown.push(rule);
            }
        }
    }

    fn transfer(&mut self, transfer: &Transfer, monitor: &Monitor, dump: &mut Dump) {
        let start = transfer.start;
        self.traffic.get_or_insert([start; 2])[1] = transfer.time;
        dump.lines_from(start, |text| {
            self.transfers.append(wording_key(transfer), text, || lines_for(transfer, monitor.module.rom));
        });
        if transfer.access != Access::Status && self.finding_since.take_if(|since| *since < start).is_some() {
            dump.word(start, DumpSignal::Finding, NOTHING);
        }
    }

    /// Works from codes alone: `Monitor::screen` draws dots too, which is slow for every transfer.
    fn screen(&mut self, now: Time, monitor: &Monitor, dump: &mut Dump) {
        let size = monitor.module.size;
        for (index, shown) in (0..size.rows).zip(&mut self.rows) {
            let chip = &monitor.controllers[size.place(index, 0).controller].chip;
            let mut row = Row { on: chip.display_on.value, codes: [0; Size::MOST_COLUMNS] };
            for columns in size.stretches() {
                let place = size.place(index, columns.start);
                let cells = &mut row.codes[columns.start.into()..columns.end.into()];
                chip.fill_codes_shown(place.line, place.position, cells, |code| {
                    if code.is_unknown() { Symbols::UNKNOWN } else { code.value.into() }
                });
            }
            if shown.as_ref() != Some(&row) {
                dump.word_from(now, DumpSignal::Row(index), |text| {
                    text.push(b'|');
                    self.symbols.append(&row.codes[..size.columns.into()], text);
                    if row.on { text.push(b'|') } else { text.extend(br"|\040off") }
                });
                *shown = Some(row);
            }
        }
    }
}

/// All that `lines_for` depends on, in a form that is quick to hash.
fn wording_key(transfer: &Transfer) -> u32 {
    let Transfer { access, byte, refused, is_nibble, address, in_cgram, start: _, time: _, controller: _ } =
        *transfer;
    let flags = u8::from(refused) | u8::from(is_nibble) << 1 | u8::from(in_cgram) << 2;
    u32::from_le_bytes([byte, address.unwrap_or(u8::MAX), access as u8, flags])
}

fn lines_for(transfer: &Transfer, rom: Rom) -> Vec<u8> {
    let Transfer { access, byte, .. } = *transfer;
    let refused = if transfer.refused { "REFUSED " } else { "" };
    let verb = ["cmd", "status", "write", "read"][access as usize];
    let value = if transfer.is_nibble { format!("nibble 0x{:X}", byte >> 4) } else { access.show(byte) };
    let mut lines = Vec::new();
    let mut add = |signal: DumpSignal, text: String| {
        signal.append_line(&mut lines, |line| line.extend(word(&format!("{refused}{text}"))));
    };
    add(DumpSignal::Transfer, format!("{verb} {value}"));
    // Polling would leave no room to read this row, or the findings.
    if access != Access::Status {
        add(DumpSignal::Instruction, transfer.describe(rom));
    }
    lines
}

impl Model {
    fn new() -> Self {
        Self { busy_since: None, busy_until: None, address: None, addresses: WordCache::new() }
    }

    /// Returns whether the controller has just begun a task, or been reset.
    fn follow(&mut self, now: Time, index: u8, controller: &Controller, dump: &mut Dump) -> bool {
        let until = Some(controller.ready_at()).filter(|until| *until > now);
        if std::mem::replace(&mut self.busy_until, until).is_some() != until.is_some() {
            dump.word(now, DumpSignal::State(index), if until.is_some() { b"busy" } else { b"ready" });
        }
        if self.busy_since.replace(controller.busy_since()) == Some(controller.busy_since()) {
            return false;
        }
        let chip = &controller.chip;
        let address = (!chip.address.is_unknown()).then_some((chip.address.value, chip.in_cgram.value));
        if self.address.replace(address) != Some(address) {
            let worded = || match address {
                None => word("unknown"),
                Some((value, true)) => word(&format!("CGRAM 0x{value:02X}")),
                Some((value, false)) => word(&format!("0x{value:02X}")),
            };
            dump.word_from(now, DumpSignal::Address(index), |text| {
                self.addresses.append(address, text, worded)
            });
        }
        true
    }
}
