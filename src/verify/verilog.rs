//! Runs the Verilog testbench in Verilator or Icarus, and reads its log.

use super::{Backend, EndpointTrace, Observed, Simulation, Trace};
use crate::{
    config::Spec,
    error::{Context, Result, refuse},
    flow::{
        files::{self, Files},
        testbench::{control_scopes, hex, testbench},
        tool::{self, ICARUS, ICARUS_RUNTIME, Run, VERILATOR},
        vectors::{Beat, Traffic, Vectors},
    },
    hdl::{ASSERTION_FAILED, ASSERTIONS_DEFINE},
    hw::Top,
};
use std::{fs, path::Path, process::Command};

/// The `.v` files of a folder, or of the `rtl` folder in it.
fn read_rtl(folder: &Path, spec: &Spec) -> Result<Files> {
    let config = folder.join("config.yaml");
    if Spec::from_file(&config).is_ok_and(|theirs| theirs.with_any_modes() != spec.with_any_modes()) {
        refuse!("--rtl {} was generated from another config; run `sim {}`", folder.display(), config.display());
    }
    let folder = Some(folder.join("rtl")).filter(|inner| inner.is_dir()).unwrap_or(folder.into());
    let mut files = Files::new();
    for entry in fs::read_dir(&folder).doing("read", folder.display())? {
        let path = entry.doing("read", folder.display())?.path();
        if path.extension().is_some_and(|extension| extension == "v") {
            let name = format!("rtl/{}", path.file_name().unwrap_or_default().to_string_lossy());
            files.insert(name, fs::read_to_string(&path).doing("read", path.display())?);
        }
    }
    if files.is_empty() {
        refuse!("--rtl {}: there is no .v file in it; give the folder that `generate` wrote", folder.display());
    }
    Ok(files)
}

fn compile(simulation: &Simulation, folder: &Path, sources: &[String]) -> Result<()> {
    let with_sources = |flags: &str| {
        let flags = flags.split(' ').map(str::to_owned).chain([format!("-D{ASSERTIONS_DEFINE}")]);
        flags.chain(sources.iter().cloned()).collect::<Vec<_>>()
    };
    if simulation.backend == Backend::Icarus {
        return ICARUS
            .run(folder, "build.log", with_sources("-g2005 -s testbench -o testbench.vvp"))?
            .checked()
            .map(drop);
    }
    // Verilator takes no notice of the scopes that $dumpvars names, so a trace goes by depth. It gives a module the
    // depth of its deepest instance, and the cores are inside the link's tops too, and those inside the endpoint.
    let design = simulation.design;
    let depth = 3 + usize::from(design.link.is_some()) + usize::from(design.endpoint.is_some());
    let trace = match (simulation.vcd, simulation.scopes) {
        (None, _) => String::new(),
        (_, []) => format!(" --trace --trace-max-width 65536 --trace-depth {depth}"),
        _ => " --trace --trace-max-width 65536".into(),
    };
    let flags =
        format!("--binary --timing -j 0 -Wno-fatal --top-module testbench -o testbench -MAKEFLAGS OPT_FAST=-O1{trace}");
    VERILATOR.run(folder, "build.log", with_sources(&flags))?.checked().map(drop)
}

fn simulate(backend: Backend, folder: &Path, plusarg: Option<&str>) -> Result<Run> {
    let plusargs = ["+log"].into_iter().chain(plusarg);
    if backend == Backend::Icarus {
        return ICARUS_RUNTIME.run(folder, "run.log", ["-n", "testbench.vvp"].into_iter().chain(plusargs));
    }
    let plusargs = plusargs.chain(["+verilator+rand+reset+2"]);
    tool::run(Command::new(folder.join("obj_dir/testbench")).args(plusargs), folder, "run.log")
}

fn observe(log: &str) -> Observed {
    let mut observed = Observed::default();
    for line in log.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["in", cycle] => observed.input_cycles.extend(cycle.parse::<u64>()),
            ["out", cycle, beat] => observed.outputs.extend(cycle.parse().map(|cycle| (cycle, Beat::from_hex(beat)))),
            ["violation", cycle] => observed.violations.push(cycle.parse().unwrap_or(0)),
            _ => {}
        }
    }
    observed
}

fn observe_endpoint(stream_log: &str, line_log: &str) -> EndpointTrace {
    let mut streams = observe(stream_log);
    let line: Vec<Beat> = line_log.lines().filter_map(|line| line.strip_prefix("line ")).map(Beat::from_hex).collect();
    streams.violations.extend(observe(line_log).violations);
    // The log does not say in which cycle a word of the line was unknown.
    streams.violations.extend(line.iter().filter(|word| !word.is_known()).map(|_| 0));
    EndpointTrace { streams, line }
}

/// Runs the compiled testbench again for so many clocks, with this input for the receiver and none for the other tops.
fn observe_receiver(simulation: &Simulation, folder: &Path, traffic: &Traffic, clocks: u64) -> Result<Observed> {
    let input = |top: &Top| if top.name() == "receiver" { hex(&traffic.inputs) } else { String::new() };
    files::write_all(
        folder,
        &simulation.design.tops().map(|top| (format!("{}_in.hex", top.name()), input(top))).collect(),
    )?;
    simulate(simulation.backend, folder, Some(&format!("+cycles={clocks}")))?;
    Ok(observe(&fs::read_to_string(folder.join("receiver.log")).doing("read", "receiver.log")?))
}

pub fn run(simulation: &Simulation, vectors: &Vectors, vcd: Option<&Path>) -> Result<Trace> {
    let mut files = simulation
        .rtl
        .map_or_else(|| Ok(files::rtl(simulation.design)), |folder| read_rtl(folder, &simulation.design.spec))?;
    let control = simulation.vcd.map_or_else(Vec::new, |_| control_scopes(simulation.design));
    files.extend(testbench(simulation.design, vectors, simulation.stalls, &control, simulation.scopes));
    let scratch = tool::ScratchFolder::new()?;
    files::write_all(scratch.path(), &files)?;
    let folder = scratch.path().join("testbench");
    let sources: Vec<String> =
        files.into_keys().filter(|name| name.ends_with(".v")).map(|name| format!("../{name}")).collect();
    compile(simulation, &folder, &sources)?;
    let run = simulate(simulation.backend, &folder, vcd.map(|_| "+vcd"))?;
    let failed_assertion =
        run.log.lines().find(|line| line.contains(ASSERTION_FAILED)).map(|line| line.trim().to_owned());
    if failed_assertion.is_none() && !run.log.lines().any(|line| line.starts_with("cycles ")) {
        return Err(run.failure());
    }
    if let Some(path) = vcd {
        fs::rename(folder.join("testbench.vcd"), path).doing("keep", "the simulator's trace")?;
    }

    let read = |name: &str| fs::read_to_string(folder.join(name)).doing("read", name);
    let status = run.log.lines().filter_map(|line| line.strip_prefix("status ")?.trim().split_once(' '));
    let status = status.map(|(name, total)| (name.to_owned(), total.parse().unwrap_or(u64::MAX))).collect();
    let logs = simulation.design.tops().map(|top| read(&format!("{}.log", top.name())));
    let cores = logs.map(|log| Ok(observe(&log?))).collect::<Result<_>>()?;
    let endpoint = match simulation.design.endpoint {
        Some(_) => Some(observe_endpoint(&read("endpoint.log")?, &read("endpoint_line.log")?)),
        None => None,
    };
    let second_run = simulation.clean_line(vectors).filter(|_| failed_assertion.is_none());
    let on_clean_line =
        second_run.map(|(traffic, clocks)| observe_receiver(simulation, &folder, traffic, clocks)).transpose()?;
    Ok(Trace { cores, endpoint, status, toggles: None, failed_assertion, on_clean_line })
}
