//! The project files of Lattice Diamond (`.ldf`) and Radiant (`.rdf`).

use super::builder::{Builder, split};
use crate::error::Result;
use crate::files::folder_of;
use crate::project::syntax::xml;
use std::path::Path;

const ROOTS: [&str; 2] = ["BaliProject", "RadiantProject"];

pub(super) fn is_project(text: &str) -> bool {
    ROOTS.iter().any(|root| text.contains(root))
}

pub(super) fn read(builder: &mut Builder, path: &Path) -> Result<()> {
    xml::read(path, &ROOTS, |project| {
        builder.listing.device = project.get("device").map(str::to_owned);
        let default = project.get("default_implementation").unwrap_or_default();
        let mut choices =
            project.all_with("Implementation", "title", default).chain(project.all("Implementation"));
        let Some(chosen) = choices.next() else { return Ok(()) };
        for source in chosen.all("Source") {
            let is_left_out = source.get("excluded").is_some_and(|flag| flag.eq_ignore_ascii_case("true"))
                || source.get("syn_sim") == Some("SimOnly");
            let Some(name) = source.get_stated("name").filter(|_| !is_left_out) else { continue };
            // A generated core's source lies beside its description.
            let core = name.value.strip_suffix(".ipx").and_then(|core| {
                let folder = folder_of(path);
                ["v", "vhd"]
                    .iter()
                    .find_map(|ending| builder.files.exact(&format!("{core}.{ending}"), folder))
            });
            match core {
                Some(core) => builder.found_file(core, None),
                None => builder.file(&name, source.all("Options").find_map(|options| options.get("lib"))),
            }
        }
        // An option is an attribute or an element, by the version.
        let option = |name| {
            let attribute = chosen.all("Options").find_map(|options| options.get_stated(name));
            attribute.or_else(|| chosen.all_with("Option", "name", name).next()?.get_stated("value"))
        };
        builder.listing.top = ["top", "top_module", "def_top"].into_iter().find_map(option);
        split(option("include path"), &[';']).iter().for_each(|one| builder.include_dir(one));
        split(option("VERILOG_DIRECTIVES"), &[';']).iter().for_each(|one| builder.define(one));
        split(option("HDL_PARAM"), &[';', ',']).iter().for_each(|one| builder.parameter(one));
        Ok(())
    })
}
