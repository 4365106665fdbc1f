//! Works out one top: its files, its bus and its other inputs.

use super::Hints;
use super::candidates::{Candidate, FEWEST_LINES, Sign};
use super::catalog::Module;
use super::draft::{Draft, Obstacle};
use super::folder::Folder;
use super::frequency::{Clues, Evidence};
use super::hierarchy::{Bit, Hierarchy, Missing};
use super::inputs::Inputs;
use super::names::Name;
use super::outline::Formula;
use super::pins::Bus;
use super::plan::Plan;
use super::selection::{Emptied, Selection};
use crate::design::{Language, Role};
use crate::error::{Error, excerpt};
use crate::sim::{Direction, Port, ports_of};

pub(super) struct Attempt<'a> {
    pub(super) folder: &'a Folder,
    pub(super) candidate: &'a Candidate<'a>,
    pub(super) hints: &'a Hints,
}

/// The top that is tried.
pub(super) struct Subject<'a> {
    pub(super) module: Module<'a>,
    pub(super) reason: String,
    /// Each with its value and where that comes from.
    pub(super) parameters: Vec<(String, toml::Value, String)>,
    /// For an inner module: the whole design, and its scope there.
    pub(super) within: Option<(&'a Hierarchy<'a>, usize)>,
}

fn literal(text: &str) -> toml::Value {
    text.parse::<i64>().map_or_else(|_| text.into(), Into::into)
}

impl<'a> Attempt<'a> {
    pub(super) fn subject(&self) -> Subject<'a> {
        let Candidate { top, project, reason, .. } = self.candidate;
        let has = |name: &str| {
            top.unit.constants.iter().any(|own| own.is_parameter && own.name.eq_ignore_ascii_case(name))
        };
        let listed = project
            .iter()
            .flat_map(|project| &project.listing.parameters)
            .filter(|stated| has(&stated.value.0));
        let parameters =
            listed.map(|stated| (stated.value.0.clone(), literal(&stated.value.1), stated.place())).collect();
        Subject { module: *top, reason: reason.clone(), parameters, within: None }
    }

    /// What is known before any tool has run.
    #[cfg(test)]
    pub(super) fn untried(&self) -> Draft {
        let subject = self.subject();
        let hierarchy = self.hierarchy(&subject, &[]);
        let (plan, obstacle) = self.plan(&subject, &hierarchy, Emptied::HarmlessMissing, None);
        Draft { obstacle, ..plan.draft() }
    }

    pub(super) fn hierarchy<'s>(&'s self, subject: &Subject<'s>, ports: &[Port]) -> Hierarchy<'s> {
        let flags = self.hints.parameters.iter().map(|(name, value)| (name, value.clone()));
        let texts = flags.chain(subject.parameters.iter().map(|(name, value, _)| (name, value.to_string())));
        let numbers = texts.filter_map(|(name, text)| Some((name.clone(), Formula(text).value(&|_| None)?)));
        let preferred = self.candidate.project.map_or(&[][..], |project| &project.listing.sources);
        Hierarchy::new(&self.folder.catalog, subject.module, numbers.collect(), preferred, ports)
    }

    pub(super) fn try_top(&self, subject: &Subject, emptied: Emptied) -> Draft {
        let outlined = self.hierarchy(subject, &[]);
        let (plan, obstacle) = self.plan(subject, &outlined, emptied, None);
        let ports = match obstacle.map_or_else(|| ports(&plan).map_err(Obstacle::Build), Err) {
            Ok(ports) => ports,
            Err(obstacle) => return Draft { obstacle: Some(obstacle), ..plan.draft() },
        };
        let measured = (!outlined.has_ports(&ports)).then(|| self.hierarchy(subject, &ports));
        let (mut plan, _) = self.plan(subject, measured.as_ref().unwrap_or(&outlined), emptied, Some(&ports));
        if let Some(pruned) = self.pruned_for_speed(subject, &mut plan, emptied) {
            return pruned;
        }
        let outputs = plan.hierarchy.port_bits(|direction| direction != Direction::Input).count();
        let holds_a_clone = self.candidate.role == Role::Controller && self.candidate.sign == Sign::NamedBus;
        let may_be_host = outputs >= FEWEST_LINES
            && !holds_a_clone
            && !plan.inputs.clocks.is_empty()
            && (plan.is_role_open || plan.bus.role == Role::Host);
        match plan.bus.role {
            Role::Controller if plan.bus.is_complete() => plan.settle_controller(),
            _ if plan.bus.is_complete() || may_be_host => {
                plan.settle_host(self.candidate.sign > Sign::Names || self.hints.role.is_some())
            }
            _ => Draft { obstacle: Some(Obstacle::Pins(plan.no_pins(false))), ..plan.draft() },
        }
    }

    /// All that needs no tool. `ports` are those that a simulator lets a design file name.
    fn plan<'p>(
        &'p self,
        subject: &Subject,
        hierarchy: &'p Hierarchy,
        emptied: Emptied,
        ports: Option<&[Port]>,
    ) -> (Plan<'p>, Option<Obstacle>) {
        let mut bus = Bus::of(hierarchy, self.hints.role.or_else(|| self.hints.role_of_pins(hierarchy)));
        if let Some((outer, scope)) = subject.within {
            bus = Bus::of(outer, self.hints.role).at_ports(outer, scope, hierarchy).unwrap_or(bus);
        }
        let mut obstacle = self.hints.set_pins(hierarchy, &mut bus).err().map(Obstacle::Fact);
        let is_role_open = self.hints.role.is_none() && bus.has_no_control();
        if is_role_open {
            (bus.role, bus.pins) = (
                Role::Host,
                bus.pins
                    .into_iter()
                    .filter(|(_, wire)| wire.is_certain() && bus.role == Role::Host)
                    .collect(),
            );
        }
        let mut inputs = Inputs::of(hierarchy, &bus);
        obstacle = obstacle.or(self.hints.set_inputs(hierarchy, &mut inputs).err().map(Obstacle::Fact));
        let can_be_named = |bit: Bit| {
            ports.is_none_or(|ports| {
                ports.iter().any(|port| port.name.eq_ignore_ascii_case(&hierarchy.signals[bit.signal].name))
            })
        };
        inputs.held.retain(|held| can_be_named(held.bit));

        let module = subject.module;
        let mut base =
            Draft { top: module.unit.name.clone(), top_file: module.path().clone(), ..Draft::default() };
        base.add("", "top", base.top.clone(), "the module to test");
        base.assume_that("top", base.top.clone(), &subject.reason);
        let selection =
            Selection::new(self.folder, self.candidate.project, hierarchy, &hierarchy.cone_of(&bus), emptied);
        selection.write(&mut base);
        let unset = self.write_settings(subject, hierarchy, &mut base);
        let obstacle = obstacle.or(unset).or(selection.missing.map(|missing| self.missing_module(missing)));
        let frequencies = self.frequencies(subject, hierarchy, &inputs, &mut base.notes);
        let (presses, text_ports) = (Vec::new(), Vec::new());
        (
            Plan {
                hierarchy,
                hints: self.hints,
                base,
                bus,
                is_role_open,
                inputs,
                frequencies,
                presses,
                text_ports,
                zeros: None,
                stop: None,
                route: None,
            },
            obstacle,
        )
    }

    /// The macros, the parameters and the module's size. A parameter with no value is an obstacle.
    fn write_settings(
        &self,
        subject: &Subject,
        hierarchy: &Hierarchy,
        draft: &mut Draft,
    ) -> Option<Obstacle> {
        for define in self.candidate.project.iter().flat_map(|project| &project.listing.defines) {
            draft.add("defines", &define.value.0, define.value.1.as_str(), &define.place());
            draft.assume_that(format!("define {}", define.value.0), &define.value.1, &define.place());
        }
        let flags: Vec<_> = self
            .hints
            .parameters
            .iter()
            .map(|(name, value)| (name.clone(), literal(value), "--parameter".to_owned()))
            .collect();
        let is_flagged = |name: &str| flags.iter().any(|flag| flag.0.eq_ignore_ascii_case(name));
        let parameters: Vec<_> =
            subject.parameters.iter().filter(|one| !is_flagged(&one.0)).chain(&flags).collect();
        for (name, value, reason) in &parameters {
            draft.add("parameters", name, value.clone(), reason);
            draft.assume_that(
                format!("parameter {name}"),
                value.as_str().map_or(value.to_string(), str::to_owned),
                reason,
            );
        }
        let names = hierarchy.scopes.iter().map(|scope| &scope.module.unit.name);
        if let Some((size, name)) = names
            .filter_map(|name| Some((Name::new(name).size()?, name)))
            .next()
            .filter(|found| found.0 != "16x2")
        {
            draft.add("", "size", size, &format!("from the name `{name}`"));
            draft.assume_that("size", size, &format!("the name `{name}`"));
        }
        let module = subject.module;
        let is_set = |name: &str| parameters.iter().any(|one| one.0.eq_ignore_ascii_case(name));
        let unset: Vec<_> = module
            .unit
            .constants
            .iter()
            .filter(|one| one.is_parameter && one.value.is_none() && !is_set(&one.name))
            .collect();
        unset.iter().for_each(|one| draft.ask("parameters", &one.name, "it has no default: fill this in"));
        let kind = if module.language() == Language::Vhdl { "generic" } else { "parameter" };
        unset.first().map(|one| {
            let error = Error::new(format!("the {kind} `{}` has no value", one.name))
                .at_line(one.line)
                .in_file(module.path());
            Obstacle::Fact(error.help(format!(
                "give it one with --parameter {}=VALUE, or under [parameters] in a design file",
                one.name
            )))
        })
    }

    fn missing_module(&self, missing: &Missing) -> Obstacle {
        let error = Error::new(format!(
            "no source file has `{}`, which {} uses and which can affect the LCD pins",
            missing.module, missing.place
        ));
        let is_its = |path: &std::path::Path| {
            path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(&missing.module))
        };
        let listed = self.candidate.project.iter().flat_map(|project| &project.listing.missing);
        let listed = listed.into_iter().find(|stated| is_its(stated.value.replace('\\', "/").as_ref()));
        Obstacle::MissingModule(error.help(match (listed, self.folder.files.iter().find(|file| is_its(file))) {
            (Some(stated), _) => format!("{} names {}, which is not there", stated.place(), stated.value),
            (_, Some(file)) => format!("{} has its name, but no module that lcdtb can read; put Verilog or VHDL for it beside that", file.display()),
            _ => "put its source into the folder, or name a folder that holds it too".to_owned(),
        }))
    }

    fn frequencies(
        &self,
        subject: &Subject,
        hierarchy: &Hierarchy,
        inputs: &Inputs,
        notes: &mut Vec<String>,
    ) -> Vec<Option<Evidence>> {
        let project = self.candidate.project;
        let (whole, scope) = subject.within.unwrap_or((hierarchy, 0));
        let constraints = self.folder.constraints_of(whole, project);
        let unread =
            constraints.iter().flat_map(|file| &file.unread_clocks).filter(|_| self.hints.clocks.is_empty());
        notes.extend(unread.map(|rate| {
            format!(
                "The clock at {} was not used, since `{}` is not a number.",
                rate.place(),
                excerpt(&rate.value)
            )
        }));
        let clues = Clues {
            hierarchy: whole,
            constraints: &constraints,
            files: &self.folder.files,
            device: project.and_then(|one| one.listing.device.as_deref()),
        };
        let frequency = |clock: &Bit| {
            let signal = whole
                .signals_in(scope)
                .find(|signal| whole.signals[*signal].name == hierarchy.signals[clock.signal].name)?;
            let bit = whole.bits(signal).find(|bit| bit.offset == clock.offset)?;
            clues.frequency(bit, inputs.clocks.len() == 1)
        };
        inputs
            .clocks
            .iter()
            .map(|clock| self.hints.frequency_of(hierarchy, *clock).or_else(|| frequency(clock)))
            .collect()
    }
}

/// As a simulator sees them. This also tells whether the sources build.
fn ports(plan: &Plan) -> crate::error::Result<Vec<Port>> {
    plan.base.parse()?.rtl.as_ref().map_or(Ok(Vec::new()), ports_of)
}
