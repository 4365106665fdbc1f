//! Compiles `plugin.c`, once for each machine.

use super::Workspace;
use crate::error::{Error, Result};
use crate::sim::cache::Key;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::{env, fs};

const SOURCE: &str = include_str!("plugin.c");
const HOW_TO_INSTALL: &str =
    "install a C compiler, such as with `sudo apt-get install gcc`, or name one in CC";

/// Puts it in the build folder, under `name`.
pub(in crate::sim) fn build(workspace: &Arc<Workspace>, name: &str, flags: &[String]) -> Result<PathBuf> {
    let path = workspace.build_folder().join(name);
    let key = Key::default().with(SOURCE).with(flags.join(" ")).with(env::consts::ARCH);
    // Each entry is kept with its own hash, so that a damaged one is never loaded.
    let sealed = |library: &[u8]| [Key::default().with(library).digest().as_bytes(), library].concat();
    let kept =
        workspace.cache.find(&key.name("plugin")).and_then(|file| fs::read(file).ok()).unwrap_or_default();
    if let Some(library) = kept.get(key.digest().len()..).filter(|library| sealed(library) == kept) {
        return workspace.write(name, library);
    }
    let compiler = env::var("CC").unwrap_or_default();
    let mut words = compiler.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or("cc"));
    command.args(words).args(["-O2", "-shared", "-fPIC"]).args(flags).arg("-o").arg(&path);
    command.arg(workspace.write("lcdtb_plugin.c", SOURCE)?);
    workspace.run(&mut command, HOW_TO_INSTALL)?.or_refusal("the C compiler failed")?;
    let library = fs::read(&path).map_err(|error| Error::io("read", &path, &error))?;
    workspace.cache.write(&key.name("plugin"), &sealed(&library), &workspace.build_folder())?;
    Ok(path)
}

/// The warning for a design that goes without it.
pub(in crate::sim) fn lack(error: &Error) -> String {
    let cause = error.to_string().split_whitespace().collect::<Vec<&str>>().join(" ");
    format!(
        "Each test starts from power-on, which is slow, since the plug-in that saves states cannot be built: {cause}."
    )
}
