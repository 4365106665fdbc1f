//! Screens as embedded pictures.

use crate::error::Result;
use crate::model::Screen;
use crate::report::picture::{self, COARSE, FINE};
use crate::report::wording::counted;
use crate::report::{Report, digest};
use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{Markup, html};

const MOST_SCREENS: usize = 60;

pub(super) fn last(report: &Report) -> Result<Markup> {
    let Some(screen) = &report.screen else { return Ok(Markup::default()) };
    let has_unknown = screen.cells.iter().any(|cell| cell.code.is_unknown());
    Ok(html! {
        div .screen { (image(report, screen, FINE, &[])?) }
        @if !screen.on {
            p { "The display is off. This is what it would show:" }
            pre { (screen.text_rows().join("\n")) }
        } @else if has_unknown {
            p .quiet { "The content of a grey cell is unknown." }
        }
    })
}

pub(super) fn history(report: &Report) -> Result<Markup> {
    let left_out = report.screens.len().saturating_sub(MOST_SCREENS);
    Ok(html! {
        div .screens {
            @for (time, screen) in report.screens.iter().take(MOST_SCREENS) {
                figure { (image(report, screen, COARSE, &[])?) figcaption { (format!("from {time:.3}")) } }
            }
        }
        @if left_out > 0 { p .quiet { "And " (counted(left_out, "later screen")) "." } }
    })
}

pub(super) fn mismatch(report: &Report, pair: &[Screen; 2]) -> Result<Markup> {
    let marks = digest::differences(pair);
    Ok(html! {
        div .screens .pair {
            @for (name, screen) in ["expected", "actual"].into_iter().zip(pair) {
                figure {
                    (image(report, screen, FINE, &marks)?)
                    figcaption { (name) @if !screen.on { " (display off)" } }
                }
            }
        }
    })
}

fn image(report: &Report, screen: &Screen, scale: f64, marks: &[bool]) -> Result<Markup> {
    let png = picture::marked(screen, &report.module.profile.geometry, scale, marks)?;
    let text = screen.text_rows().join("\n");
    Ok(html! { img src={ "data:image/png;base64," (BASE64_STANDARD.encode(png)) } alt=(text) title=(text); })
}
