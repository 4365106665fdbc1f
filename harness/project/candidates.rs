//! Finds the LCD designs in a folder.

use super::catalog::Module;
use super::folder::{Folder, ProjectFile, names_the_ports};
use super::hierarchy::Hierarchy;
use super::inputs::Inputs;
use super::names::Name;
use super::pins::Bus;
use super::survey::{is_stale, is_supporting, tidy};
use crate::design::Role;
use crate::error::{Error, Result};
use crate::files::{folder_of, shell_word};
use crate::sim::Direction;
use std::cell::OnceCell;
use std::collections::{BTreeMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

/// E, RS and four lines of DB.
pub(super) const FEWEST_LINES: usize = 6;

/// How sure it is that a top has to do with a character display.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sign {
    None,
    /// It has enough outputs.
    Outputs,
    I2c,
    /// Something in it is named for an LCD, but the pins are not all found.
    Names,
    Bus,
    /// A whole bus, with a name that tells of an LCD.
    NamedBus,
}

pub(super) struct Candidate<'a> {
    pub(super) top: Module<'a>,
    pub(super) project: Option<&'a ProjectFile>,
    pub(super) reason: String,
    pub(super) sign: Sign,
    pub(super) role: Role,
    is_listed: bool,
    has_constraints: bool,
    /// It is a single module that takes what it shows from inputs.
    is_a_part: bool,
    sources: Vec<PathBuf>,
    /// Of their texts. A folder may hold hundreds of copies of one large library.
    digest: OnceCell<u64>,
}

impl<'a> Candidate<'a> {
    fn new(
        folder: &'a Folder,
        top: Module<'a>,
        listed: Option<&'a ProjectFile>,
        role: Option<Role>,
        reason: String,
    ) -> Self {
        let project = listed.or_else(|| folder.project_of(top));
        let hierarchy = Hierarchy::new(
            &folder.catalog,
            top,
            Vec::new(),
            project.map_or(&[], |one| &one.listing.sources),
            &[],
        );
        let bus = Bus::of(&hierarchy, role);
        let inner = inner_modules(&hierarchy, role);
        let is_named = hierarchy.scopes.iter().any(|scope| scope.module.is_named_for_the_display())
            || hierarchy.ports().any(|port| Name::new(&hierarchy.signals[port].name).is_of_an_lcd());
        let has_outputs =
            hierarchy.port_bits(|direction| direction != Direction::Input).count() >= FEWEST_LINES;
        let sign = match (bus.is_complete(), bus.is_i2c()) {
            (true, _) if bus.is_of_an_lcd(&hierarchy) => Sign::NamedBus,
            _ if !inner.is_empty() => Sign::NamedBus,
            (true, false) => Sign::Bus,
            (is_complete, _) if is_named && (is_complete || has_outputs) => Sign::Names,
            (true, true) => Sign::I2c,
            (false, _) if has_outputs => Sign::Outputs,
            (false, _) => Sign::None,
        };
        let is_lcd = sign >= Sign::I2c;
        let constraints = if is_lcd { folder.constraints_of(&hierarchy, project) } else { Vec::new() };
        Self {
            top,
            project,
            reason,
            sign,
            role: inner.first().filter(|_| !bus.is_complete()).map_or(bus.role, |(_, role)| *role),
            is_listed: listed.is_some(),
            has_constraints: constraints.iter().any(|file| names_the_ports(file, &hierarchy)),
            is_a_part: is_lcd
                && bus.role == Role::Host
                && hierarchy.scopes.len() == 1
                && Inputs::of(&hierarchy, &bus).takes_data(&hierarchy),
            sources: hierarchy.scopes.iter().map(|scope| scope.module.path().clone()).collect(),
            digest: OnceCell::new(),
        }
    }

    /// The folder that holds all of it.
    fn home(&self) -> PathBuf {
        let files = || self.sources.iter().chain(self.project.map(|project| &project.path));
        let mut folders = self.top.path().ancestors().skip(1);
        folders
            .find(|folder| files().all(|file| file.starts_with(folder)))
            .unwrap_or(Path::new(""))
            .to_owned()
    }

    /// Whether the other is no design of its own beside this one.
    fn outranks(&self, other: &Self) -> bool {
        let is_aside = |one: &Self, from: &Self| {
            let (file, is_a_part, from) = (one.top.path(), from.is_a_part, from.top.path());
            !one.is_listed && (is_stale(file, from) || is_supporting(file, from) && !is_a_part)
        };
        let standing = |one: &Self| (one.is_listed, one.has_constraints, !one.is_a_part);
        // Pins that only a simulation finds make no lesser design, if the project file names it.
        let sign = |one: &Self| {
            if one.sign >= Sign::Names && (one.is_listed || one.has_constraints) {
                Sign::NamedBus
            } else {
                one.sign
            }
        };
        match (sign(self).cmp(&sign(other)), is_aside(self, other), is_aside(other, self)) {
            (order, ..) if order.is_ne() && sign(self).min(sign(other)) < Sign::Bus => order.is_gt(),
            (_, one, other) if one != other => other,
            _ => standing(self) > standing(other) && other.top.path().starts_with(self.home()),
        }
    }

    fn is_copy_of(&self, other: &Self) -> bool {
        self.top.unit.name == other.top.unit.name && self.digest() == other.digest()
    }

    fn digest(&self) -> u64 {
        *self.digest.get_or_init(|| {
            let (mut hasher, mut seen) = (DefaultHasher::new(), HashSet::new());
            let files = self.sources.iter().filter(|file| seen.insert(*file));
            files.for_each(|file| std::fs::read(file).ok().hash(&mut hasher));
            hasher.finish()
        })
    }

    /// What tests just this one, of `all` that are in `path`.
    fn command(&self, all: &[&Self], path: &Path) -> String {
        let name = &self.top.unit.name;
        let namesakes = || {
            all.iter().filter(|other| other.top != self.top && other.top.unit.name.eq_ignore_ascii_case(name))
        };
        let (home, word) = (self.home(), |path: &Path| shell_word(&path.display().to_string()));
        match self.project {
            Some(project) if self.is_listed => format!("lcdtb test {}", word(&project.path)),
            _ if namesakes().next().is_none() => {
                format!("lcdtb test {} --top {}", word(path), shell_word(name))
            }
            _ if namesakes().all(|other| !other.top.path().starts_with(&home)) => {
                format!("lcdtb test {} --top {}", word(&home), shell_word(name))
            }
            _ => format!("lcdtb test {} --top {}", word(self.top.path()), shell_word(name)),
        }
    }
}

/// The scopes below the top whose ports carry a whole bus that is named for an LCD, from the outside in.
pub(super) fn inner_modules(hierarchy: &Hierarchy, role: Option<Role>) -> Vec<(usize, Role)> {
    let (of_top, mut seen) = (Bus::of(hierarchy, role), HashSet::new());
    let mut found = BTreeMap::new();
    for scope in (1..hierarchy.scopes.len())
        .filter(|scope| seen.insert(std::ptr::from_ref(hierarchy.scopes[*scope].module.unit)))
    {
        for bus in [&Bus::of_scope(hierarchy, scope, role), &of_top] {
            let outwards = std::iter::successors(Some(scope), |inner| hierarchy.scopes[*inner].parent);
            let carriers = outwards.take_while(|outer| {
                *outer > 0 && bus.passes(hierarchy, *outer) && bus.is_of_an_lcd(hierarchy)
            });
            found.extend(carriers.map(|outer| (outer, bus.role)));
        }
    }
    found.into_iter().collect()
}

pub(super) struct Choice<'a> {
    pub(super) best: Candidate<'a>,
    /// A line for each LCD design, with its command, if no one of them is the obvious choice.
    pub(super) rivals: Vec<String>,
    /// The commands for the LCD designs that were passed over.
    pub(super) others: Vec<String>,
}

/// `path` is what the user pointed at.
pub(super) fn choose<'a>(
    folder: &'a Folder,
    path: &Path,
    top: Option<&str>,
    role: Option<Role>,
) -> Result<Choice<'a>> {
    let mut all = match top {
        Some(name) => named(folder, name, role)?,
        None => tops(folder, role),
    };
    let base = tidy(if path.is_dir() { path } else { folder_of(path) }).join("_");
    all.sort_by_key(|one| {
        let is_aside = is_stale(one.top.path(), &base) || is_supporting(one.top.path(), &base);
        (
            std::cmp::Reverse(one.sign),
            is_aside,
            !one.is_listed,
            !one.has_constraints,
            one.is_a_part,
            std::cmp::Reverse(one.sources.len()),
        )
    });
    let mut distinct: Vec<Candidate> = Vec::new();
    for one in all {
        if !distinct.iter().any(|known| known.top == one.top || one.is_copy_of(known)) {
            distinct.push(one);
        }
    }
    let mut first: Vec<usize> = (0..distinct.len())
        .filter(|at| !distinct.iter().any(|other| other.outranks(&distinct[*at])))
        .collect();
    first.extend((first.is_empty() && !distinct.is_empty()).then_some(0));
    let Some(best) = first.first().copied() else {
        let error = Error::new(format!(
            "{} has no module or entity with ports, other than testbenches",
            path.display()
        ));
        return Err(error.help("name the top with --top"));
    };
    let designs: Vec<&Candidate> =
        distinct.iter().filter(|one| one.sign >= Sign::Names.min(distinct[best].sign)).collect();
    let line = |at: &usize| {
        let one = &distinct[*at];
        let kind = match one.role {
            _ if one.sign < Sign::Names => "",
            Role::Host => ", a driver",
            Role::Controller => ", a controller",
        };
        format!("{}   # {}{kind}", one.command(&designs, path), one.top.place(one.top.unit.line))
    };
    let rivals = if first.len() > 1 { first.iter().map(line).collect() } else { Vec::new() };
    let is_other = |one: &&&Candidate| {
        one.sign >= Sign::Bus && one.top != distinct[best].top && !is_stale(one.top.path(), &base)
    };
    let others = designs.iter().filter(is_other).map(|one| one.command(&designs, path)).collect();
    Ok(Choice { best: distinct.swap_remove(best), rivals, others })
}

fn named<'a>(folder: &'a Folder, name: &str, role: Option<Role>) -> Result<Vec<Candidate<'a>>> {
    let mut modules: Vec<Module> = folder.catalog.named(name).collect();
    for is_likelier in
        [&|one: &Module| folder.named.contains(one.path()), &|one: &Module| one.unit.name == name]
            as [&dyn Fn(&Module) -> bool; 2]
    {
        if modules.iter().any(is_likelier) {
            modules.retain(is_likelier);
        }
    }
    if modules.is_empty() {
        return Err(Error::unknown(
            "top module",
            name,
            folder.catalog.modules().map(|module| &module.unit.name),
        ));
    }
    let listed =
        |top: Module| folder.projects.iter().find(|project| listed_top(folder, project) == Some(top));
    Ok(modules
        .into_iter()
        .map(|top| Candidate::new(folder, top, listed(top), role, "--top".to_owned()))
        .collect())
}

fn listed_top<'a>(folder: &'a Folder, project: &ProjectFile) -> Option<Module<'a>> {
    let modules = folder.catalog.named(&project.listing.top.as_ref()?.value);
    // Quartus also looks in the project's folder for a module that it is not told of.
    let is_own = |module: &Module| {
        project.listing.sources.contains(module.path())
            || module.path().starts_with(tidy(folder_of(&project.path)))
    };
    modules.filter(is_own).min_by_key(|module| {
        (!project.listing.sources.contains(module.path()), is_stale(module.path(), &project.path))
    })
}

/// Those that project files name, and the modules that no other uses.
fn tops(folder: &Folder, role: Option<Role>) -> Vec<Candidate<'_>> {
    let is_named = |module: &Module| folder.named.contains(module.path());
    let mut found: Vec<Candidate> = Vec::new();
    for project in &folder.projects {
        let top = listed_top(folder, project).filter(|top| is_named(top) && !top.unit.ports.is_empty());
        let reason = project.listing.top.as_ref().map(|top| top.place()).unwrap_or_default();
        found.extend(top.map(|top| Candidate::new(folder, top, Some(project), role, reason)));
    }
    let modules = || folder.catalog.modules().filter(|module| is_named(module) && !module.is_testbench());
    let mut used = HashSet::new();
    for user in modules() {
        let preferred = folder.project_of(user).map_or(&[][..], |project| &project.listing.sources);
        for instance in &user.unit.instances {
            let Some(meant) = folder.catalog.resolve(&instance.module, user, preferred) else { continue };
            // Another file of that name beside it is an older or a simulated version of the same part.
            let is_version =
                |other: &Module| *other == meant || folder_of(other.path()) == folder_of(meant.path());
            let is_live = |one: &Module| {
                *one != user && (!is_stale(user.path(), one.path()) || is_stale(one.path(), user.path()))
            };
            used.extend(
                folder
                    .catalog
                    .named(&instance.module)
                    .filter(is_version)
                    .filter(is_live)
                    .map(|one| std::ptr::from_ref(one.unit)),
            );
        }
    }
    let roots = modules().filter(|module| {
        !used.contains(&std::ptr::from_ref(module.unit)) && found.iter().all(|one| one.top != *module)
    });
    let reason = |top: Module| format!("no other module uses it ({})", top.place(top.unit.line));
    let roots: Vec<Candidate> =
        roots.map(|top| Candidate::new(folder, top, None, role, reason(top))).collect();
    found.into_iter().chain(roots).collect()
}
