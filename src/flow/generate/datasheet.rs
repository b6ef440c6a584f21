//! The data sheet of the very design that was built.

use super::{RequiredEbn0, diagram::diagram, endpoint_datasheet, instantiation, stored_curve::StoredCurve};
use crate::{
    code::Coupling,
    config::{Spec, name_of},
    flow::{
        device::Family,
        estimate::{CoreEstimate, Estimate},
        files::{Files, fill},
        mode_figures::ModeFigures,
        testbench::top_modules,
    },
    hdl::{Module, Signal},
    hw::{Design, LatencyParts, framing},
};

const CURVE_FILE: &str = "error-rate.svg";

/// With several clocks, it also has each port's clock and role.
fn port_table(top: &Module) -> String {
    let with_clocks = |text: String| if top.domains.len() > 1 { text } else { String::new() };
    let row = |port: Signal| {
        let Signal { name, width, direction, role, doc, .. } = &port;
        let clock = top.clock_of(&port).map_or("", |clock| &clock.name);
        let more = with_clocks(format!(" `{clock}` | {} |", role.name()));
        format!("| `{name}` | {} | {width} |{more} {doc} |\n", name_of(direction))
    };
    format!(
        "| Port | Direction | Bits |{} Meaning |\n|---|---|---|{}---|\n{}",
        with_clocks(" Clock | Role |".into()),
        with_clocks("---|---|".into()),
        top.all_ports().into_iter().map(row).collect::<String>()
    )
}

/// A column for each top.
fn figures(design: &Design) -> String {
    let [ecp5, xc7] = [Family::Ecp5, Family::Xc7].map(|family| Estimate::new(design, family));
    let row = |name: &str, estimate: &Estimate, figure: &dyn Fn(&CoreEstimate) -> String| {
        format!("| {name} |{}\n", estimate.tops().map(|top| format!(" {} |", figure(top))).collect::<String>())
    };
    let clock_mhz = ecp5.clock_mhz;
    let mut rows = vec![
        row("", &ecp5, &|top| format!("`{}_{}`", design.spec.name, top.usage.name)),
        format!("|---|{}\n", "---|".repeat(ecp5.tops().count())),
        row("Information bits a clock", &ecp5, &|top| format!("{:.2}", top.usage.info_bits_per_cycle)),
        row(&format!("Mb/s at {clock_mhz} MHz"), &ecp5, &|top| format!("{:.0}", top.mbps)),
        row(&format!("Latency in µs at {clock_mhz} MHz"), &ecp5, &|top| format!("{:.2}", top.latency_us)),
        row("Latency in clocks", &ecp5, &|top| top.usage.latency_cycles.to_string()),
    ];
    for (index, (name, _)) in LatencyParts::default().named().into_iter().enumerate() {
        let clocks = |top: &CoreEstimate| top.latency_parts.named()[index].1;
        if ecp5.tops().any(|top| clocks(top) > 0) {
            rows.push(row(&format!("– {name}"), &ecp5, &|top| clocks(top).to_string()));
        }
    }
    rows.push(row("ECP5, estimated", &ecp5, &|top| top.usage.resources.to_string()));
    rows.push(row("7-series, estimated", &xc7, &|top| top.usage.resources.to_string()));
    rows.concat()
}

/// What the transmitter and the receiver share, if there are any.
fn link_section(design: &Design) -> String {
    let Some(link) = design.spec.link else { return String::new() };
    fill(
        include_str!("link.md.in"),
        &[
            ("name", &design.spec.name),
            ("payload_bits", &link.payload_bits),
            ("block_bits", &link.block_bits),
            ("frame_blocks", &link.frame_blocks),
            ("timeout_frames", &link.timeout_frames()),
            ("rate", &format!("{:.4}", link.rate())),
        ],
    )
}

fn top_section(design: &Design, top: &Module) -> String {
    let name = &design.spec.name;
    let is_endpoint = top.name == "endpoint";
    let for_endpoint = |section: fn(&Design) -> String| if is_endpoint { section(design) } else { String::new() };
    fill(
        include_str!("top.md.in"),
        &[
            ("title", &(top.name[..1].to_uppercase() + &top.name[1..])),
            ("introduction", &for_endpoint(endpoint_datasheet::introduction)),
            ("diagram", &diagram(top, &design.spec)),
            ("ports", &port_table(top)),
            ("registers", &for_endpoint(endpoint_datasheet::registers)),
            ("verilog", &instantiation::verilog(name, top)),
            ("vhdl", &instantiation::vhdl(name, top)),
        ],
    )
}

/// A line for whoever has built the paper's code, perhaps only because it is the default.
pub fn advice_on_coupling(spec: &Spec) -> &'static str {
    match spec.code.coupling {
        Coupling::Transform => {
            "This is the paper's `transform` code. `--set code.coupling=direct` is smaller, and at N = 128 needs 3.4 dB less.\n"
        }
        _ => "",
    }
}

/// How far the outer code's failure flag can be trusted, if there is one.
fn miscorrection(spec: &Spec) -> String {
    let Some(outer) = &spec.code.outer else { return String::new() };
    format!(
        "\nThe outer code corrects a block with up to t = {} wrong rows, and raises `m_axis_tuser` on one that it cannot correct.\n\
         With more wrong rows it may miscorrect, and give wrong data with `m_axis_tuser` low. The chance of that is about {:.1e} for each\n\
         such block if the errors defeat only one of its Reed–Solomon words, and less if they defeat several. That is calculated for\n\
         random wrong symbols, not measured.\n",
        outer.strength,
        outer.miscorrection_chance(spec.block_rows())
    )
}

fn llr_format(spec: &Spec) -> String {
    let llr = spec.decoder.llr;
    if llr.is_hard() {
        return "The decoder takes hard decisions: each LLR is the line's own bit, so 1 means a one.".into();
    }
    format!(
        "LLRs have {} bits. Scale the samples so that a noise-free 0 is +{}, round, and clip to ±{max}.\n\
         The most negative code is read as −{max}.",
        llr.bits,
        llr.amplitude,
        max = llr.max()
    )
}

/// What a row carries: in one sentence, or in a table of the modes.
fn rows(design: &Design) -> String {
    let code = &design.spec.code;
    let list = |positions: &[usize]| positions.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
    if !code.has_modes() {
        return format!(
            "Each row carries {} information bits in {} coded bits, a rate of {:.4}. Frozen positions: {}.",
            code.data_bits(),
            code.row_bits(),
            code.rate(),
            list(&code.frozen.frozen().collect::<Vec<_>>())
        );
    }
    let row = |ModeFigures { mode, k, data_bits, rate, mbps, frozen }| {
        format!("| {mode} | {k} | {data_bits} | {rate:.4} | {mbps:.0} | {} |\n", list(&frozen))
    };
    fill(
        include_str!("modes.md.in").trim_end(),
        &[
            ("row_bits", &code.row_bits()),
            ("table", &ModeFigures::of(design).into_iter().map(row).collect::<String>()),
            ("data_bits", &code.data_bits()),
            ("fastest", &code.fastest_mode()),
        ],
    )
}

/// The data sheet, and the plot of its code's error rate if a curve is stored.
pub fn files(design: &Design, required_ebn0: RequiredEbn0) -> Files {
    let curve = StoredCurve::of(&design.spec).and_then(|curve| Some((curve.to_svg()?, curve.table(&design.spec))));
    let (plot, table) = curve.unzip();
    let curve = table.map_or(String::new(), |table| format!("\n![The measured error rate]({CURVE_FILE})\n\n{table}"));
    let sheet = ("datasheet.md".into(), datasheet(design, required_ebn0, &curve));
    plot.map(|svg| (CURVE_FILE.into(), svg)).into_iter().chain([sheet]).collect()
}

fn datasheet(design: &Design, required_ebn0: RequiredEbn0, curve: &str) -> String {
    let spec = &design.spec;
    let code = &spec.code;
    let framing = match code.is_staircase() {
        true => format!(
            "{} `tlast` marks the last beat of a chain; a chain may also never \
             end.\nThe encoder fills the last block with zeros and appends {} blocks of tail, which the decoder drops.\n\
             A block leaves the decoder once that many more have come in.",
            framing(spec),
            spec.tail_blocks()
        ),
        false if code.is_systematic => {
            "One beat is one codeword, with the data in its free positions. `tlast` passes through.".into()
        }
        false => "One beat is one codeword. `tlast` passes through.".into(),
    };
    fill(
        include_str!("datasheet.md.in"),
        &[
            ("name", &spec.name),
            ("summary", &spec.summary()),
            ("rows", &rows(design)),
            ("framing", &framing),
            ("required_ebn0", &required_ebn0.in_words(spec)),
            ("ber_flags", &required_ebn0.ber_flags(spec)),
            ("advice", &advice_on_coupling(spec)),
            ("miscorrection", &miscorrection(spec)),
            ("llr_format", &llr_format(spec)),
            ("figures", &figures(design)),
            ("curve", &curve),
            ("link", &link_section(design)),
            ("tops", &top_modules(design).map(|top| top_section(design, top)).collect::<String>()),
        ],
    )
}
