//! Value change dumps.
//!
//! No crate serves here. `vcd` refuses GHDL's nine values, `$var logic` and names with spaces.
//! `wellen` panics on an undeclared identifier or a bad digit, and cannot name the line. Neither
//! takes sigrok's `META` line or a file that is cut off.

mod body;
mod codes;
mod fast_path;
mod header;

use super::text::Text;
use crate::error::Result;
use crate::trace::lines::{Lines, Tap};
use crate::trace::reader::{Facts, Opened, Sampling, Source, Step, Stream};
use body::Body;
use header::Header;

pub(super) fn open(stream: Stream, sampling: Sampling, facts: &mut Facts) -> Result<Opened> {
    let mut text = Text::new(stream);
    let Header { signals, widths, codes, tick } = header::read(&mut text, sampling, facts)?;
    Ok((signals, Box::new(Body::new(text, codes, widths, tick))))
}

impl Source for Body {
    fn connect(&mut self, taps: &[Tap], _: &mut Facts) -> Result<()> {
        for tap in taps {
            self.taps[tap.net].push(*tap);
            self.fanouts[tap.net].add(*tap);
        }
        self.lines = Lines::new(taps);
        Ok(())
    }

    fn next_step(&mut self, facts: &mut Facts) -> Result<Option<Step>> {
        loop {
            if let Some(count) = self.take_plain_lines() {
                return self.step(count);
            } else if !self.text.next_word()? {
                break;
            }
            let before = self.now;
            match self.take_word(facts) {
                Ok(()) if self.touched && self.now != before => return self.step(before),
                Ok(()) => {}
                Err(_) if self.text.stops_here() => facts.cut_off(self.text.line()),
                Err(error) => return Err(error),
            }
        }
        facts.end = self.tick.time(self.now).map_err(|error| error.at_line(self.text.line()))?;
        if self.touched { self.step(self.now) } else { Ok(None) }
    }
}
