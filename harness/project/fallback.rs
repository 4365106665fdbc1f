//! What is tested when the whole design cannot be.

use super::attempt::{Attempt, Subject};
use super::candidates::inner_modules;
use super::draft::{Draft, Obstacle};
use super::hierarchy::Hierarchy;
use super::plan::Plan;
use super::selection::{Emptied, Selection};
use crate::design::{Language, Origin, Role};
use crate::sim::Direction;

impl Attempt<'_> {
    /// The candidate's top, or else a module in it that has the pins.
    pub(super) fn draft(&self) -> Draft {
        let subject = self.subject();
        let (mut draft, outer) = (self.whole_or_pruned(&subject), self.hierarchy(&subject, &[]));
        let inner = inner_modules(&outer, self.hints.role);
        let Some(Obstacle::MissingModule(error) | Obstacle::Pins(error)) = &draft.obstacle else {
            // It may wait for a keyboard. But a verdict on a part would also hide a fault in the rest.
            let name = inner
                .first()
                .filter(|_| draft.is_silent)
                .map(|(scope, _)| &outer.scopes[*scope].module.unit.name);
            draft.notes.extend(
                name.map(|name| format!("`--top {name}` tests only the module that has the LCD pins.")),
            );
            return draft;
        };
        let cause = error.to_string().lines().next().unwrap_or_default().to_owned();
        let mut tried = inner.iter().map(|(scope, _)| (*scope, self.inner(&outer, *scope)));
        let Some((scope, mut part)) = tried.find(|(_, part)| part.obstacle.is_none()) else { return draft };
        // With a clock that the design divides down, a part on its own would be judged at a wrong frequency.
        let has_no_clock = part.conditions.iter().any(|one| matches!(one.origin, Origin::Unknown { .. }));
        let lacks_module = matches!(draft.obstacle, Some(Obstacle::MissingModule(_)));
        if lacks_module && part.role == Some(Role::Host) && has_no_clock && has_divided_clock(&outer, scope) {
            let mut whole = self.try_top(&subject, Emptied::AllMissing);
            if whole.obstacle.is_none() && !whole.is_silent {
                whole.notes.insert(
                    0,
                    format!(
                        "The screen may differ from the real one, since a module was left empty: {cause}."
                    ),
                );
                return whole;
            }
        }
        let (name, top) = (&part.top, &draft.top);
        part.notes.insert(
            0,
            format!("Only the inner module `{name}` was tested, and not `{top}` around it: {cause}."),
        );
        part
    }

    fn inner(&self, outer: &Hierarchy, scope: usize) -> Draft {
        let (module, given) = (outer.scopes[scope].module, &outer.scopes[scope].given);
        let number =
            |value: f64| if value.fract() == 0.0 { (value as i64).into() } else { toml::Value::from(value) };
        let parameters =
            given.iter().map(|(name, value)| (name.clone(), number(*value), "its instance".to_owned()));
        let reason = format!(
            "it has the LCD pins, inside `{}` ({})",
            outer.top().unit.name,
            module.place(module.unit.line)
        );
        self.whole_or_pruned(&Subject {
            module,
            reason,
            parameters: parameters.collect(),
            within: Some((outer, scope)),
        })
    }

    /// A design that GHDL alone must simulate is many times faster without its other work, and may then translate.
    pub(super) fn pruned_for_speed(
        &self,
        subject: &Subject,
        plan: &mut Plan,
        emptied: Emptied,
    ) -> Option<Draft> {
        let hierarchy = plan.hierarchy;
        let is_whole_host =
            emptied == Emptied::HarmlessMissing && plan.bus.role == Role::Host && plan.bus.is_complete();
        if !is_whole_host || hierarchy.top().language() != Language::Vhdl {
            return None;
        }
        let cone = hierarchy.cone_of(&plan.bus);
        let stubs = |emptied| {
            Selection::new(self.folder, self.candidate.project, hierarchy, &cone, emptied).stub_count()
        };
        if stubs(Emptied::AllHarmless) <= stubs(emptied) {
            return None;
        }
        plan.for_a_trial(plan.design().ok()?.0);
        if !plan.is_slow() {
            return None;
        }
        let mut pruned = self.try_top(subject, Emptied::AllHarmless);
        pruned.notes.push(
            "The modules that cannot affect the LCD pins were left empty, since GHDL is slow with the whole design \
             and cannot translate it. --simulator ghdl keeps them."
                .to_owned(),
        );
        (!matches!(pruned.obstacle, Some(Obstacle::Build(_)))).then_some(pruned)
    }

    fn whole_or_pruned(&self, subject: &Subject) -> Draft {
        let whole = self.try_top(subject, Emptied::HarmlessMissing);
        let Some(Obstacle::Build(error)) = &whole.obstacle else { return whole };
        let mut pruned = self.try_top(subject, Emptied::AllHarmless);
        if pruned.obstacle.is_some() {
            return whole;
        }
        pruned.notes.push(format!(
            "The modules that cannot affect the LCD pins were left empty, since the whole design does not build: {error}"
        ));
        pruned
    }
}

/// Whether the scope has a clock that logic makes, with no help from a missing module.
fn has_divided_clock(outer: &Hierarchy, scope: usize) -> bool {
    let inputs =
        outer.signals_in(scope).filter(|signal| outer.signals[*signal].direction == Some(Direction::Input));
    inputs.flat_map(|signal| outer.bits(signal)).filter(|bit| outer.is_clock(*bit)).any(|clock| {
        let cone = outer.cone([clock]);
        outer.driver_of(&[clock]).is_some()
            && !outer.missing.iter().any(|missing| outer.can_affect(missing, &cone))
    })
}
