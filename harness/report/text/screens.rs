//! Screens for a terminal: as text, dot for dot, and expected beside actual.

use super::page::{Page, Tone, WIDTH};
use crate::model::{Cell, Screen};
use crate::report::{Report, digest, wording};
use unicode_width::UnicodeWidthChar;

const MOST_ENLARGED: usize = 4;

impl Page {
    /// `--screens`
    pub(super) fn screen_history(&mut self, reports: &[Report]) {
        let Some(report) = reports.iter().find(|report| !report.screens.is_empty()) else { return };
        for (time, screen) in &report.screens {
            self.line(&format!("From {time:.3}{}:", if screen.on { "" } else { ", with the display off" }));
            self.screen(screen);
        }
        self.gap();
    }

    fn screen(&mut self, screen: &Screen) {
        let lines = match self.options.dots && screen.on {
            true => half_blocks(screen),
            false => self.framed(screen, &column_widths(&[screen]), &[]),
        };
        lines.iter().for_each(|line| self.line(line));
    }

    pub(super) fn final_screens(&mut self, reports: &[Report]) {
        let screens = reports.iter().filter_map(|report| Some((report, report.screen.as_ref()?)));
        for group in digest::group(screens, |first, other| first.1 == other.1) {
            let screen = group[0].1;
            if let Some(names) = super::scope(group.iter().map(|member| member.0), reports) {
                self.paragraph("", Tone::Plain, &format!("On {names}:"));
            } else if reports.iter().any(|report| !report.screens.is_empty()) {
                self.line("At the end:");
            }
            self.screen(screen);
            let explained =
                |line: &&str| !(self.options.dots && screen.on) || line.starts_with(Screen::UNKNOWN);
            let legend: Vec<&str> = wording::legend(screen).into_iter().filter(explained).collect();
            legend.iter().for_each(|line| self.line(line));
        }
    }

    pub(super) fn mismatch(&self, screens: &[Screen; 2]) -> Vec<String> {
        let differing = digest::differences(screens);
        let widths = column_widths(&[&screens[0], &screens[1]]);
        let width = widths.iter().sum::<usize>() + 2;
        let [expected, actual] =
            [("expected", &screens[0]), ("actual", &screens[1])].map(|(name, screen)| {
                let title = format!("{name}{}", if screen.on { "" } else { " (off)" });
                [vec![format!("{title:width$}")], self.framed(screen, &widths, &differing)].concat()
            });
        let mut lines = if 2 * width + 6 <= WIDTH && expected.len() == actual.len() {
            expected.iter().zip(&actual).map(|(left, right)| format!("{left}  {right}")).collect()
        } else {
            [expected, actual].concat()
        };
        let text_hides_it = |index: &usize| {
            let [wanted, seen] = screens.each_ref().map(|screen| screen.symbol(&screen.cells[*index]));
            wanted == seen || seen == Screen::UNKNOWN
        };
        let hidden: Vec<usize> =
            (0..differing.len()).filter(|index| differing[*index]).filter(text_hides_it).collect();
        lines.extend(self.enlarged(screens, &hidden));
        lines
    }

    /// `marked` has an entry for each cell, or none.
    fn framed(&self, screen: &Screen, widths: &[usize], marked: &[bool]) -> Vec<String> {
        let mut rows = Vec::new();
        for (row, cells) in screen.rows().enumerate() {
            let (mut text, mut marks) = (String::new(), String::new());
            for (column, (cell, width)) in cells.iter().zip(widths).enumerate() {
                let symbol = screen.symbol(cell);
                let is_marked = marked.get(row * cells.len() + column) == Some(&true);
                let padded = format!("{symbol}{}", " ".repeat(width - width_of(symbol)));
                text += &self.paint(if is_marked { Tone::Bad } else { Tone::Plain }, &padded);
                marks += &(if is_marked { "^" } else { " " }).repeat(*width);
            }
            rows.push(text);
            rows.extend(marks.contains('^').then(|| self.paint(Tone::Bad, &marks)));
        }
        frame(&rows, widths.iter().sum())
    }

    /// The dots of the first few of these cells, expected beside actual.
    fn enlarged(&self, screens: &[Screen; 2], cells: &[usize]) -> Vec<String> {
        let (shown, columns) =
            (&cells[..cells.len().min(MOST_ENLARGED)], usize::from(screens[0].size.columns));
        if shown.is_empty() {
            return Vec::new();
        }
        let across =
            |part: &dyn Fn(usize) -> String| shown.iter().map(|index| part(*index)).collect::<String>();
        let mut lines = vec![
            across(&|index| format!("{:22}", format!("row {}, column {}", index / columns, index % columns))),
            across(&|_| format!("{:22}", "expected  actual")),
        ];
        for row in 0..usize::from(screens[0].height.max(screens[1].height)) {
            lines.push(across(&|index| {
                let [wanted, seen] = screens.each_ref().map(|screen| &screen.cells[index]);
                let is_defined = wanted.defined_rows >> row & 1 == 1;
                let is_wrong =
                    !Cell { defined_rows: wanted.defined_rows & 1 << row, ..*wanted }.allows(&seen.dots, 11);
                let dots =
                    |cell: &Cell| format!("{:05b}", cell.dots[row]).replace('0', ".").replace('1', "#");
                let mark = if is_wrong { self.paint(Tone::Bad, "<") } else { " ".to_owned() };
                format!(
                    "{:10}{} {mark}     ",
                    if is_defined { dots(wanted) } else { "?????".into() },
                    dots(seen)
                )
            }));
        }
        let rest = cells.len() - shown.len();
        lines.extend(
            (rest > 0).then(|| format!("and {} with other dots", wording::counted(rest, "more cell"))),
        );
        lines
    }
}

/// Terminals give a half-width voicing mark a column of its own, though Unicode's tables do not.
fn width_of(symbol: char) -> usize {
    symbol.width().unwrap_or(1).max(1)
}

/// A double-width character widens its whole column, so that columns and frame stay straight.
fn column_widths(screens: &[&Screen]) -> Vec<usize> {
    let mut widths = vec![1; screens.iter().map(|screen| screen.size.columns.into()).max().unwrap_or(0)];
    for row in screens.iter().flat_map(|screen| screen.text_rows()) {
        widths.iter_mut().zip(row.chars()).for_each(|(width, symbol)| *width = width_of(symbol).max(*width));
    }
    widths
}

fn frame(rows: &[String], width: usize) -> Vec<String> {
    let rule = "─".repeat(width);
    let body = rows.iter().map(|row| format!("│{row}│"));
    [format!("┌{rule}┐")].into_iter().chain(body).chain([format!("└{rule}┘")]).collect()
}

/// Two rows of dots to a line of text, which makes the dots about square.
fn half_blocks(screen: &Screen) -> Vec<String> {
    let mut lines = Vec::new();
    for cells in screen.rows() {
        if !lines.is_empty() {
            lines.push(" ".repeat(cells.len() * 6 - 1));
        }
        for top in (0..usize::from(screen.height)).step_by(2) {
            let draw = |cell: &Cell| -> String {
                let lit = |row: usize, bit: u8| usize::from(cell.dots.get(row).unwrap_or(&0) >> bit & 1);
                let block = |bit| match cell.code.is_unknown() {
                    true => Screen::UNKNOWN,
                    false => [' ', '▀', '▄', '█'][lit(top, bit) + 2 * lit(top + 1, bit)],
                };
                (0..5).rev().map(block).collect()
            };
            lines.push(cells.iter().map(draw).collect::<Vec<_>>().join(" "));
        }
    }
    frame(&lines, usize::from(screen.size.columns) * 6 - 1)
}
