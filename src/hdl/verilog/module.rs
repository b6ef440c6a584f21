//! A module's header and body.

use super::{
    declarations::{declarations, ports},
    expression::Names,
    layout::{indented, wrapped},
    machine, netlist,
};
use crate::hdl::{Body, Cell, Direction, Module, rusthdl::Source, storage};
use std::{collections::HashSet, sync::Arc};

/// Everything after the module's name. `name_of` gives the Verilog name of a module inside it.
pub fn body(names: Names, name_of: &dyn Fn(&Arc<Module>) -> String) -> String {
    let module = names.module;
    let (mut header, mut variables) = (vec!["(".to_owned()], HashSet::new());
    let paragraphs = match &module.body {
        Body::Netlist { items, .. } => {
            variables = netlist::variables(items);
            netlist::paragraphs(names, items, &variables, name_of)
        }
        Body::Machine { process, .. } => {
            variables = machine::variables(names, process);
            if !process.parameters.is_empty() {
                header =
                    [vec!["#(".into()], indented(machine::parameters(names, process)), vec![") (".into()]].concat();
            }
            machine::paragraphs(names, process, &variables)
        }
        Body::Ram { kind, depth, width } => {
            variables.extend(module.ports(Direction::Output).map(|(index, _)| index));
            vec![storage::ram_verilog(*kind, *depth, *width)]
        }
        Body::Leaf(make) => cell_paragraphs(names, &*make()),
    };
    let paragraphs: Vec<_> = paragraphs.into_iter().filter(|paragraph| !paragraph.is_empty()).collect();
    let (ports, body) = (indented(ports(module, &variables)), indented(paragraphs.join(&String::new())));
    [header, ports, vec![");".into()], body, vec!["endmodule".into()]]
        .concat()
        .iter()
        .map(|line| wrapped(line))
        .collect()
}

fn cell_paragraphs(names: Names, cell: &dyn Cell) -> Vec<Vec<String>> {
    let (source, locals) = (Source::of(cell), || names.module.ports(Direction::Internal));
    let driven = locals().chain(names.module.ports(Direction::Output));
    vec![
        declarations(names, locals().map(|(index, _)| index), &HashSet::new()),
        driven.map(|(_, signal)| format!("assign {} = {};", signal.name, source.driver(&signal.name))).collect(),
    ]
}
