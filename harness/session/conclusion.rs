//! What a design file adds to every report: its warnings, its conditions and its waivers.

use crate::design::Design;
use crate::report::{Report, Simulation};
use crate::sim::Build;

/// `build` is `None` where no RTL was simulated.
pub(crate) fn conclude(report: &mut Report, design: &Design, build: Option<&Build>) {
    if let Some(build) = build {
        report.findings.extend(build.findings());
        report.simulation = Some(Simulation {
            simulator: build.simulator(),
            design_file: design.path.clone(),
            conditions: design.conditions.clone(),
        });
    }
    report.apply_waivers(design);
}
