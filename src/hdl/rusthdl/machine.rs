//! Machines: RustHDL blocks with flip-flops of their own.

use super::Field;
use rust_hdl::prelude::{Block, Logic, Probe};

/// What [`machine!`] adds to a RustHDL block.
pub trait Machine: Block + Send {
    /// The inputs, outputs, registers, locals and constants, in that order.
    fn fields(&self) -> Vec<Field>;

    /// Sets the input pins, and leaves it to a simulator to act on them.
    fn drive(&mut self, clk: bool, rst: bool, inputs: &[u32]);

    /// The values of the outputs, the registers and the locals.
    fn observe(&self) -> Vec<u32>;

    /// Gives each register its value at power-up.
    fn power_up(&mut self, value: &mut dyn FnMut() -> u32);
}

// RustHDL's `simulate` and `Simulation` take only a sized block.
impl Logic for Box<dyn Machine> {
    fn update(&mut self) {
        (**self).update();
    }
}

impl Block for Box<dyn Machine> {
    fn connect_all(&mut self) {
        (**self).connect_all();
    }

    fn update_all(&mut self) {
        (**self).update_all();
    }

    fn has_changed(&self) -> bool {
        (**self).has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        (**self).accept(name, probe);
    }
}

/// Declares a RustHDL block with `clk`, `rst` and these fields, and the netlist's types for its ports.
///
/// Inputs, outputs and locals become `Signal`s, constants become `Constant`s, and registers become
/// `DFF`s. `Block::unit(name, constants)` then makes the block a module.
///
/// Its `impl Logic` follows as usual, and has three parts:
///
/// 1. `dff_setup!`, so that a register holds its value unless something is assigned to it;
/// 2. sections, each under a [`comment!`]. A signal is assigned in one section only, and is read
///    only after its last assignment;
/// 3. last, and only if any register needs it, `if self.rst.val() { … }`.
macro_rules! machine {
    (
        $(#[doc = $doc:literal])+
        $name:ident $(<$($generic:ident),+>)? {
            inputs $inputs:ident {
                $($(#[doc = $input_doc:literal])+ $input:ident: $input_type:ident $(<$input_width:tt>)?,)*
            }
            outputs $outputs:ident {
                $($(#[doc = $output_doc:literal])+ $output:ident: $output_type:ident $(<$output_width:tt>)?,)+
            }
            constants $constants:ident { $($(#[doc = $constant_doc:literal])+ $constant:ident: $constant_type:ty,)* }
            registers { $($(#[doc = $register_doc:literal])+ $register:ident: $register_type:ty,)+ }
            locals { $($(#[doc = $local_doc:literal])+ $local:ident: $local_type:ty,)* }
        }
    ) => {
        $(#[doc = $doc])+
        #[derive(LogicBlock)]
        struct $name $(<$(const $generic: usize),+>)? {
            clk: Signal<In, Clock>,
            rst: Signal<In, Bit>,
            $($input: Signal<In, $input_type $(<$input_width>)?>,)*
            $($output: Signal<Out, $output_type $(<$output_width>)?>,)+
            $($register: DFF<$register_type>,)+
            $($local: Signal<Local, $local_type>,)*
            $($constant: Constant<$constant_type>,)*
        }

        $crate::hdl::ports! {
            pub struct $inputs { $($(#[doc = $input_doc])+ $input: $crate::hdl::port_type!($input_type),)* }
            pub struct $outputs { $($(#[doc = $output_doc])+ $output: $crate::hdl::port_type!($output_type),)+ }
        }

        #[derive(Clone, Copy)]
        struct $constants {
            $($(#[doc = $constant_doc])+ $constant: usize,)*
        }

        impl $(<$(const $generic: usize),+>)? $name $(<$($generic),+>)? {
            fn unit(name: &str, $constants { $($constant),* }: $constants) -> $crate::hdl::Unit<$inputs, $outputs> {
                $(assert!($constant >> <$constant_type>::BITS == 0, "{name}: {} is too large", stringify!($constant));)*
                let make = move || -> Box<dyn $crate::hdl::Machine> {
                    Box::new(Self {
                        clk: Signal::default(),
                        rst: Signal::default(),
                        $($input: Signal::default(),)*
                        $($output: Signal::default(),)+
                        $($register: DFF::default(),)+
                        $($local: Signal::default(),)*
                        $($constant: Constant::new($crate::hdl::Word::from_word($constant as u32)),)*
                    })
                };
                $crate::hdl::machine_unit(name, &[$($doc),+], Box::new(make))
            }
        }

        impl $(<$(const $generic: usize),+>)? $crate::hdl::Machine for $name $(<$($generic),+>)? {
            fn fields(&self) -> Vec<$crate::hdl::Field> {
                use $crate::hdl::{Field, Role};
                vec![
                    $(Field::of::<$input_type $(<$input_width>)?>(Role::Input, stringify!($input), &[$($input_doc),+]),)*
                    $(Field::of::<$output_type $(<$output_width>)?>(Role::Output, stringify!($output), &[$($output_doc),+]),)+
                    $(Field::of::<$register_type>(Role::Register, stringify!($register), &[$($register_doc),+]),)+
                    $(Field::of::<$local_type>(Role::Local, stringify!($local), &[$($local_doc),+]),)*
                    $(Field::of::<$constant_type>(
                        Role::Constant($crate::hdl::Word::to_word(self.$constant.val()) as usize),
                        stringify!($constant),
                        &[$($constant_doc),+],
                    ),)*
                ]
            }

            fn drive(&mut self, clk: bool, rst: bool, inputs: &[u32]) {
                let &[$($input),*] = inputs else { unreachable!("a machine gets one word for each input") };
                (self.clk.next, self.rst.next) = (clk.into(), rst);
                $(self.$input.next = $crate::hdl::Word::from_word($input);)*
            }

            fn observe(&self) -> Vec<u32> {
                use $crate::hdl::Word;
                vec![$(self.$output.val().to_word(),)+ $(self.$register.q.val().to_word(),)+ $(self.$local.val().to_word(),)*]
            }

            fn power_up(&mut self, value: &mut dyn FnMut() -> u32) {
                $(self.$register.q.next = $crate::hdl::Word::from_word(value());)+
            }
        }
    };
}
pub(crate) use machine;

/// Opens a section of a machine's `update`. `#[hdl_gen]` keeps the text, and it heads that section in the Verilog.
macro_rules! comment {
    ($text:literal) => {};
}
pub(crate) use comment;

/// Turns a width that is known at run time into a const generic: `with_width!(bits, beat BITS => …)`.
///
/// Each possible width is compiled in. `beat` is for a beat's number in its block, `age` for a count
/// of a window's blocks, and `any` for the counters and addresses that grow with the pipeline.
macro_rules! with_width {
    ($bits:expr, beat $name:ident => $body:expr) => {
        $crate::hdl::with_width!($bits, [1 2 3 4 5 6 7 8 9 10 11 12] $name => $body)
    };
    ($bits:expr, age $name:ident => $body:expr) => {
        $crate::hdl::with_width!($bits, [2 3 4 5 6] $name => $body)
    };
    ($bits:expr, any $name:ident => $body:expr) => {
        $crate::hdl::with_width!($bits, [1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20] $name => $body)
    };
    ($bits:expr, [$($width:literal)+] $name:ident => $body:expr) => {
        match $bits {
            $($width => {
                const $name: usize = $width;
                $body
            })+
            other => unreachable!("the config's limits rule out {other} bits for {}", stringify!($name)),
        }
    };
}
pub(crate) use with_width;
