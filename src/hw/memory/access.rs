//! The control side of a memory port, and its timing within a job.

use crate::{
    hdl::{Builder, Bus, Unit, Wire, bits_for, comment, machine, ports, states, with_width},
    hw::control::Timeline,
};
use rust_hdl::prelude::*;

ports! {
    /// One row of one of a memory's block-sized buffers.
    pub struct Access {
        /// There is an access in this clock.
        enable: Wire,
        /// The buffer, which holds one block.
        buffer: Bus,
        /// The row in that block.
        row: Bus,
        /// The block's number is odd.
        is_odd: Option<Wire>,
    }

    /// What a job asks of a memory port: every row of one buffer.
    pub struct Request {
        /// The job wants the access.
        is_wanted: Wire,
        /// The buffer.
        buffer: Bus,
        /// Its block's number is odd.
        is_odd: Option<Wire>,
    }
}

impl Access {
    pub fn shape(buffers: usize, rows: usize, has_parity: bool) -> Self {
        let (buffer, row) = (Bus::zeros(bits_for(buffers)), Bus::zeros(bits_for(rows)));
        Self { enable: Wire::Zero, buffer, row, is_odd: has_parity.then_some(Wire::Zero) }
    }

    /// The word of a RAM that holds the buffers one after another.
    pub fn address(&self) -> Bus {
        self.row.with(&self.buffer)
    }

    /// The same access, `clocks` later.
    pub fn delayed(&self, m: &mut Builder, name: &str, clocks: usize) -> Self {
        Self {
            enable: m.strobe(&format!("{name}_enable"), self.enable, clocks),
            buffer: m.delay(&format!("{name}_buffer"), &self.buffer, clocks),
            row: m.delay(&format!("{name}_row"), &self.row, clocks),
            is_odd: m.delay(&format!("{name}_is_odd"), &self.is_odd, clocks),
        }
    }
}

impl Request {
    /// Carries out the request, with row 0 coming `delay` clocks into the job.
    pub fn after(self, m: &mut Builder, name: &str, timeline: &Timeline, delay: usize) -> Access {
        let Some(load_clock) = delay.checked_sub(1) else {
            return Access {
                enable: self.is_wanted,
                buffer: self.buffer,
                row: timeline.row.clone(),
                is_odd: self.is_odd,
            };
        };
        let (rows, start_row) = (timeline.rows(), load_clock % timeline.rows());
        let Self { is_wanted, buffer, is_odd } = timeline.at(m, name, &self, load_clock - start_row);
        let inputs = MemoryAccessInputs { job_row: timeline.row.clone(), is_wanted };
        let AccessTiming { takes_job, enable, row } = m.instance(name, &memory_access(rows, start_row), inputs);
        Access {
            enable,
            buffer: m.sample(&format!("{name}_buffer"), &buffer, takes_job),
            row,
            is_odd: m.sample(&format!("{name}_is_odd"), &is_odd, takes_job),
        }
    }
}

states! {
    PortState {
        /// This slot's job does not use the port.
        Idle,
        /// The rows of a block pass, one a clock.
        Accessing,
    }
}

machine! {
    /// Times one port of a memory: a job's rows pass it START_ROW + 1 clocks after the job has them.
    MemoryAccess<ROW_BITS> {
        inputs MemoryAccessInputs {
            /// The row that the job is at.
            job_row: Bits<ROW_BITS>,
            /// The job wants the access. It holds for the job's slot.
            is_wanted: Bit,
        }
        outputs AccessTiming {
            /// The port goes over to the job at the end of this clock.
            takes_job: Bit,
            /// There is an access in this clock.
            enable: Bit,
            /// Its row. This counts on while the port is idle.
            row: Bits<ROW_BITS>,
        }
        constants Start {
            /// The row that the job is at when the port takes it.
            start_row: Bits<ROW_BITS>,
        }
        registers {
            /// What the port does in this slot.
            state: PortState,
            /// Follows the job's row.
            row_reg: Bits<ROW_BITS>,
        }
        locals {}
    }
}

impl<const ROW_BITS: usize> Logic for MemoryAccess<ROW_BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, state, row_reg);

        comment!("Take each job as the last row of the one before passes.");
        self.takes_job.next = self.job_row.val() == self.start_row.val();
        self.enable.next = self.state.q.val() == PortState::Accessing;
        if self.takes_job.val() {
            if self.is_wanted.val() {
                self.state.d.next = PortState::Accessing;
            } else {
                self.state.d.next = PortState::Idle;
            }
        }

        comment!("The difference wraps with the block.");
        self.row.next = self.row_reg.q.val();
        self.row_reg.d.next = self.job_row.val() - self.start_row.val();

        if self.rst.val() {
            self.state.d.next = PortState::Idle;
        }
    }
}

/// `rows` is a power of two.
pub fn memory_access(rows: usize, start_row: usize) -> Unit<MemoryAccessInputs, AccessTiming> {
    with_width!(bits_for(rows), row BITS => MemoryAccess::<BITS>::unit("memory_access", Start { start_row }))
}
