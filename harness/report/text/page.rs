//! Lines of text, wrapped and perhaps coloured.

use super::Options;
use crate::report::wording::{one_line, printable};
use anstyle::{AnsiColor, Style};
use textwrap::WordSplitter;
use textwrap::core::display_width;

pub(super) const WIDTH: usize = 100;
/// A space at which no line breaks.
const TIE: &str = "\u{A0}";

#[derive(Clone, Copy)]
pub(super) enum Tone {
    Plain,
    Strong,
    Good,
    Bad,
    Caution,
    Gutter,
}

impl Tone {
    /// For the name of a verdict, a status or a severity.
    pub(super) fn of(name: &str) -> Self {
        match name {
            "pass" | "expected" => Self::Good,
            "fail" | "error" => Self::Bad,
            _ => Self::Caution,
        }
    }

    fn style(self) -> Style {
        match self {
            Self::Plain => Style::new(),
            Self::Strong => Style::new().bold(),
            Self::Good => AnsiColor::Green.on_default().bold(),
            Self::Bad => AnsiColor::Red.on_default().bold(),
            Self::Caution => AnsiColor::Yellow.on_default().bold(),
            Self::Gutter => AnsiColor::Blue.on_default().bold(),
        }
    }
}

pub(super) struct Page {
    pub(super) options: Options,
    pub(super) text: String,
}

impl Page {
    pub(super) fn new(options: Options) -> Self {
        Self { options, text: String::new() }
    }

    /// Any text of a user's reaches the page through this or `paragraph`.
    pub(super) fn paint(&self, tone: Tone, text: &str) -> String {
        let style = if self.options.colour { tone.style() } else { Style::new() };
        format!("{style}{}{style:#}", one_line(text))
    }

    pub(super) fn line(&mut self, painted: &str) {
        self.text += painted.trim_end();
        self.text.push('\n');
    }

    /// One empty line, unless the page is empty or already ends in one.
    pub(super) fn gap(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    /// Wraps `text` after a painted lead. Its later lines, such as a quoted log, stay as they are.
    pub(super) fn paragraph(&mut self, lead: &str, tone: Tone, text: &str) {
        self.wrap(lead, if display_width(lead) > 32 { 4 } else { display_width(lead) }, tone, text);
    }

    /// The same, with every line under the first, however wide the lead is.
    pub(super) fn hanging(&mut self, lead: &str, text: &str) {
        self.wrap(lead, display_width(lead), Tone::Plain, text);
    }

    fn wrap(&mut self, lead: &str, indent: usize, tone: Tone, text: &str) {
        let (text, indent) = (printable(text), " ".repeat(indent));
        let lead_space = " ".repeat(display_width(lead));
        let options = textwrap::Options::new(WIDTH).initial_indent(&lead_space).subsequent_indent(&indent);
        let options = options.break_words(false).word_splitter(WordSplitter::NoHyphenation);
        let mut lines = text.lines();
        let first = with_units_tied(lines.next().unwrap_or_default());
        for (index, line) in textwrap::wrap(&first, options).iter().enumerate() {
            let start = if index == 0 { lead } else { &indent };
            self.line(&format!("{start}{}", self.paint(tone, &line.trim_start().replace(TIE, " "))));
        }
        lines.for_each(|line| self.line(&format!("{indent}{line}")));
    }

    /// `label: text`, at the margin.
    pub(super) fn remark(&mut self, tone: Tone, label: &str, text: &str) {
        self.paragraph(&format!("{}: ", self.paint(tone, label)), Tone::Plain, text);
    }

    /// `= label: text`, under a diagnostic.
    pub(super) fn aside(&mut self, label: &str, text: &str) {
        self.paragraph(&self.aside_lead(label), Tone::Plain, text);
    }

    /// The same for a list, whose items are never split.
    pub(super) fn aside_list(&mut self, label: &str, items: &[String]) {
        let items: Vec<String> = items.iter().map(|item| item.replace(' ', TIE)).collect();
        self.aside(label, &items.join("; "));
    }

    /// The same, never wrapped, so that it can be copied.
    pub(super) fn aside_verbatim(&mut self, label: &str, text: &str) {
        self.line(&(self.aside_lead(label) + &one_line(text)));
    }

    fn aside_lead(&self, label: &str) -> String {
        format!("  {} {}: ", self.paint(Tone::Gutter, "="), self.paint(Tone::Strong, label))
    }

    /// A drawing, under a diagnostic.
    pub(super) fn figure(&mut self, lines: &[String]) {
        let bar = self.paint(Tone::Gutter, "|");
        let blank = [String::new()];
        blank.iter().chain(lines).chain(&blank).for_each(|line| self.line(&format!("  {bar} {line}")));
    }

    /// Columns of painted cells. Those in `numeric` are set to the right.
    pub(super) fn table(&mut self, rows: &[Vec<String>], numeric: std::ops::Range<usize>) {
        let width = |column: usize| {
            rows.iter().filter_map(|row| row.get(column)).map(|cell| display_width(cell)).max().unwrap_or(0)
        };
        for row in rows {
            let pad = |(column, cell): (usize, &String)| {
                let space = " ".repeat(width(column) - display_width(cell));
                if numeric.contains(&column) { space + cell } else { format!("{cell}{space}") }
            };
            self.line(&row.iter().enumerate().map(pad).collect::<Vec<_>>().join("  "));
        }
    }

    pub(super) fn heading(&self, names: &[&str]) -> Vec<String> {
        names.iter().map(|name| self.paint(Tone::Strong, name)).collect()
    }

    /// A verdict or a status in its colour. Bad news is in capitals, for pages with no colour.
    pub(super) fn status(&self, name: &str) -> String {
        match Tone::of(name) {
            Tone::Bad => self.paint(Tone::Bad, &name.to_uppercase()),
            tone => self.paint(tone, name),
        }
    }
}

fn with_units_tied(text: &str) -> String {
    const UNITS: [&str; 9] = ["ps", "ns", "µs", "ms", "s", "Hz", "kHz", "MHz", "V"];
    let is_unit =
        |word: &str| UNITS.contains(&word.trim_end_matches(|mark: char| mark.is_ascii_punctuation()));
    let mut words = text.split(' ');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |text, word| text + if is_unit(word) { TIE } else { " " } + word)
}

#[cfg(test)]
#[test]
fn a_number_and_its_unit_wrap_together() {
    let (mut page, filler) = (Page::new(Options::default()), "x".repeat(WIDTH - 4));
    page.paragraph("", Tone::Plain, &format!("{filler} 270 kHz."));
    assert_eq!(page.text, format!("{filler}\n270 kHz.\n"));
}
