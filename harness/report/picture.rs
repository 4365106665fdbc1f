//! The module drawn to scale, as a PNG or an animated PNG.

use super::digest;
use crate::datasheet::{Geometry, Size, Time};
use crate::error::{Error, Result};
use crate::model::Screen;
use crate::report::Report;
use png::{BitDepth, ColorType, Encoder, EncodingError, PixelDimensions, Unit};

/// Most datasheets give their dots in steps of 0.05 mm, which this makes whole pixels.
pub(super) const FINE: f64 = 20.0;
pub(super) const COARSE: f64 = 8.0;
const MOST_PIXELS_ACROSS: f64 = 4096.0;
const MOST_FRAMES: usize = 600;
/// Each frame lasts as long as its screen did, within these.
const FRAME_TIMES: [Time; 2] = [Time::ms(100), Time::ms(2_000)];

/// In millimetres: the lit margin round the dots, and the frame round that.
const MARGIN: f64 = 2.5;
const BEZEL: f64 = 1.5;

/// The palette runs from the backlight at 0 to a lit dot, and then has two colours more.
const LIT: u8 = 63;
const UNKNOWN: u8 = 24;
const UNLIT: u8 = 5;
const BEZEL_INDEX: u8 = LIT + 1;
const MARK_INDEX: u8 = LIT + 2;
const BACKLIGHT: [u8; 3] = [0xA6, 0xC8, 0x3C];
const INK: [u8; 3] = [0x12, 0x24, 0x14];
const OTHER_COLOURS: [[u8; 3]; 2] = [[0x1C, 0x1E, 0x22], [0xE0, 0x10, 0x10]];

/// `--png`: the run's screens, or else the wrong one of a failing test. `None` if there is neither.
pub(crate) fn render(reports: &[Report]) -> Option<Result<Vec<u8>>> {
    // Of several profiles, one has the waves and the screens over time.
    let report = reports.iter().find(|report| !report.waves.is_empty()).or(reports.first())?;
    let geometry = &report.module.profile.geometry;
    let mismatch = || report.tests.iter().find_map(|test| test.fault.as_ref()?.screens.as_deref());
    Some(match &report.screen {
        Some(last) if report.screens.len() > 1 => animation(&report.screens, last, geometry),
        Some(screen) => marked(screen, geometry, FINE, &[]),
        None => mismatch().map(|pair| marked(&pair[1], geometry, FINE, &digest::differences(pair)))?,
    })
}

/// With a ring round each cell that `marks` is true for, at `scale` pixels a millimetre.
pub(super) fn marked(screen: &Screen, geometry: &Geometry, scale: f64, marks: &[bool]) -> Result<Vec<u8>> {
    let canvas = Canvas::new(geometry, screen.size, screen.height, scale);
    canvas.encode(|encoder| encoder.write_header()?.write_image_data(&canvas.draw(screen, marks)))
}

/// A viewer that cannot animate shows the `last` screen.
fn animation(screens: &[(Time, Screen)], last: &Screen, geometry: &Geometry) -> Result<Vec<u8>> {
    let step = screens.len().div_ceil(MOST_FRAMES - 1).max(1);
    let mut frames: Vec<(Time, &Screen)> =
        screens.iter().step_by(step).map(|(time, screen)| (*time, screen)).collect();
    if frames.last().is_none_or(|(_, screen)| *screen != last) {
        frames.push((screens.last().map_or(Time::ZERO, |(time, _)| *time), last));
    }
    let height = frames.iter().map(|(_, screen)| screen.height).max().unwrap_or(last.height);
    let canvas = Canvas::new(geometry, last.size, height, FINE);
    canvas.encode(|mut encoder| {
        encoder.set_animated(frames.len() as u32, 0)?;
        encoder.set_sep_def_img(true)?;
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&canvas.draw(last, &[]))?;
        for (index, (time, screen)) in frames.iter().enumerate() {
            let [shortest, longest] = FRAME_TIMES;
            let shown =
                frames.get(index + 1).map_or(longest, |(next, _)| (*next - *time).clamp(shortest, longest));
            writer.set_frame_delay((shown.as_ps() / Time::ms(1).as_ps()) as u16, 1_000)?;
            writer.write_image_data(&canvas.draw(screen, &[]))?;
        }
        writer.finish()
    })
}

/// Pairs are across, then down.
struct Canvas {
    geometry: Geometry,
    /// Rows of dots in a cell.
    height: u8,
    cell: [f64; 2],
    scale: f64,
    pixels: [usize; 2],
}

impl Canvas {
    fn new(geometry: &Geometry, size: Size, height: u8, scale: f64) -> Self {
        let mut geometry = *geometry;
        // The datasheets describe cells of 8 rows; taller ones keep the same gap.
        geometry.character_pitch[1] += f64::from(height.saturating_sub(8)) * geometry.dot_pitch[1];
        let extent = |counts: [u8; 2], pitch: [f64; 2], last: [f64; 2]| {
            [0, 1].map(|axis| f64::from(counts[axis].saturating_sub(1)) * pitch[axis] + last[axis])
        };
        let cell = extent([5, height], geometry.dot_pitch, geometry.dot_size);
        let whole = extent([size.columns, size.rows], geometry.character_pitch, cell)
            .map(|dots| dots + 2.0 * (MARGIN + BEZEL));
        let scale = scale.min(MOST_PIXELS_ACROSS / whole[0].max(whole[1]));
        Self {
            geometry,
            height,
            cell,
            scale,
            pixels: whole.map(|length| ((length * scale).round() as usize).max(1)),
        }
    }

    fn encode(
        &self,
        write: impl FnOnce(Encoder<&mut Vec<u8>>) -> Result<(), EncodingError>,
    ) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = Encoder::new(&mut bytes, self.pixels[0] as u32, self.pixels[1] as u32);
        encoder.set_color(ColorType::Indexed);
        encoder.set_depth(BitDepth::Eight);
        encoder.set_palette(palette());
        let per_metre = (self.scale * 1_000.0).round() as u32;
        encoder.set_pixel_dims(Some(PixelDimensions { xppu: per_metre, yppu: per_metre, unit: Unit::Meter }));
        write(encoder).map_err(|error| Error::new(format!("cannot draw the screen: {error}")))?;
        Ok(bytes)
    }

    fn draw(&self, screen: &Screen, marks: &[bool]) -> Vec<u8> {
        let Geometry { dot_size, dot_pitch, character_pitch } = self.geometry;
        let mut image = vec![BEZEL_INDEX; self.pixels[0] * self.pixels[1]];
        let window = self.pixels.map(|count| count as f64 / self.scale - 2.0 * BEZEL);
        self.fill(&mut image, [BEZEL; 2], window, |_, _| 0);
        let columns = usize::from(screen.size.columns);
        for (index, cell) in screen.cells.iter().enumerate() {
            let place = [index % columns, index / columns];
            let corner = [0, 1].map(|axis| BEZEL + MARGIN + place[axis] as f64 * character_pitch[axis]);
            if marks.get(index) == Some(&true) {
                for (reach, colour) in [(0.4, MARK_INDEX), (0.1, 0)] {
                    let size = self.cell.map(|length| length + 2.0 * reach);
                    self.fill(&mut image, corner.map(|start| start - reach), size, |_, _| colour);
                }
            }
            for dot in (0..self.height).flat_map(|row| (0..5).map(move |column| [column, row])) {
                let shade = match cell.dots[usize::from(dot[1])] >> (4 - dot[0]) & 1 {
                    _ if screen.on && cell.code.is_unknown() && marks.is_empty() => UNKNOWN,
                    1 => LIT,
                    _ => UNLIT,
                };
                let corner = [0, 1].map(|axis| corner[axis] + f64::from(dot[axis]) * dot_pitch[axis]);
                self.fill(&mut image, corner, dot_size, |old, cover| match old {
                    0..=LIT => (old + (f64::from(shade) * cover).round() as u8).min(LIT),
                    _ => old,
                });
            }
        }
        image
    }

    /// `paint` gets each pixel that a rectangle touches, and the share of it that is covered.
    fn fill(&self, image: &mut [u8], corner: [f64; 2], size: [f64; 2], paint: impl Fn(u8, f64) -> u8) {
        let touched = |axis: usize| {
            let [from, to] = [corner[axis], corner[axis] + size[axis]].map(|length| length * self.scale);
            let pixels = from as usize..(to.ceil() as usize).min(self.pixels[axis]);
            pixels.map(move |pixel| (pixel, to.min(pixel as f64 + 1.0) - from.max(pixel as f64)))
        };
        for (y, down) in touched(1) {
            for (x, across) in touched(0) {
                let pixel = &mut image[y * self.pixels[0] + x];
                *pixel = paint(*pixel, across * down);
            }
        }
    }
}

fn palette() -> Vec<u8> {
    let blend = |shade: u8, channel: usize| {
        let [dark, light] = [INK[channel], BACKLIGHT[channel]].map(u32::from);
        ((dark * u32::from(shade) + light * u32::from(LIT - shade)) / u32::from(LIT)) as u8
    };
    (0..=LIT)
        .map(|shade| [0, 1, 2].map(|channel| blend(shade, channel)))
        .chain(OTHER_COLOURS)
        .flatten()
        .collect()
}
