//! Finds how much of Verilator's scheduler a design can skip. `build.rs` uses this file too.
//!
//! A short cut is offered only if all of the code that it skips has a known form.
//! `cpp/shortcuts.h` decides at run time whether to take it.

const CLOCKS: [&str; 4] = ["lcdtb_clock0", "lcdtb_clock1", "lcdtb_clock2", "lcdtb_clock3"];
/// Verilator's names, over its versions, for the function that looks for edges.
const TRIGGER_FINDERS: [&str; 2] = ["eval_triggers__act", "eval_triggers_vec__act"];
const LOOPS: [&str; 3] = ["eval_act", "eval_phase__act", "eval_phase__nba"];

/// The macros that `cpp/shortcuts.h` describes, for a model with no tracing and no delays.
pub(crate) fn macros(code: &str, class: &str) -> String {
    let scheduler = Scheduler { code, class, prefix: format!("{class}___024root___") };
    let mut macros = String::new();
    if scheduler.text_of("eval").is_some() {
        macros += &format!("#define LCDTB_ROOT_EVAL(top) {}eval((top).rootp)\n", scheduler.prefix);
    }
    let levels = scheduler.previous_levels();
    let rearming = levels.iter().enumerate().filter_map(|(index, level)| Some((index, level.as_ref()?)));
    let mask: u32 = rearming.clone().map(|(index, _)| 1 << index).sum();
    let cases: String = rearming
        .map(|(index, level)| format!(" if ((clock) == {index}) (top).rootp->{level} = 0;"))
        .collect();
    macros += &format!("#define LCDTB_RISE_ONLY {mask}\n#define LCDTB_REARM(top, clock){cases}\n");
    macros + &scheduler.direct_edge().unwrap_or_default()
}

/// Without debugging aids, and with `@` for each way of naming a member of the model.
fn normalised(code: &str, between_words: &str) -> String {
    let aids = ["VL_DBG_MSGF", "VL_ATTR_UNUSED", "->debug()", "std::ref(*vlSelf)"];
    let lines = code.lines().filter(|line| !aids.iter().any(|aid| line.contains(aid)));
    let code = lines.flat_map(str::split_whitespace).collect::<Vec<&str>>().join(between_words);
    ["vlSelfRef.", "vlSelf->", "vlSymsp->TOP."]
        .iter()
        .fold(code.replace("{vlSymsp->TOP.", "{"), |code, owner| code.replace(owner, "@"))
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '@').filter(|word| !word.is_empty())
}

struct Scheduler<'a> {
    code: &'a str,
    class: &'a str,
    /// Of its functions' names.
    prefix: String,
}

impl Scheduler<'_> {
    /// For each clock that the code reads only to see whether it rose, the variable that holds its
    /// last level. Clearing that makes a rise, and saves evaluating the fall.
    fn previous_levels(&self) -> [Option<String>; 4] {
        // A check of every input's width, which runs only in Verilator's debug builds.
        let width_checks = self.text_of("eval_debug_assertions").unwrap_or_default();
        let code = normalised(&self.code.replacen(width_checks, "", 1), "");
        CLOCKS.map(|clock| {
            let before = code.split_once(&format!("=@{clock};"))?.0;
            let name = before.rsplit_once('@')?.1;
            let rest = code
                .replace(&format!("@{name}=@{clock};"), "")
                .replace(&format!("((IData)(@{clock})&(~(IData)(@{name})))"), "");
            (name.starts_with("__Vtrig") && !rest.contains(&format!("@{clock}")) && !rest.contains(name))
                .then(|| name.to_owned())
        })
    }

    /// Verilator looks for edges three times for each one that it finds. The logic of a clock's
    /// edge can be run directly, and the scheduler called only if that has moved some other signal
    /// that has an edge to wait for.
    fn direct_edge(&self) -> Option<String> {
        let (finder, body) = TRIGGER_FINDERS.iter().find_map(|name| Some((name, self.body(name)?)))?;
        let changes = watched_signals(&body)?
            .into_iter()
            .filter(|(_, now)| !is_pin(now.trim_start_matches('@')))
            .map(|(before, now)| format!(" || lcdtb::may_differ({before}, {now})").replace('@', "(root)."));
        let (prefix, changes) = (&self.prefix, changes.collect::<String>());
        (self.body("eval_nba").is_some() && self.only_schedules("eval")).then(|| {
            format!(
                "#define LCDTB_FIND_EDGES(root) {prefix}{finder}(&(root))
#define LCDTB_RUN_TRIGGERED(root) {prefix}eval_nba(&(root))
#define LCDTB_HAS_NEW_EDGE(root) (false{changes})
"
            )
        })
    }

    fn text_of(&self, function: &str) -> Option<&str> {
        let opening = format!(" {}{function}({}___024root* vlSelf) {{", self.prefix, self.class);
        Some(self.code.split_once(&opening)?.1.split_once("\n}")?.0)
    }

    fn body(&self, function: &str) -> Option<String> {
        self.text_of(function).map(|text| normalised(text, " "))
    }

    /// Whether it has none of the design's own work, such as sampling for assertions or `$strobe`.
    fn only_schedules(&self, function: &str) -> bool {
        let is_scheduling = |word: &str| match word.strip_prefix(&self.prefix) {
            Some(callee) if LOOPS.contains(&callee) => callee != function && self.only_schedules(callee),
            Some(callee) => {
                let is_helper = callee.starts_with("dump_triggers__") || callee.starts_with("trigger_");
                is_helper || callee == "eval_nba" || TRIGGER_FINDERS.contains(&callee)
            }
            None if word.starts_with('@') => is_bookkeeping(word),
            None => word != "vlSymsp" && !word.starts_with(&format!("{}_", self.class)),
        };
        self.body(function).is_some_and(|body| words(&body).all(is_scheduling))
    }
}

/// Of the wrapper, so the design's logic cannot move it.
fn is_pin(member: &str) -> bool {
    CLOCKS.contains(&member) || member == "lcdtb_strobe"
}

fn is_bookkeeping(member: &str) -> bool {
    member.starts_with("@__Vact") || member.starts_with("@__Vnba")
}

/// Each variable that remembers a level, with the expression for that level. `None` if anything
/// else can trigger the design, such as a named event.
fn watched_signals(finder: &str) -> Option<Vec<(&str, &str)>> {
    let assignments = finder.split(';').filter_map(|statement| statement.split_once(" = "));
    let assignments = assignments.map(|(before, now)| (before.trim(), now.trim()));
    // An expression's level passes through a local variable.
    let through_local =
        |now: &str| assignments.clone().rfind(|(local, _)| *local == now && now.starts_with("__Vtrigcurr"));
    let watched: Vec<(&str, &str)> = assignments
        .clone()
        .map(|(before, now)| (before, through_local(now).map_or(now, |(_, level)| level)))
        .filter(|(before, _)| before.starts_with("@__Vtrig") && words(before).eq([*before]))
        .collect();
    let is_plain = |word: &str| {
        word.starts_with(|first: char| first == '@' || first.is_ascii_digit())
            || ["IData", "QData"].contains(&word)
    };
    let is_watched = |member: &str| {
        watched.iter().any(|(before, now)| member == *before || words(now).any(|word| word == member))
    };
    let is_known = |word: &str| {
        word != "vlSymsp" && (!word.starts_with('@') || is_bookkeeping(word) || is_watched(word))
    };
    (watched.iter().all(|(_, now)| words(now).all(is_plain)) && words(finder).all(is_known))
        .then_some(watched)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rstest::rstest;

    const MODEL: &str = "void V___024root___eval_triggers__act(V___024root* vlSelf) {
    vlSelf->__VactTriggered.at(0U) = ((IData)(vlSelf->lcdtb_clock0)
                                      & (~ (IData)(vlSelf->__Vtrig0)));
    vlSelf->__VactTriggered.at(1U) = ((IData)(vlSelf->slow) & (~ (IData)(vlSelf->__Vtrig1)));
    vlSelf->__Vtrig0 = vlSelf->lcdtb_clock0;
    vlSelf->__Vtrig1
        = vlSelf->slow;
    /* finder */
}
void V___024root___eval_act(V___024root* vlSelf) {
    /* act */
}
void V___024root___eval_nba(V___024root* vlSelf) {
    /* nba */
}
void V___024root___eval(V___024root* vlSelf) {
    V___024root___eval_triggers__act(vlSelf);
    vlSelf->__VnbaTriggered.set(vlSelf->__VactTriggered);
    V___024root___eval_act(vlSelf);
    V___024root___eval_nba(vlSelf);
    /* eval */
}";

    fn with(place: &str, statement: &str) -> String {
        macros(&MODEL.replace(&format!("/* {place} */"), statement), "V")
    }

    #[test]
    fn a_derived_clock_is_watched() {
        let macros = with("nba", "vlSelf->slow = !vlSelf->slow;");
        assert!(macros.contains("if ((clock) == 0) (top).rootp->__Vtrig0 = 0;\n"), "{macros}");
        assert!(macros.ends_with("(false || lcdtb::may_differ((root).__Vtrig1, (root).slow))\n"), "{macros}");
    }

    #[test]
    fn an_expression_is_watched() {
        let finder = "__Vtrigcurr1 = 0; __Vtrigcurr1 = (1U & vlSelf->a); vlSelf->__Vtrig2 = __Vtrigcurr1;";
        assert!(with("finder", finder).contains("may_differ((root).__Vtrig2, (1U & (root).a))"));
    }

    #[rstest]
    #[case::fall("u = ((~ (IData)(vlSelf->lcdtb_clock0)) & (IData)(vlSelf->__Vtrig0));")]
    #[case::gate("vlSelf->gated = vlSelf->lcdtb_clock0 & 1;")]
    #[case::masked("vlSelf->data = (vlSelf->lcdtb_clock0 + 1U) & 0xfeU;")]
    fn the_fall_is_skipped_only_if_nothing_but_the_rise_is_used(#[case] other_use: &str) {
        assert!(with("nba", other_use).contains("LCDTB_RISE_ONLY 0"));
    }

    #[rstest]
    #[case::event("finder", "vlSelf->__VactTriggered.at(2U) = vlSelf->done.isFired();")]
    #[case::wide("finder", "vlSelf->__Vtrig2[0U] = vlSelf->wide[0U];")]
    #[case::call("finder", "vlSelf->__Vtrig2 = VL_RANDOM_I();")]
    #[case::interface("finder", "vlSelf->__VactTriggered.at(2U) = vlSymsp->TOP__bus.clk;")]
    #[case::active_logic("act", "V___024root___act_comb__TOP__0(vlSelf);")]
    #[case::inlined_logic("act", "vlSelf->a = vlSelf->b;")]
    #[case::logic_of_a_module("act", "V_sub___act_comb__TOP__0(sub);")]
    #[case::sampling("eval", "vlSelf->__Vsampled__TOP__a = vlSelf->a;")]
    #[case::postponed("eval", "V___024root___eval_postponed(vlSelf);")]
    fn a_scheduler_with_other_work_is_not_skipped(#[case] place: &str, #[case] statement: &str) {
        let macros = with(place, statement);
        assert!(macros.contains("LCDTB_RISE_ONLY 1") && !macros.contains("LCDTB_RUN_TRIGGERED"), "{macros}");
    }
}
