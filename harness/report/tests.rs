//! A made-up result of the suite, with one of everything, in each format.

use super::{html, json, junit, picture, text};
use crate::datasheet::{ModuleChoices, Requirement, Rule, Time};
use crate::design::Feature;
use crate::finding::Finding;
use crate::report::{
    CoverageGroup, Explanation, Gap, GapReason, Margin, MarginKind, Report, RequirementResult,
    RequirementStatus, TestResult, TestStatus,
};
use std::time::Duration;

const MARKUP: &str = "<script>\"&\u{1B}[2J]]>";

fn test(name: &str, status: TestStatus, requirement: Requirement, message: Option<&str>) -> TestResult {
    TestResult {
        name: name.to_owned(),
        status,
        requirements: vec![requirement],
        convention: false,
        message: message.map(str::to_owned),
        fault: None,
        explanation: None,
        waivable: true,
        waived: false,
        script: None,
        reproduce: None,
        waves: Vec::new(),
        elapsed: Duration::from_millis(250),
        simulated: Time::ms(1),
    }
}

/// `text` stands wherever a user's words can.
fn suite(text: &str) -> [Report; 1] {
    let mut report = Report::new(format!("{text}.toml"), &ModuleChoices::default().module().unwrap());
    let wrong = format!("AC is 0x01, not 0x00, after {text}.");
    report.seed = Some(7);
    report.tests = vec![
        test("clear/blanks", TestStatus::Pass, Requirement::Clear, None),
        TestResult {
            fault: Some(Finding { line: Some(3), ..Finding::error(Requirement::Home, Time::ms(20), &wrong) }),
            explanation: Some(Explanation {
                cause: "home/zeroes-ac".to_owned(),
                claim: Some("Home puts AC at 0."),
                steps: vec!["init".to_owned(), "cmd 0x02 (Home)".to_owned()],
                missing_feature: Some(Feature::Home),
                ..Explanation::default()
            }),
            script: Some(format!("waves/{text}.lcd").into()),
            reproduce: Some(format!("lcdtb run waves/{text}.lcd")),
            waves: vec![format!("waves/{text}.gtkw").into()],
            ..test("home/zeroes-ac", TestStatus::Fail, Requirement::Home, Some(&wrong))
        },
        TestResult { waived: true, ..test("busy/refuses", TestStatus::Fail, Requirement::Busy, Some(text)) },
        test("blink/period", TestStatus::Skip, Requirement::Blink, Some("It needs the panel pins.")),
    ];
    let results = [
        (Requirement::Clear, RequirementStatus::Pass, None),
        (Requirement::Home, RequirementStatus::Fail, None),
        (Requirement::Busy, RequirementStatus::Waived, Some(text)),
        (Requirement::Blink, RequirementStatus::Untested, Some("Name the pins under [panel].")),
    ];
    report.requirements.extend(results.map(|(requirement, status, note)| RequirementResult {
        requirement,
        status,
        note: note.map(str::to_owned),
    }));
    let margin = |rule, measured: i64, ok| {
        let [measured, limit] = [measured, 360].map(|time| Some(Time::ns(time)));
        Margin { kind: rule, measured, limit, waived: false, at_most: true, ok, note: None }
    };
    report.margins = vec![
        margin(Rule::PulseHigh.into(), 40, true),
        margin(MarginKind::Answer(Requirement::ReadDelay), 400, false),
    ];
    report.gaps = vec![Gap {
        reason: GapReason::Missing { rank: 0, table: "[panel]", line: "com = \"<port>\"" },
        untested: vec![Requirement::Blink],
        partly_tested: vec![Requirement::Clear],
    }];
    report.coverage = vec![CoverageGroup { name: "wrap", bins: vec![("up".into(), 2), ("down".into(), 0)] }];
    report.notes = vec![format!("The input `{text}` is tied to 0.")];
    [report]
}

#[test]
fn as_text() {
    insta::assert_snapshot!(text::render(&suite("mine")));
}

#[test]
fn as_json() {
    insta::assert_snapshot!(format!("{:#}", json::render(&suite("mine"))));
}

#[test]
fn as_junit() {
    insta::assert_snapshot!(junit::render(&suite("mine"), None).unwrap());
}

#[test]
fn the_page_has_a_section_for_each_part() {
    let page = html::render(&suite("mine")).unwrap();
    let titles: Vec<&str> = page.split("<h2>").skip(1).filter_map(|rest| rest.split('<').next()).collect();
    let expected = [
        "Requirements",
        "Failures",
        "Not tested",
        "Margins",
        "Coverage of the random tests",
        "Tests",
        "Notes",
    ];
    assert_eq!(titles, expected);
    assert!(page.contains("lcdtb run waves/mine.lcd"));
}

#[test]
fn a_users_words_stay_text() {
    let reports = suite(MARKUP);
    for markup in [html::render(&reports).unwrap(), junit::render(&reports, None).unwrap()] {
        assert!(markup.contains("&lt;script&gt;&quot;&amp;\\u{1b}[2J]]&gt;"));
        assert!(!markup.contains("<script") && !markup.contains('\u{1B}'));
    }
    assert!(!text::render(&reports).contains('\u{1B}'));
}

#[test]
fn the_page_sets_names_as_code() {
    let page = html::render(&suite("mine")).unwrap();
    assert!(page.contains("The input <code>mine</code> is tied") && !page.contains('`'));
}

#[test]
fn a_test_that_breaks_down_is_an_error_in_every_format() {
    let mut reports = suite("mine");
    reports[0].tests[0].status = TestStatus::Error;
    assert_eq!(json::render(&reports)["verdict"], "error");
    assert!(junit::render(&reports, None).unwrap().contains(r#"errors="1""#));
    assert!(html::render(&reports).unwrap().contains("<title>ERROR"));
    assert!(text::render(&reports).lines().last().unwrap().starts_with("ERROR"));
}

#[test]
fn a_run_with_no_screen_has_no_picture() {
    assert!(picture::render(&suite("mine")).is_none());
}
