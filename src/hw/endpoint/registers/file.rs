//! The logic of the register map.

use super::{
    axi_lite::{ADDRESS_BITS, AxiLiteInputs, AxiLiteOutputs, ChannelInputs, axi_lite_channel},
    map::{Access, Controls, Events, Register, controls_shape, counters_shape, events_shape, map, status_shape},
};
use crate::{
    code::Endpoint,
    config::Spec,
    hdl::{Builder, Bus, Expr, Operand, Ports, Unit, Wire, any_of, ports},
    hw::endpoint::{
        ports::{Counters, LinkStatus},
        sticky_flags::{FlagInputs, sticky_flags},
    },
};
use std::collections::HashMap;

ports! {
    pub struct RegisterInputs {
        /// From the processor.
        bus: AxiLiteInputs,
        /// What is so now.
        status: LinkStatus,
        /// What happens in this clock.
        events: Events,
        /// The running counts.
        counters: Counters,
    }

    pub struct RegisterOutputs {
        /// To the processor.
        bus: AxiLiteOutputs,
        /// What the registers set.
        controls: Controls,
        /// An event that is enabled has happened, and has not been cleared.
        irq: Wire,
    }

    /// A write, from the clock after it was taken.
    struct Write {
        /// The register's address, in words.
        index: Bus,
        /// The word.
        data: Bus,
        /// The bytes of it that count.
        strobes: Bus,
    }
}

pub fn register_file(spec: &Spec, endpoint: &Endpoint) -> Unit<RegisterInputs, RegisterOutputs> {
    let registers = map(spec, endpoint);
    let mut m = Builder::new("registers");
    let inputs = m.inputs(RegisterInputs {
        bus: AxiLiteInputs::shape(),
        status: status_shape(spec, endpoint),
        events: events_shape(endpoint),
        counters: counters_shape(Some(endpoint)),
    });
    let bus = &inputs.bus;

    m.section("The handshakes, and the requests that they take.");
    let request_valid = m.flag("has_write", bus.awvalid & bus.wvalid);
    let writing =
        m.instance("writing", &axi_lite_channel(), ChannelInputs { request_valid, response_ready: bus.bready });
    let reading = m.instance(
        "reading",
        &axi_lite_channel(),
        ChannelInputs { request_valid: bus.arvalid, response_ready: bus.rready },
    );
    let write = Write { index: bus.awaddr.slice(2..ADDRESS_BITS), data: bus.wdata.clone(), strobes: bus.wstrb.clone() };
    let write = m.sample("write", &write, writing.request_ready);
    let read_index = m.sample("read_index", &bus.araddr.slice(2..ADDRESS_BITS), reading.request_ready);

    let mut logic = RegisterLogic { m, inputs: &inputs, write, is_writing: writing.access, takes_snapshot: Wire::Zero };
    let values: HashMap<&str, Bus> =
        registers.iter().map(|register| (register.name.as_str(), logic.value_of(register))).collect();
    let RegisterLogic { mut m, .. } = logic;

    m.section("Reading.");
    let if_addressed =
        |register: &Register| values[register.name.as_str()].resized(32).only_if(read_index.is(register.address / 4));
    let addressed = m.wire("addressed", any_of(registers.iter().map(if_addressed)));
    let rdata = m.sample("rdata", &addressed, reading.access);
    m.assert_holds_while_stalled(&rdata, reading.response_valid, bus.rready);

    m.section("The interrupt.");
    let is_pending = m.flag("is_pending", (&values["events"] & &values["irq_enable"]).any());
    let irq = m.strobe("irq", is_pending, 1);

    let controls = controls_shape(endpoint).map("", |label, _| {
        let mut fields =
            registers.iter().flat_map(|register| register.fields.iter().map(move |field| (register, field)));
        let (register, field) = fields.find(|(_, field)| field.name == label.name).expect("each control is a field");
        values[register.name.as_str()].slice(field.low_bit..field.low_bit + field.width)
    });
    let bus = AxiLiteOutputs {
        awready: writing.request_ready,
        wready: writing.request_ready,
        bresp: Bus::zeros(2),
        bvalid: writing.response_valid,
        arready: reading.request_ready,
        rdata,
        rresp: Bus::zeros(2),
        rvalid: reading.response_valid,
    };
    m.finish("The endpoint's registers, behind AXI4-Lite.", &inputs, RegisterOutputs { bus, controls, irq })
}

/// The module while its registers are added.
struct RegisterLogic<'a> {
    m: Builder,
    inputs: &'a RegisterInputs,
    write: Write,
    is_writing: Wire,
    /// The map has the snapshot before the counters, so this is known by then.
    takes_snapshot: Wire,
}

impl RegisterLogic<'_> {
    /// Builds one register, and gives what it reads as.
    fn value_of(&mut self, register: &Register) -> Bus {
        let Register { name, doc, address, access, .. } = register;
        let width = register.width();
        self.m.section(format!("{address:#04x} {}. {doc}", name.to_uppercase()));
        match *access {
            Access::Constant(value) => Bus::constant(value as usize, width),
            Access::Status => self.inputs.status.packed(),
            Access::ReadWrite => {
                let bytes = self.written_bytes(register).into_iter().enumerate();
                let store = |(index, (byte, is_written)): (usize, (Bus, Expr))| {
                    self.m.sample(&format!("{name}_byte_{index}"), &byte, is_written)
                };
                Bus::join(&bytes.map(store).collect::<Vec<_>>())
            }
            Access::WriteOneToClear => {
                let bytes = self.written_bytes(register).into_iter();
                let ones =
                    |(byte, is_written): (Bus, Expr)| self.m.wire(&format!("{name}_cleared"), byte.only_if(is_written));
                let clear = Bus::join(&bytes.map(ones).collect::<Vec<_>>());
                self.m
                    .instance(name, &sticky_flags(width), FlagInputs { set: self.inputs.events.packed(), clear })
                    .flags
            }
            Access::Snapshot => {
                let is_written = self.is_written(register);
                // It reaches every counter, so it gets a register. The copy is still there before any read can be.
                self.takes_snapshot = self.m.strobe("takes_snapshot", is_written, 1);
                Bus::zeros(width)
            }
            Access::Counter => {
                let counters = self.inputs.counters.members();
                let (_, count) = counters.iter().find(|(label, _)| label.name == *name).expect("the counter exists");
                self.m.sample(&format!("{name}_snapshot"), count, self.takes_snapshot)
            }
        }
    }

    fn is_written(&mut self, register: &Register) -> Wire {
        self.m.flag(&format!("writes_{}", register.name), self.is_writing & self.write.index.is(register.address / 4))
    }

    /// Each byte of the word that the register has bits for, and whether it is written in this clock.
    fn written_bytes(&mut self, register: &Register) -> Vec<(Bus, Expr)> {
        let is_written = self.is_written(register);
        let bytes = self.write.data.resized(register.width()).lanes(8);
        bytes.into_iter().zip(self.write.strobes.iter()).map(|(byte, &strobe)| (byte, is_written & strobe)).collect()
    }
}
