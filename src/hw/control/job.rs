//! A job is one check on one core. It lasts a slot of M clocks, one for each row.

use crate::hdl::{Builder, Bus, Expr, Operand, bits_for};

macro_rules! job {
    ($($(#[$doc:meta])* $field:ident,)+) => {
        /// `Job<Bus>` is the fields, and `Job<usize>` their widths. Between modules it is one port.
        #[derive(Clone, Default)]
        pub struct Job<T> {
            $($(#[$doc])* pub $field: T,)+
        }

        impl Job<Bus> {
            pub fn pack(&self, layout: &Job<usize>) -> Bus {
                Bus::join([$(&self.$field.resized(layout.$field)),+])
            }
        }

        impl Job<usize> {
            /// Declares the port, and names its fields.
            pub fn declare(&self, m: &mut Builder, name: &str, doc: &str) -> Job<Bus> {
                let mut rest = m.input(name, 0 $(+ self.$field)+, doc);
                let mut take = |field: &str, width: usize| {
                    let low = rest.resized(width);
                    rest = rest.slice(width..rest.len());
                    m.wire(&format!("{name}_{field}"), low)
                };
                Job { $($field: take(stringify!($field), self.$field),)+ }
            }
        }
    };
}

job! {
    is_valid,
    /// The check's blocks exist. Early in a chain the older checks run on nothing, to keep the timetable.
    is_live,
    /// The older block is block 0.
    is_first,
    /// The window's first check.
    is_newest,
    /// The window's last check.
    is_oldest,
    /// The newer block's number is odd.
    is_odd,
    /// The window is its chain's last.
    ends_chain,
    stage,
    /// Where the older block is in the ring.
    place,
    /// The buffer that holds `new`.
    new_buffer,
    /// The buffer to write the next check's `new` to.
    forward_buffer,
    backward_read_buffer,
    backward_write_buffer,
}

/// The row counter, from which later points of a pipeline take their time.
pub struct Timeline {
    row: Bus,
    rows: usize,
}

impl Timeline {
    pub fn declare(m: &mut Builder, rows: usize) -> Self {
        Self { row: m.input("row", bits_for(rows), "counts the clocks of a slot, for ever"), rows }
    }

    /// Whether the row counter was at `row`, `delay` clocks ago.
    pub fn row_is(&self, row: usize, delay: usize) -> Expr {
        self.row.is((row + delay) % self.rows)
    }

    /// The row counter of `delay` clocks ago.
    pub fn row(&self, m: &mut Builder, name: &str, delay: usize) -> Bus {
        m.register(name, self.row.minus((delay + self.rows - 1) % self.rows))
    }

    /// A value that holds for a slot, `delay` clocks later. It takes a register for each slot, not
    /// for each clock.
    pub fn at(&self, m: &mut Builder, name: &str, value: &Bus, delay: usize) -> Bus {
        let steps = (1..=delay.div_ceil(self.rows)).map(|slots| delay.min(slots * self.rows));
        steps.fold(value.clone(), |value, clock| {
            m.sample(&format!("{name}_at_{clock}"), value, self.row_is(0, clock - 1))
        })
    }
}
