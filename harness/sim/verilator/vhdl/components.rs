//! Connects the `inout` ports of a component's instance, which GHDL 2.0 leaves open.
//!
//! The netlist has no trace of the connection, so it is read from the instance's port map.

use super::netlist::NetlistModule;
use super::place::{Place, all_code, items, list_after};
use crate::design::{Rtl, identifiers};
use crate::error::{Error, Result};
use std::collections::HashMap;

pub(super) fn connect(modules: &mut [NetlistModule], rtl: &Rtl) -> Result<()> {
    let inouts = |module: &NetlistModule| module.ports("inout").map(str::to_owned).collect::<Vec<String>>();
    let children: HashMap<String, Vec<String>> =
        modules.iter().map(|module| (module.name.clone(), inouts(module))).collect();
    for module in modules {
        let own = inouts(module);
        for index in 0..module.statements.len() {
            let statement = module.statements[index].clone();
            let ports =
                identifiers(&statement).next().and_then(|name| children.get(name)).into_iter().flatten();
            for port in ports.filter(|port| statement.contains(&format!(".{port}()"))) {
                let refusal =
                    format!("the `inout` port `{port}` of this instance must go whole to an `inout` port");
                let place = module.place(&statement).ok_or_else(|| Error::new(&refusal))?;
                let Some(actual) = actual(port, place, rtl)? else { continue };
                let outer = own.iter().find(|outer| outer.eq_ignore_ascii_case(&actual));
                let connection = format!(".{port}({})", outer.ok_or_else(|| place.error(refusal))?);
                module.statements[index] =
                    module.statements[index].replace(&format!(".{port}()"), &connection);
            }
        }
    }
    Ok(())
}

/// What the instance at `place` connects to a port, or `None` if it is open. A connection to only a
/// part of the port is given whole, with its `=>`.
fn actual(port: &str, place: &Place, rtl: &Rtl) -> Result<Option<String>> {
    let ([_, code], port) = (place.code_around(rtl)?, port.to_ascii_lowercase());
    let statement = code.split(';').next().unwrap_or_default();
    let associations = list_after(statement, "port").map(|list| items(list, ',')).unwrap_or_default();
    let component = identifiers(statement).skip(1).find(|word| *word != "component").unwrap_or_default();
    for (index, association) in associations.into_iter().enumerate() {
        let actual = match association.split_once("=>").filter(|(formal, _)| !formal.starts_with('(')) {
            Some((formal, actual)) if formal.trim() == port => actual.trim(),
            Some((formal, _)) if identifiers(formal).any(|word| word == port) => association,
            Some(_) => continue,
            None => match port_order(component, rtl)? {
                Some(order) if order.get(index) == Some(&port) => association,
                Some(_) => continue,
                None => return Err(place.error(format!("name the ports in this port map: `{port} => …`"))),
            },
        };
        return Ok((actual != "open").then(|| actual.to_owned()));
    }
    Ok(None)
}

/// `None` unless every declaration of the component lists its ports in the same order.
fn port_order(component: &str, rtl: &Rtl) -> Result<Option<Vec<String>>> {
    let code = all_code(rtl)?;
    let words: Vec<&str> = identifiers(&code).collect();
    let declarations = words.windows(4).filter(|four| {
        let is_instance = four[3] == "map";
        four[0] == "component"
            && four[1] == component
            && ["is", "port", "generic"].contains(&four[2])
            && !is_instance
    });
    let order = |four: &[&str]| {
        let list = list_after(&code[four[1].as_ptr() as usize - code.as_ptr() as usize..], "port")?;
        let names =
            items(list, ';').into_iter().flat_map(|item| identifiers(item.split(':').next().unwrap_or(item)));
        Some(names.filter(|name| *name != "signal").map(str::to_owned).collect::<Vec<String>>())
    };
    let mut orders: Vec<Vec<String>> = declarations.filter_map(order).collect();
    orders.dedup();
    Ok(orders.pop().filter(|_| orders.is_empty()))
}
