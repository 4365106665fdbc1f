//! CSV from logic analysers (one row per sample or per change) and from oscilloscopes (in volts).

mod fields;
mod layout;
mod spacing;
mod volts;

use super::errors::{FORMATS, too_long};
use super::tokenizer::{Tokenizer, quoted};
use crate::bus::Level;
use crate::datasheet::Time;
use crate::error::{Error, Result, excerpt};
use crate::trace::lines::{Lines, Tap, level_of, line};
use crate::trace::reader::{Opened, Reader, RecordingInfo, Sampling, Stream, Update};
use crate::trace::signal::RecordedSignal;
use fields::{SEPARATORS, fields, is_blank_or_comment, is_data, is_mostly_numbers, number};
use layout::{CsvLayout, TimeBase};
use std::collections::VecDeque;
use volts::Comparator;

const MOST_TITLE_ROWS: usize = 1000;
const MOST_COLUMNS: usize = 4096;
/// How much is read ahead, to see the spacing of the rows and which columns are in volts.
const PREVIEW_BYTES: usize = 1 << 20;

pub(super) fn open(stream: Stream, sampling: Sampling, info: &mut RecordingInfo) -> Result<Opened> {
    let mut text = Tokenizer::new(stream);
    let (mut above, mut bytes, mut line_above) = (Vec::new(), 0, 0);
    let separator = loop {
        if above.len() == MOST_TITLE_ROWS || bytes > PREVIEW_BYTES || !text.next_line()? {
            return Err(Error::new("there is neither a VCD's header nor a row of numbers")
                .help(format!("{FORMATS}; in CSV, times are plain numbers, and levels are 0, 1 or volts")));
        }
        match SEPARATORS.into_iter().find(|separator| is_data(text.token(), *separator)) {
            Some(separator) => break separator,
            None => above.push(text.token().to_vec()),
        }
        bytes += text.token().len();
        line_above = text.line();
    };
    refuse_damaged_first_row(&above, separator).map_err(|error| error.at_line(line_above))?;
    if fields(text.token(), separator).count() > MOST_COLUMNS {
        return Err(text.error(format!("there are more columns than the limit of {MOST_COLUMNS}")));
    }
    let layout = layout::layout(&above, text.token(), separator, sampling.rate)?;
    layout.rate.into_iter().for_each(|rate| info.set_default_rate(rate));

    let mut preview = VecDeque::new();
    while bytes < PREVIEW_BYTES && (preview.is_empty() || text.next_line()?) {
        bytes += text.token().len() + size_of::<CsvRow>();
        preview.push_back(CsvRow {
            bytes: text.token().to_vec(),
            line: text.line(),
            last: text.ends_the_file(),
        });
    }
    let channels =
        layout.columns.iter().enumerate().filter(|(index, _)| Some(*index) != layout.time_base.column);
    let signals = channels.map(|(index, column)| RecordedSignal::channel(&column.name, index)).collect();
    let reader = CsvReader {
        text,
        preview,
        row: CsvRow::default(),
        separator,
        layout,
        thresholds: sampling.thresholds,
        tapped: Vec::new(),
        lines: Lines::new(&[]),
        rows: 0,
        now: None,
    };
    Ok((signals, Box::new(reader)))
}

/// A row of numbers right under the headings is data, even if its first field is not a number.
fn refuse_damaged_first_row(above: &[Vec<u8>], separator: u8) -> Result<()> {
    let [.., headings, row] = above else { return Ok(()) };
    let first = fields(row, separator).next().unwrap_or_default();
    let same_width = fields(headings, separator).count() == fields(row, separator).count();
    let is_heading = layout::is_time(&String::from_utf8_lossy(first));
    if same_width
        && !is_heading
        && is_mostly_numbers(row, separator)
        && !is_mostly_numbers(headings, separator)
    {
        return Err(Error::new(format!("`{}` is not a number", quoted(first))));
    }
    Ok(())
}

#[derive(Default)]
struct CsvRow {
    bytes: Vec<u8>,
    line: u64,
    /// Whether the file stops in this row, with no line end.
    last: bool,
}

/// A column that feeds a line.
struct TappedColumn {
    tap: Tap,
    /// Present once the column is known to be in volts.
    comparator: Option<Comparator>,
    has_been_high: bool,
}

struct CsvReader {
    text: Tokenizer,
    preview: VecDeque<CsvRow>,
    row: CsvRow,
    separator: u8,
    layout: CsvLayout,
    thresholds: [f64; 2],
    /// In the order of their columns.
    tapped: Vec<TappedColumn>,
    lines: Lines,
    rows: u64,
    now: Option<Time>,
}

/// Whether a field can only be a voltage. A whole number other than 0 and 1 may be a bad digit.
fn is_voltage(field: &[u8]) -> bool {
    number(field).is_some_and(|volts| volts != 0.0 && volts != 1.0) && !field.iter().all(u8::is_ascii_digit)
}

fn comparator(thresholds: [f64; 2], tap: Tap) -> Comparator {
    Comparator::new(thresholds, matches!(tap.line, line::E | line::E2))
}

impl Reader for CsvReader {
    fn connect(&mut self, taps: &[Tap], info: &mut RecordingInfo) -> Result<()> {
        self.lines = Lines::new(taps);
        for &tap in taps {
            let mut values =
                self.preview.iter().filter_map(|row| fields(&row.bytes, self.separator).nth(tap.net));
            let in_volts = self.layout.columns[tap.net].volts.is_some() || values.any(is_voltage);
            info.in_volts |= in_volts;
            let comparator = in_volts.then(|| comparator(self.thresholds, tap));
            self.tapped.push(TappedColumn { tap, comparator, has_been_high: false });
        }
        self.tapped.sort_by_key(|column| column.tap.net);
        if info.period.is_none() {
            let times: Vec<Time> = self
                .preview
                .iter()
                .filter(|row| !row.last)
                .filter_map(|row| self.time(&row.bytes).ok())
                .collect();
            // An export's first and last rows mark its ends, which need not fall on a sample.
            let inner = if times.len() > 8 { &times[1..times.len() - 1] } else { &times };
            info.period = spacing::period(inner);
            info.notes.extend(info.period.map(|period| {
                format!("The rows' times suggest a sample every {period}; --sample-rate gives the real rate.")
            }));
        }
        Ok(())
    }

    fn next_update(&mut self, info: &mut RecordingInfo) -> Result<Option<Update>> {
        while self.next_row()? {
            if is_blank_or_comment(&self.row.bytes) {
                continue;
            }
            let before = self.lines;
            match self.take_row(info) {
                Ok(update) if update.lines != before => return Ok(Some(update)),
                Ok(_) => {}
                Err(_) if self.row.last => info.note_cut_off(self.row.line),
                Err(error) => return Err(error.at_line(self.row.line)),
            }
        }
        info.end = if self.layout.time_base.column.is_none() {
            self.time(&[])?
        } else {
            self.now.unwrap_or_default()
        };
        for column in std::mem::take(&mut self.tapped) {
            let high = self.thresholds[1];
            if let Some(Comparator { peak, .. }) = column.comparator
                && (self.thresholds[0]..high).contains(&peak)
            {
                let name = excerpt(&self.layout.columns[column.tap.net].name);
                info.notes.push(format!(
                    "{name} peaks at {peak:.2} V, short of the {high:.2} V that counts as high."
                ));
            }
        }
        Ok(None)
    }
}

impl CsvReader {
    fn next_row(&mut self) -> Result<bool> {
        if let Some(row) = self.preview.pop_front() {
            self.row = row;
            return Ok(true);
        }
        let untimed = self.layout.time_base.column.is_none() && !is_blank_or_comment(&self.row.bytes);
        let digital = self.tapped.iter().all(|column| column.comparator.is_none());
        while self.text.next_line()? {
            // With one row per sample, nearly every row repeats the one before.
            if untimed && digital && self.text.token() == self.row.bytes {
                self.rows += 1;
                continue;
            }
            self.text.token().clone_into(&mut self.row.bytes);
            (self.row.line, self.row.last) = (self.text.line(), self.text.ends_the_file());
            return Ok(true);
        }
        Ok(false)
    }

    fn time(&self, row: &[u8]) -> Result<Time> {
        let TimeBase { column, start, scale } = self.layout.time_base;
        let count = match column {
            None => self.rows as f64,
            Some(column) => {
                let field = fields(row, self.separator).nth(column).unwrap_or_default();
                number(field).ok_or_else(|| Error::new(format!("`{}` is not a time", quoted(field))))?
            }
        };
        let ps = ((start + scale * count) * 1e12).round();
        if ps.abs() <= Time::LONGEST.as_ps() as f64 {
            Ok(Time::ps(ps as i64))
        } else {
            Err(too_long()
                .help("count from the start of the recording, and put the unit in the heading: `Time [ns]`"))
        }
    }

    fn take_row(&mut self, info: &mut RecordingInfo) -> Result<Update> {
        let (row, columns) = (&self.row.bytes, &self.layout.columns);
        let (count, filled) = fields(row, self.separator).fold((0, 0), |(count, filled), field| {
            (count + 1, if field.is_empty() { filled } else { count + 1 })
        });
        if count < columns.len() || filled > columns.len() {
            let cause =
                format!("the row has {filled} fields, but the first row of data has {}", columns.len());
            return Err(Error::new(format!("{cause}: `{}`", quoted(row))));
        }
        let time = self.time(row)?;
        if let Some(now) = self.now.filter(|now| time < *now) {
            return Err(Error::new(format!(
                "time runs backwards, from {now} to {time}, in `{}`",
                quoted(row)
            )));
        }
        let (mut lines, mut edge) = (self.lines, None);
        let mut tapped = self.tapped.iter_mut().peekable();
        for (index, field) in fields(row, self.separator).enumerate() {
            while let Some(column) = tapped.next_if(|column| column.tap.net == index) {
                // A simulated voltage can rest at exactly 0 for longer than the preview.
                if column.comparator.is_none()
                    && !column.has_been_high
                    && field.len() > 1
                    && is_voltage(field)
                {
                    let comparator = column.comparator.insert(comparator(self.thresholds, column.tap));
                    comparator.take(self.now.unwrap_or(time), 0.0);
                    info.in_volts = true;
                }
                let (level, took) = column.read(field, time, columns[index].volts).ok_or_else(|| {
                    let (field, name) = (quoted(field), excerpt(&columns[index].name));
                    let wanted = if column.comparator.is_some() { "a voltage" } else { "0 or 1" };
                    Error::new(format!("`{field}` under `{name}` is not {wanted}")).help(format!(
                        "a column holds one pin, as 0 and 1, or in volts under a heading such as `{name} [V]`"
                    ))
                })?;
                lines.set(column.tap, level);
                edge = edge.max(took);
            }
        }
        (self.lines, self.now, self.rows) = (lines, Some(time), self.rows + 1);
        Ok(Update { time, lines, edge })
    }
}

impl TappedColumn {
    fn read(&mut self, field: &[u8], time: Time, unit: Option<f64>) -> Option<(Level, Option<Time>)> {
        if let Some(comparator) = &mut self.comparator {
            return Some(comparator.take(time, number(field)? * unit.unwrap_or(1.0)));
        }
        let level = match field {
            [digit] if *digit != b'-' => level_of(*digit)?,
            _ => (number(field).filter(|number| *number == 0.0 || *number == 1.0)? == 1.0).into(),
        };
        self.has_been_high |= level == Level::High;
        Some((level, None))
    }
}
