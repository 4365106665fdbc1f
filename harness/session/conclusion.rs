//! What a design file adds to every report: its warnings, its conditions and its waivers.

use crate::design::Design;
use crate::report::{Report, Simulation};
use crate::sim::Build;

/// `build` is `None` where no RTL was simulated.
pub(crate) fn conclude(report: &mut Report, design: &Design, build: Option<&Build>) {
    if let Some(build) = build {
        report.findings.extend(build.findings());
        report.notes.extend(build.note().map(str::to_owned));
        report.simulation = Some(Simulation {
            simulator: build.simulator().to_owned(),
            design_file: design.path.clone(),
            conditions: build.conditions(),
        });
    }
    report.apply_waivers(design);
}
