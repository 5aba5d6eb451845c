//! `scomp.h`: the one single test that drivers commonly call beside the batteries.

use crate::filter::{Field, at_most};
use crate::host::{given, is_verbose, or_exit, print};
use crate::unif01::Generator;
use crate::verbose;
use rngauge::empirical::ComplexityJumps;
use rngauge::{Battery, Error, View};
use std::ffi::{c_int, c_long};

/// `scomp_Res`, which C cannot look into.
struct Unread {
    _address: u8,
}

#[unsafe(no_mangle)]
extern "C" fn scomp_CreateRes() -> Box<Unread> {
    Box::new(Unread { _address: 0 })
}

#[unsafe(no_mangle)]
extern "C" fn scomp_DeleteRes(_: Option<Box<Unread>>) {}

#[unsafe(no_mangle)]
extern "C" fn scomp_LinearComp(
    generator: Option<&Generator>,
    _: Option<&Unread>,
    replications: c_long,
    bits: c_long,
    r: c_int,
    s: c_int,
) {
    or_exit("scomp_LinearComp", || {
        if replications != 1 {
            let reason = format!("only 1 is supported, not {replications}");
            return Err(Error::invalid_parameter("N", reason));
        }
        let (generator, Field { r, s }) = (given("gen", generator)?, Field::new(r, s)?);
        let words = bits.max(0) as u64 / u64::from(s);
        let (view, n) = (View::leading(r, s)?.reversed(), words * u64::from(s));
        let battery = Battery::new("LinearComp").with(ComplexityJumps::new(view, n)?);
        // Nothing is read ahead, so that the next call goes on where TestU01's would.
        let report = battery.run(&mut at_most(words, generator.one_by_one()?));
        report.error().cloned().map_or(Ok(()), Err)?;
        if is_verbose() {
            let name = format!("LinearComp(N=1, n={n}, r={r}, s={s})");
            print(&verbose::of_test(&generator.name(), &name, &report.tests()[0]));
        }
        Ok(())
    });
}
