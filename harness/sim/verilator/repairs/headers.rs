//! Repairs module headers that synthesis tools take and Verilator refuses.

use super::declarations::{self, DIRECTIONS, Declared};
use super::tokens::{Edits, Tokens, after, inside, joined, outermost, parts};

/// Removes a comma at the end of a list of declarations. In a list of bare names it is legal, and
/// makes an empty port.
pub(super) fn repair_commas(module: &Tokens, edits: &mut Edits) {
    let header = outermost(module, 0).take_while(|index| module[*index] != ";");
    for open in header.filter(|index| module[*index] == "(") {
        let list = inside(module, open);
        if let [first, .., last] = list
            && *last == ","
            && (module[open - 1] == "#" || DIRECTIONS.contains(first))
        {
            edits.replace(last, " ");
        }
    }
}

/// `module m(output q); reg q;` becomes `module m(q); output q; reg q;`, which is legal.
pub(super) fn repair_redeclared_ports(module: &Tokens, edits: &mut Edits) {
    let Some(open) = declarations::port_list(module) else { return };
    let (ports, body) = (declarations::in_header(module), declarations::in_body(module));
    let again = |port: &Declared| body.iter().find(|other| other.name == port.name);
    // If the two differ in width, tools disagree on which counts.
    let agrees = |port: &Declared| {
        again(port).is_none_or(|other| {
            let is_plain = |one: &Declared| !one.is_array && one.range() == port.range();
            !other.is_port() && is_plain(other) && is_plain(port) && port.initializer.is_empty()
        })
    };
    let items = parts(inside(module, open), &[","]);
    if !ports.iter().any(|port| again(port).is_some())
        || !ports.iter().all(agrees)
        || items.len() != ports.len()
    {
        return;
    }
    let names: Vec<&str> = ports.iter().map(|port| port.name).collect();
    edits.replace(module[open], format!("({} );", names.join(" ,")));
    let close = after(module, open) - 1;
    let commas = outermost(&module[..close], open + 1).filter(|index| module[*index] == ",");
    for (port, comma) in ports.iter().zip([None].into_iter().chain(commas.map(Some))) {
        let is_type = |token: &&str| ["reg", "wire", "logic"].contains(token);
        let kept = |token: &&str| again(port).is_none() || !is_type(token);
        // Each port gets a declaration of its own, since only some of a list may lose their type.
        if let Some(comma) = comma.filter(|comma| !DIRECTIONS.contains(&module[comma + 1])) {
            let kind = joined(port.kind, |index| (!kept(&port.kind[index])).then(String::new));
            edits.replace(module[comma], format!("; {kind}"));
        } else {
            comma.into_iter().for_each(|comma| edits.replace(module[comma], ";"));
            port.kind.iter().filter(|token| !kept(token)).for_each(|token| edits.replace(token, ""));
        }
    }
    edits.replace(module[close], " ");
}
