//! `--open`.

use super::view_among;
use crate::error::{Error, Result};
use crate::report::{Report, digest};
use std::io::ErrorKind;
use std::process::{Command, Stdio};
use std::time::Duration;

const START_TIME: Duration = Duration::from_secs(1);

/// Starts GTKWave on the first failure that is reported, or else on the run, and leaves it running.
pub(crate) fn open(reports: &[Report]) -> Result<()> {
    let failures = digest::failures(reports);
    let of_test = failures.iter().flatten().find_map(|(_, test)| view_among(&test.waves));
    let view = of_test.or_else(|| digest::view(reports));
    let view = view.ok_or_else(|| Error::new("--open has nothing to show: this run left no waves"))?;
    let cannot = |cause: &str| Error::new(format!("cannot open {}: {cause}", view.display()));
    let has = |variable: &str| std::env::var_os(variable).is_some_and(|value| !value.is_empty());
    if cfg!(target_os = "linux") && !has("DISPLAY") && !has("WAYLAND_DISPLAY") {
        return Err(cannot("there is no display").help("copy it and its .vcd to a machine that has one"));
    }
    // An absolute path cannot be taken for an option.
    let path = std::path::absolute(view).map_err(|error| Error::io("open", view, &error))?;
    let mut command = Command::new("gtkwave");
    command.arg(path).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut viewer = command.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => cannot("GTKWave is not installed, or not on the PATH")
            .help("on Debian or Ubuntu: sudo apt install gtkwave"),
        _ => cannot(&format!("GTKWave did not start: {error}")),
    })?;
    // A stale DISPLAY, as after a lost ssh session, ends it at once, and with status 0. Elsewhere,
    // `gtkwave` may be a launcher that is meant to end.
    std::thread::sleep(START_TIME);
    match viewer.try_wait() {
        Ok(Some(status)) if cfg!(target_os = "linux") || !status.success() => {
            Err(cannot("GTKWave ended at once").help("run gtkwave on that file to see why"))
        }
        _ => Ok(()),
    }
}
