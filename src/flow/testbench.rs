//! Writes the self-checking Verilog testbench and its vectors.

use super::{
    endpoint_testbench::EndpointBench,
    files::{Files, fill},
    vectors::{Beat, Status, Traffic, Vectors, beat_ports, status_ports},
};
use crate::{
    hdl::{
        Module,
        Role::{self, StreamIn, StreamOut},
        Signal,
        StreamPart::{Data, Last, Ready, Sideband, Valid},
    },
    hw::{CONTROL_INSTANCES, Design, Top},
};

/// How the source and the sink of both cores stall.
#[derive(Clone, Copy, Debug)]
pub struct Stalls {
    pub seed: u32,
    /// The probability of a stall, in 65536ths.
    pub threshold: u32,
}

impl Stalls {
    /// A probability of 1 still lets one clock in 256 through, so that the run ends.
    pub fn new(probability: f64, seed: u64) -> Self {
        Self { seed: (seed ^ seed >> 32) as u32, threshold: ((probability * 65536.0) as u32).min(65536 - 256) }
    }
}

/// Half a period of a clock, in picoseconds.
pub fn half_period_ps(mhz: f64) -> u64 {
    (5e5 / mhz).round() as u64
}

/// A delay, as the testbench writes it.
pub(super) fn in_ns(picoseconds: u64) -> String {
    format!("{:.3}", picoseconds as f64 / 1e3)
}

/// The modules that the testbench holds. Each instance has its module's name.
pub fn top_modules(design: &Design) -> impl Iterator<Item = &Module> {
    let endpoint = design.endpoint.iter().map(|endpoint| &*endpoint.unit.module);
    design.tops().map(|top| &*top.unit.module).chain(endpoint)
}

/// Unstalled clocks without a beat after which a top has nothing more to give.
pub fn patience(design: &Design) -> usize {
    // A receiver gives nothing for blocks that fail, and up to this many beats of them may wait in its queue.
    const QUEUED_BEATS: usize = 64;
    let queued_blocks =
        design.spec.link.map_or(0, |link| (QUEUED_BEATS * link.line_bits).div_ceil(link.block_bits) + 2);
    design.tops().map(|top| top.latency.total() + (2 + queued_blocks) * top.block_period).max().unwrap_or(0) + 64
}

/// The path and the module of each instance that holds a top's control.
pub fn control_instances(top: &Module) -> impl Iterator<Item = (String, &Module)> {
    CONTROL_INSTANCES.into_iter().filter_map(move |path| {
        let module = path
            .split('.')
            .try_fold(top, |module, part| Some(&**module.instances().find(|(name, _)| *name == part)?.1))?;
        Some((format!("{}.{path}", top.name), module))
    })
}

/// The scopes that a trace holds by default: every top, and its control.
pub fn control_scopes(design: &Design) -> Vec<String> {
    let control = top_modules(design).flat_map(control_instances).map(|(path, _)| path);
    top_modules(design).map(|module| module.name.clone()).chain(control).collect()
}

pub fn hex(beats: &[Beat]) -> String {
    beats.iter().map(|beat| format!("{beat}\n")).collect()
}

/// The bits of an input beat: its data, and its sideband above that.
fn input_widths(top: &Module) -> [usize; 2] {
    [Data, Sideband].map(|part| top.port_for(StreamIn(part)).map_or(0, |port| port.width))
}

/// Connects a port to the bench's signal for its role. The outputs that make up a beat, and the status, are left out.
fn bench_connection(module: &Module, port: &Signal) -> Option<String> {
    let top = &module.name;
    let [data_bits, sideband_bits] = input_widths(module);
    let signal = match port.role {
        Role::Clock => "clk".into(),
        Role::Reset => "rst".into(),
        Role::ResetLow => "!rst".into(),
        StreamIn(Data) if sideband_bits == 0 => format!("{top}_in_data"),
        StreamIn(Data) => format!("{top}_in_data[{}:0]", data_bits - 1),
        StreamIn(Sideband) => format!("{top}_in_data[{}:{data_bits}]", data_bits + sideband_bits - 1),
        StreamIn(Valid) => format!("{top}_in_valid"),
        StreamIn(Ready) => format!("{top}_in_ready"),
        StreamIn(Last) => format!("{top}_in_last"),
        StreamOut(Valid) => format!("{top}_out_valid"),
        StreamOut(Ready) => format!("{top}_out_ready"),
        StreamOut(Last) => format!("{top}_out_last"),
        _ => return None,
    };
    Some(format!("\n        .{}({signal}),", port.name))
}

fn instance(design: &Design, top: &Top, salt: usize) -> String {
    let module = &top.unit.module;
    let name = &top.unit.module.name;
    let mut connections: String = module.all_ports().iter().filter_map(|port| bench_connection(module, port)).collect();
    let mut status_wires = String::new();
    let mut low = 0;
    for (port, width) in beat_ports(module) {
        connections += &format!("\n        .{port}({name}_out_data[{}:{low}]),", low + width - 1);
        low += width;
    }
    if module.port_for(StreamOut(Last)).is_none() {
        status_wires += &format!("    assign {name}_out_last = 1'b0;\n");
    }
    for Status { name, port, width, is_pulse } in status_ports(top) {
        connections += &format!("\n        .{port}({name}),");
        status_wires += &match width {
            _ if is_pulse => format!(
                "    wire {name};\n    reg [31:0] {name}_total = 0;\n    \
                 always @(posedge clk) if (!rst) {name}_total <= {name}_total + {{31'd0, {name}}};\n"
            ),
            1 => format!("    wire {name};\n    wire [31:0] {name}_total = {{31'd0, {name}}};\n"),
            ..32 => format!(
                "    wire [{}:0] {name};\n    wire [31:0] {name}_total = {{{}'d0, {name}}};\n",
                width - 1,
                32 - width
            ),
            _ => format!("    wire [31:0] {name};\n    wire [31:0] {name}_total = {name};\n"),
        };
    }
    let in_bits = input_widths(module).into_iter().sum::<usize>();
    fill(
        include_str!("../../testbenches/core.v.in"),
        &[
            ("core", name),
            ("in_top", &(in_bits - 1)),
            ("out_top", &(low - 1)),
            ("salt", &salt),
            ("status_wires", &status_wires),
            ("connections", &connections.trim_end_matches(',')),
            ("module", &design.top_name(top)),
        ],
    )
}

/// Compares each status output that has an expected total, and prints the others.
fn status_lines(vectors: &Vectors, endpoint: Option<&EndpointBench>) -> String {
    let compare =
        |(name, total): &(String, u64)| format!("compare_status(\"{name}\", {name}_total, {});", *total as u32);
    let others = endpoint.into_iter().flat_map(EndpointBench::status_ports).map(|(name, _)| name);
    let others = others.filter(|name| vectors.status.iter().all(|(compared, _)| compared != name));
    let printed = others.map(|name| format!("$display(\"status {name} %0d\", {name}_total);"));
    let lines = vectors.status.iter().map(compare).chain(printed);
    lines.map(|line| format!("            {line}")).collect::<Vec<_>>().join("\n")
}

/// The files of `testbench/`. `+vcd` traces the signals of the `shallow` scopes, and all that is inside the `deep` ones.
pub fn testbench(design: &Design, vectors: &Vectors, stalls: Stalls, shallow: &[String], deep: &[String]) -> Files {
    let dumps = shallow.iter().map(|scope| (1, scope)).chain(deep.iter().map(|scope| (0, scope)));
    let dump: Vec<String> =
        dumps.map(|(depth, scope)| format!("            $dumpvars({depth}, testbench.{scope});")).collect();

    let endpoint = EndpointBench::new(design, vectors.endpoint.as_ref());
    let mut cores: String = design.tops().enumerate().map(|(salt, top)| instance(design, top, salt)).collect();
    let mut quiet: Vec<String> = design.tops().map(|top| format!("{}_quiet >= PATIENCE", top.name())).collect();
    if let Some(endpoint) = &endpoint {
        cores += &endpoint.instance(design);
        quiet.push("endpoint_stopped".into());
    }
    let each = |pattern: &str, between: &str| {
        top_modules(design).map(|module| pattern.replace('*', &module.name)).collect::<Vec<_>>().join(between)
    };
    let top = fill(
        include_str!("../../testbenches/testbench.v.in"),
        &[
            ("name", &design.spec.name),
            ("clock_mhz", &design.spec.hardware.clock_mhz),
            ("half_period", &in_ns(half_period_ps(design.spec.hardware.clock_mhz))),
            ("patience", &patience(design)),
            ("seed", &format!("32'd{}", stalls.seed)),
            ("stall", &stalls.threshold),
            ("dump", &dump.join("\n")),
            ("status", &status_lines(vectors, endpoint.as_ref())),
            ("cores", &cores),
            ("quiet", &quiet.join(" && ")),
            ("finished", &each("*_finished", " && ")),
            ("errors", &each("*_errors", " + ")),
            ("counts", &each("%0d *", " and ")),
            ("beats", &each("*_beats", ", ")),
        ],
    );
    let tester = include_str!("../../testbenches/stream_tester.v");
    let mut files =
        Files::from([("testbench/testbench.v".into(), top), ("testbench/stream_tester.v".into(), tester.into())]);
    for (name, Traffic { inputs, outputs, .. }) in design.tops().map(Top::name).zip(vectors.traffic()) {
        files.insert(format!("testbench/{name}_in.hex"), hex(inputs));
        files.insert(format!("testbench/{name}_out.hex"), hex(outputs));
    }
    files.extend(endpoint.iter().flat_map(EndpointBench::files));
    files
}
