//! Tiny Tapeout's `info.yaml`.

use super::builder::Builder;
use crate::error::Result;
use crate::files::folder_of;
use crate::project::syntax::yaml::YamlFile;
use std::path::Path;

pub(super) fn read(builder: &mut Builder, path: &Path) -> Result<()> {
    let file = YamlFile::read(path)?;
    let project = file.root().get("project");
    builder.listing.top = project.get("top_module").text();
    for name in project.get("source_files").items().into_iter().filter_map(|item| item.text()) {
        // The first shuttles gave paths from the repository's root, and later ones from `src`.
        let is_from_root = builder.files.exact(&name.value, folder_of(path)).is_some();
        let in_src = format!("src/{}", name.value);
        let is_in_src = builder.files.exact(&in_src, folder_of(path)).is_some();
        builder.file(&if is_from_root && !is_in_src { name } else { name.with(in_src) }, None);
    }
    builder.listing.constraints.push(path.to_owned());
    Ok(())
}
