//! A top module's ports, from the program that Icarus compiles for it.

use crate::sim::ports::{Direction, Port};

pub(super) fn parse(program: &str, top: &str) -> Vec<Port> {
    let opening = format!(".scope module, \"{top}\" \"{top}\"");
    // Only a root's line has no parent scope.
    let mut lines = program.lines().skip_while(|line| !line.contains(&opening) || line.contains(", S_"));
    lines.next();
    let scope: Vec<&str> = lines.take_while(|line| !line.contains(" .scope ")).collect();
    let port = |line: &&str| {
        let (head, name) = line.trim().strip_prefix(".port_info ")?.split_once(" \"")?;
        let [_, direction, width] = head.split(' ').collect::<Vec<&str>>()[..] else { return None };
        let directions =
            [("/INPUT", Direction::Input), ("/OUTPUT", Direction::Output), ("/INOUT", Direction::Inout)];
        let (_, direction) = directions.into_iter().find(|(word, _)| *word == direction)?;
        let (name, width) =
            (name.strip_suffix("\";")?, width.parse::<u32>().ok().filter(|width| *width > 0)?);
        let declared = scope.iter().filter_map(|line| declared_range(line, name)).next();
        let range =
            declared.filter(|[high, low]| high.abs_diff(*low) + 1 == width).unwrap_or([width as i32 - 1, 0]);
        Some(Port { name: name.to_owned(), direction, range })
    };
    scope.iter().filter_map(port).collect()
}

/// From such as `v0x5 .net "db", 7 4, L_0x6;`.
fn declared_range(line: &str, name: &str) -> Option<[i32; 2]> {
    let (_, rest) = line.split_once(&format!(" \"{name}\", ")).filter(|(head, _)| head.starts_with('v'))?;
    let (high, low) = rest.split([',', ';']).next()?.split_once(' ')?;
    Some([high.parse().ok()?, low.parse().ok()?])
}
