//! The `snapshot` step: screens kept as text files beside the script.

use crate::bench::Snapshot;
use crate::error::{Error, Result, excerpt};
use crate::files::{read_replaceable_text, write_whole};
use crate::finding::{Check, Finding};
use crate::report::Report;
use crate::report::screen::{framed_dots, framed_text};
use std::collections::BTreeMap;
use std::path::Path;

pub(super) fn compare(taken: &[Snapshot], script: &Path, update: bool, report: &mut Report) -> Result<()> {
    let mut by_name: BTreeMap<&str, (&Snapshot, String)> = BTreeMap::new();
    for snapshot in taken {
        let text = framed_text(&snapshot.screen) + &framed_dots(&snapshot.screen);
        let (first, first_text) = by_name.entry(&snapshot.name).or_insert((snapshot, text.clone()));
        if *first_text != text {
            let cause = format!(
                "snapshot `{}` was already taken of another screen, at line {}",
                first.name, first.line
            );
            return Err(Error::new(cause)
                .help("give each screen its own name")
                .at_line(snapshot.line)
                .in_file(script));
        }
    }

    for (name, (snapshot, text)) in by_name {
        let path = script.with_extension(format!("{name}.txt"));
        let saved = path.exists().then(|| read_replaceable_text(&path)).transpose()?;
        let shown = path.display();
        let problem = match &saved {
            None => format!("There is no snapshot {shown} yet."),
            Some(saved) => match first_difference(saved, &text) {
                Some(difference) => format!("The screen is not the one in {shown}: {difference}."),
                None => continue,
            },
        };
        if !update {
            let help = Some("If the screen is right, accept it with --update-snapshots.".to_owned());
            let finding = Finding::error(Check::Snapshot, snapshot.time, problem);
            report.findings.push(Finding { line: Some(snapshot.line), help, ..finding });
        } else if saved.is_some_and(|saved| !saved.trim_start().starts_with('┌') && !saved.trim().is_empty())
        {
            let error = Error::new(format!("{shown} is not a snapshot, and is left as it is"));
            return Err(error.help("give the snapshot another name").at_line(snapshot.line).in_file(script));
        } else {
            write_whole(&path, &text)?;
            report.notes.push(format!("Saved the snapshot {shown}."));
        }
    }
    Ok(())
}

/// Blank lines and blanks outside the frame are an editor's doing, and do not count.
fn first_difference(saved: &str, actual: &str) -> Option<String> {
    let mut saved = (1..).zip(saved.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    for actual in actual.lines() {
        let Some((number, saved)) = saved.next() else { return Some("the file is cut short".to_owned()) };
        if saved != actual {
            let same = saved.chars().zip(actual.chars()).take_while(|(a, b)| a == b).count();
            let [saved, actual] = [saved, actual]
                .map(|line| excerpt(&line.chars().skip(same.saturating_sub(40)).collect::<String>()));
            return Some(format!("its line {number} is `{saved}`, and the screen has `{actual}`"));
        }
    }
    saved.next().map(|(number, _)| format!("the file goes on at line {number}"))
}
