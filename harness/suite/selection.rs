//! Which tests there are, and which of them a run takes.

use super::directed;
use super::random::{self, Constraints};
use super::test::Test;
use crate::bench::Dut;
use crate::datasheet::Requirement;
use crate::error::{Error, Result, excerpt};
use serde_json::{Value, json};
use std::str::FromStr;

#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub(crate) filters: Vec<String>,
    pub(crate) shard: Option<Shard>,
    pub(crate) random_transfers: u64,
}

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        let shard = numbers
            .filter(|(index, count)| (1..=*count).contains(index))
            .map(|(index, count)| Self { index, count });
        shard.ok_or_else(|| Error::new("write I/N with I from 1 to N, such as 1/4"))
    }
}

pub(crate) struct Listed {
    pub(crate) name: String,
    pub(crate) requirement: Option<Requirement>,
    pub(crate) claim: &'static str,
    pub(crate) convention: bool,
}

impl Listed {
    pub(crate) fn json(tests: &[Self]) -> Value {
        let entry = |test: &Self| {
            let requirements: Vec<&str> =
                test.requirement.iter().map(|requirement| requirement.name()).collect();
            json!({ "name": test.name, "requirements": requirements, "claim": test.claim, "convention": test.convention })
        };
        json!({ "schema": 1, "tests": tests.iter().map(entry).collect::<Vec<Value>>() })
    }
}

pub(crate) fn list(dut: &Dut, selection: &Selection) -> Result<Vec<Listed>> {
    let tests = selection.all_tests(dut);
    let listed = |index: usize| {
        let Test { name, requirement, claim, convention, .. } = &tests[index];
        Listed { name: name.clone(), requirement: *requirement, claim, convention: *convention }
    };
    Ok(selection.choose(&tests)?.into_iter().map(listed).collect())
}

impl Selection {
    pub(super) fn all_tests(&self, dut: &Dut) -> Vec<Test> {
        let mut tests: Vec<Test> = directed::specs().iter().flat_map(|spec| spec.tests(dut)).collect();
        tests.extend(random::tests(&Constraints::new(dut), dut.seed, self.random_transfers));
        tests
    }

    /// Whether other parts of a CI matrix run the rest of the tests.
    pub(super) fn is_one_shard_of_everything(&self) -> bool {
        self.filters.is_empty() && !self.is_everything()
    }

    pub(super) fn is_everything(&self) -> bool {
        self.filters.is_empty() && self.shard.is_none_or(|shard| shard.count == 1)
    }

    /// A filter that is a test's whole name takes that test alone.
    pub(super) fn choose(&self, tests: &[Test]) -> Result<Vec<usize>> {
        let mut wanted = vec![self.filters.is_empty(); tests.len()];
        for filter in &self.filters {
            let is_whole = tests.iter().any(|test| test.name == *filter);
            let matches = |test: &Test| {
                if is_whole { test.name == *filter } else { test.name.contains(filter.as_str()) }
            };
            if !tests.iter().any(matches) {
                return Err(Error::new(format!("no test's name contains `{}`", excerpt(filter)))
                    .help("`--list` names the tests"));
            }
            wanted.iter_mut().zip(tests).for_each(|(wanted, test)| *wanted |= matches(test));
        }
        let Shard { index, count } = self.shard.unwrap_or(Shard { index: 1, count: 1 });
        // Tests that can run are dealt first, so that no shard is left with only skipped ones.
        let mut chosen: Vec<usize> = (0..tests.len()).filter(|test| wanted[*test]).collect();
        chosen.sort_by_key(|test| !tests[*test].lacks.is_empty());
        let mut chosen: Vec<usize> = chosen.into_iter().skip(index - 1).step_by(count).collect();
        chosen.sort_unstable();
        if chosen.is_empty() {
            return Err(Error::new(format!("shard {index}/{count} has no test, so nothing was checked")));
        }
        Ok(chosen)
    }
}
