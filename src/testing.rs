//! What the unit tests share.

use crate::{
    config::Spec,
    flow::{
        files::{definitions, write_all},
        tool::{ICARUS, ICARUS_RUNTIME},
        vectors::Beat,
    },
    hdl::{
        Circuit, Direction, Module,
        verilog::{Library, implicit_ports},
    },
};
use proptest::test_runner::{Config, RngSeed};
use std::rc::Rc;

/// A property test that draws the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn spec(yaml: &str) -> Spec {
    Spec::from_yaml(yaml).unwrap_or_else(|error| panic!("{yaml}: {error}"))
}

/// A text as editors and spreadsheets save it.
pub fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |order: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(order).collect();
    let texts = [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', "\n\n"),
        text.trim_end().into(),
        format!("Exported from the lab\n{text}"),
        format!("# a comment\n{text}"),
        text.to_uppercase(),
    ];
    texts.map(String::into_bytes).into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]).collect()
}

/// Gives `module` one stimulus a clock, in the Rust simulator and as Verilog in Icarus, and checks
/// that the outputs agree from clock `warm_up` on. A stimulus is all inputs, the first port lowest.
/// Reset is high in clock 0.
pub fn assert_verilog_matches(module: &Rc<Module>, stimuli: &[Beat], warm_up: usize) {
    let mut circuit = Circuit::new("top", module, 1);
    let (mut connections, mut nets) =
        (implicit_ports(module).map(|port| format!(".{port}({port})")).collect::<Vec<_>>(), vec![]);
    for (direction, vector) in [(Direction::Input, "stimulus"), (Direction::Output, "response")] {
        let mut all = Vec::new();
        for (_, port) in module.ports(direction) {
            connections.push(format!(".{}({vector}[{} +: {}])", port.name, all.len(), port.width));
            all.extend(circuit.nets(&port.name));
        }
        nets.push(all);
    }
    let mut expected = Vec::new();
    for (clock, stimulus) in stimuli.iter().enumerate() {
        circuit.set(&nets[0], (0..).map(|bit| stimulus.bit(bit)));
        circuit.settle();
        expected.push(nets[1].iter().map(|&net| circuit.values()[net as usize] == 1).collect::<Beat>().to_string());
        circuit.tick(clock == 0);
    }

    let mut library = Library::new("test", "");
    let bench = format!(
        "module bench;
            reg clk = 0, rst = 1;
            reg [{}:0] stimulus;
            wire [{}:0] response;
            {} dut({});
            integer file;
            initial begin
                file = $fopen(\"stimuli.hex\", \"r\");
                while ($fscanf(file, \"%h\", stimulus) == 1) begin
                    #1 $display(\"%h\", response);
                    clk = 1;
                    #1 {{clk, rst}} = 0;
                end
            end
        endmodule",
        nets[0].len() - 1,
        nets[1].len() - 1,
        library.add(module),
        connections.join(", ")
    );
    let mut files = definitions(&library);
    files.insert("bench.v".into(), bench);
    let arguments: Vec<String> =
        ["-g2005".into(), "-obench.vvp".into()].into_iter().chain(files.keys().cloned()).collect();
    files.insert("stimuli.hex".into(), stimuli.iter().map(|stimulus| format!("{stimulus}\n")).collect());
    let folder = tempfile::tempdir().unwrap();
    write_all(folder.path(), &files).unwrap();
    ICARUS.run(folder.path(), "build.log", arguments).unwrap().checked().unwrap();
    let log = ICARUS_RUNTIME.run(folder.path(), "run.log", ["bench.vvp"]).unwrap().checked().unwrap();
    assert_eq!(log.lines().count(), stimuli.len());
    for ((given, expected), stimulus) in log.lines().zip(&expected).zip(stimuli).skip(warm_up) {
        assert_eq!(given, expected, "{}: Verilog and Rust differ on {stimulus}", module.name);
    }
}

/// The low `bits` bits of a number.
pub fn beat(value: u64, bits: usize) -> Beat {
    (0..bits).map(|bit| value >> bit & 1 == 1).collect()
}

pub fn every_input(bits: usize) -> Vec<Beat> {
    (0..1 << bits).map(|value| beat(value, bits)).collect()
}

pub fn random_inputs(bits: usize, count: usize) -> Vec<Beat> {
    let mut random = crate::code::SplitMix64(bits as u64);
    (0..count).map(|_| (0..bits).map(|_| random.next_u64() & 1 == 1).collect()).collect()
}
