//! VCD traces from the built-in simulator, with the same scopes as the Verilog testbench gives.

use super::Simulation;
use crate::{
    error::{Context, Result, refuse},
    flow::testbench::control_scopes,
    formats::output::OutputFile,
    hdl::{Body, Circuit, Direction, Module, Net, Scope},
    hw::Design,
};
use std::{io, path::Path};
use vcd::{IdCode, TimescaleUnit, Value, Writer};

/// Nanoseconds in a clock period, as in the Verilog testbench.
const PERIOD: u64 = 10;

/// Refuses a scope that does not exist, and lists those that do.
pub fn check_scopes(design: &Design, scopes: &[String]) -> Result<()> {
    for scope in scopes {
        let mut choices: Vec<(&str, &Module)> =
            design.cores().map(|core| (core.module.name.as_str(), &*core.module)).into();
        for part in scope.split('.') {
            let Some(&(_, module)) = choices.iter().find(|(name, _)| *name == part) else {
                let names: Vec<&str> = choices.iter().map(|(name, _)| *name).take(24).collect();
                refuse!("--scope {scope}: there is no `{part}`; at that level there are: {}", names.join(", "));
            };
            let inner = module.instances().filter(|(_, module)| !matches!(module.body, Body::Leaf(_)));
            choices = inner.map(|(name, module)| (name, &**module)).collect();
        }
    }
    Ok(())
}

struct Probe {
    core: usize,
    id: IdCode,
    nets: Vec<Net>,
    last: Vec<u8>,
}

pub struct Waves {
    name: String,
    file: OutputFile,
    /// Each top's `clk` and `rst`.
    clocks: Vec<[IdCode; 2]>,
    probes: Vec<Probe>,
}

impl Waves {
    pub fn create(path: &Path, simulation: &Simulation, circuits: [&Circuit; 2]) -> Result<Self> {
        let mut file = OutputFile::create(path)?;
        let shallow = control_scopes(simulation.design);
        let mut header = Header {
            writer: Writer::new(&mut file),
            shallow: &shallow,
            deep: simulation.scopes,
            clocks: vec![],
            probes: vec![],
        };
        header.write(circuits).doing("write", path.display())?;
        let Header { clocks, probes, .. } = header;
        Ok(Self { name: path.display().to_string(), file, clocks, probes })
    }

    /// The values that follow the rising edge at the start of `cycle`. The edge before cycle 0 is the reset.
    pub fn record(&mut self, cycle: u64, circuits: [&Circuit; 2]) -> Result<()> {
        let mut writer = Writer::new(&mut self.file);
        let mut write = || -> io::Result<()> {
            for is_high in [false, true] {
                writer.timestamp(cycle * PERIOD + u64::from(is_high) * PERIOD / 2)?;
                for &[clk, rst] in &self.clocks {
                    writer.change_scalar(clk, is_high)?;
                    if cycle == 0 {
                        writer.change_scalar(rst, !is_high)?;
                    }
                }
            }
            for Probe { core, id, nets, last } in &mut self.probes {
                let now = nets.iter().map(|&net| circuits[*core].values()[net as usize]);
                if !now.clone().eq(last.iter().copied()) {
                    *last = now.collect();
                    match last[..] {
                        [bit] => writer.change_scalar(*id, bit == 1)?,
                        _ => writer.change_vector(*id, last.iter().rev().map(|&bit| Value::from(bit == 1)))?,
                    }
                }
            }
            Ok(())
        };
        write().doing("write", &self.name)
    }

    pub fn finish(self) -> Result<()> {
        self.file.finish()
    }
}

struct Header<'a> {
    writer: Writer<&'a mut OutputFile>,
    shallow: &'a [String],
    deep: &'a [String],
    clocks: Vec<[IdCode; 2]>,
    probes: Vec<Probe>,
}

impl Header<'_> {
    fn write(&mut self, circuits: [&Circuit; 2]) -> io::Result<()> {
        self.writer.timescale(1, TimescaleUnit::NS)?;
        self.writer.add_module("testbench")?;
        for (core, circuit) in circuits.into_iter().enumerate() {
            self.scope(core, circuit.scope(), &circuit.scope().name)?;
        }
        self.writer.upscope()?;
        self.writer.enddefinitions()
    }

    fn scope(&mut self, core: usize, scope: &Scope, path: &str) -> io::Result<()> {
        let is_within = |inner: &str, outer: &str| format!("{inner}.").starts_with(&format!("{outer}."));
        let is_deep = self.deep.iter().any(|deep| is_within(path, deep));
        let is_traced = is_deep || self.shallow.iter().any(|shallow| shallow == path);
        if !is_traced && !self.deep.iter().any(|deep| is_within(deep, path)) {
            return Ok(());
        }
        self.writer.add_module(&scope.name)?;
        let is_top = path == scope.name;
        if is_top {
            self.clocks.push([self.writer.add_wire(1, "clk")?, self.writer.add_wire(1, "rst")?]);
        }
        for (signal, nets) in scope.module.signals.iter().zip(&scope.nets).filter(|_| is_traced) {
            // Rows inside a top would make up most of the file.
            if is_deep || !is_top || signal.direction != Direction::Internal {
                let range = (nets.len() > 1).then(|| vcd::ReferenceIndex::Range(nets.len() as i32 - 1, 0));
                let id = self.writer.add_var(vcd::VarType::Wire, nets.len() as u32, &signal.name, range)?;
                self.probes.push(Probe { core, id, nets: nets.clone(), last: Vec::new() });
            }
        }
        scope.children.iter().try_for_each(|child| self.scope(core, child, &format!("{path}.{}", child.name)))?;
        self.writer.upscope()
    }
}
