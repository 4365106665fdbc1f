//! Vivado's project file, `.xpr`.

use super::builder::{Builder, is_wanted, push_new};
use super::paths::stem;
use crate::design::FileKind;
use crate::error::Result;
use crate::files::folder_of;
use crate::project::Stated;
use crate::project::syntax::xml::{self, Element};
use std::path::Path;

pub(super) fn read(builder: &mut Builder, path: &Path) -> Result<()> {
    xml::read(path, &["Project"], |project| {
        builder.listing.device = setting(project, "Option", "Part").map(|part| part.value);
        let default_library = setting(project, "Option", "DefaultLib");
        let default_library = default_library.as_ref().map_or("xil_defaultlib", |library| &library.value);
        let run = project.all_with("Run", "State", "current").find(|run| run.get("SrcSet").is_some());
        for (kind, key) in [("DesignSrcs", "SrcSet"), ("Constrs", "ConstrsSet")] {
            let current = run.and_then(|run| run.get(key));
            let mut sets = project.all_with("FileSet", "Type", kind);
            if let Some(set) = sets.find(|set| current.is_none() || set.get("Name") == current) {
                read_set(builder, set, default_library);
            }
        }
        // A module that is synthesised by itself moves to a set of its own.
        for file in project.all_with("FileSet", "Type", "BlockSrcs").flat_map(|set| set.all("File")) {
            if file.get("Path").is_some_and(|path| FileKind::is_source(Path::new(path))) {
                read_file(builder, file, default_library);
            }
        }
        Ok(())
    })
}

fn read_set(builder: &mut Builder, set: Element, default_library: &str) {
    set.all("File").for_each(|file| read_file(builder, file, default_library));
    if let Some(top) = setting(set, "Option", "TopModule") {
        builder.listing.top = Some(top);
    }
    for folder in set.all_with("Option", "Name", "VerilogDir").filter_map(|option| option.get_stated("Val")) {
        builder.include_dir(&expanded(&folder));
    }
    let assignment = |element: Element| {
        let name = element.get_stated("Name")?;
        Some(element.get("Val").map_or(name.clone(), |value| name.with(format!("{}={value}", name.value))))
    };
    set.all("Define")
        .chain(set.all("Verilog_Define"))
        .filter_map(assignment)
        .for_each(|one| builder.define(&one));
    set.all("Generic").filter_map(assignment).for_each(|one| builder.parameter(&one));
}

fn read_file(builder: &mut Builder, file: Element, default_library: &str) {
    let Some(written) = file.get_stated("Path").filter(|path| is_wanted(&path.value)) else { return };
    let is_set = |name| setting(file, "Attr", name).is_some_and(|flag| flag.value == "1");
    let uses: Vec<&str> =
        file.all_with("Attr", "Name", "UsedIn").filter_map(|used| used.get("Val")).collect();
    // `AutoDisabled` only marks what the top did not use when the project was last saved.
    if is_set("UserDisabled") || uses == ["simulation"] {
        return;
    }
    // The project's copy of an imported file is often not shared, and the original is.
    let places = [Some(written.clone()), setting(file, "Attr", "ImportPath")];
    let places: Vec<_> = places.iter().flatten().map(expanded).collect();
    let folder = folder_of(&written.file);
    let exact = places.iter().find_map(|place| builder.files.exact(&place.value, folder));
    let Some(path) = exact.or_else(|| places.iter().find_map(|place| builder.find_moved(place))) else {
        if !is_set("AutoDisabled") {
            builder.listing.missing.push(expanded(&written));
        }
        return;
    };
    if is_set("IsGlobalInclude") {
        // Every source sees its macros.
        let sources = std::mem::replace(&mut builder.listing.sources, vec![path.clone()]);
        sources.into_iter().for_each(|source| push_new(&mut builder.listing.sources, source));
    }
    let library = setting(file, "Attr", "Library").map(|library| library.value);
    builder.found_file(path, library.as_deref().filter(|library| *library != default_library));
}

fn setting<'a>(parent: Element<'a>, element: &'a str, name: &'a str) -> Option<Stated<String>> {
    parent.all_with(element, "Name", name).next()?.get_stated("Val")
}

/// A path with Vivado's names for the project's folders filled in.
fn expanded(written: &Stated<String>) -> Stated<String> {
    let project = stem(&written.file);
    let path = written.value.replace("$PSRCDIR", &format!("{project}.srcs"));
    written.with(path.replace("$PGENDIR", &format!("{project}.gen")).replace("$PPRDIR", "."))
}
