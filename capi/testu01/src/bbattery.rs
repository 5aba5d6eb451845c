//! `bbattery.h`: batteries on generators and on files.

use crate::filter::Field;
use crate::host::{Text, or_exit};
use crate::job::{BinaryFile, Counts, Job};
use crate::unif01::Generator;
use rngauge::Error;
use std::ffi::c_int;

#[unsafe(no_mangle)]
extern "C" fn bbattery_SmallCrush(generator: Option<&Generator>) {
    or_exit("bbattery_SmallCrush", || Job::small_crush().on_numbers(generator));
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_RepeatSmallCrush(generator: Option<&Generator>, rep: Counts) {
    or_exit("bbattery_RepeatSmallCrush", || {
        Job::small_crush().repeating(rep)?.on_numbers(generator)
    });
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_SmallCrushFile(name: Text) {
    or_exit("bbattery_SmallCrushFile", || Job::small_crush().on_text_file(&name));
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_Crush(generator: Option<&Generator>) {
    or_exit("bbattery_Crush", || Job::crush().on_numbers(generator));
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_RepeatCrush(generator: Option<&Generator>, rep: Counts) {
    or_exit("bbattery_RepeatCrush", || Job::crush().repeating(rep)?.on_numbers(generator));
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_BigCrush(generator: Option<&Generator>) {
    or_exit("bbattery_BigCrush", || Job::big_crush().on_numbers(generator));
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_RepeatBigCrush(generator: Option<&Generator>, rep: Counts) {
    or_exit("bbattery_RepeatBigCrush", || Job::big_crush().repeating(rep)?.on_numbers(generator));
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_Rabbit(generator: Option<&Generator>, nb: f64) {
    or_exit("bbattery_Rabbit", || Job::rabbit(nb)?.on_words(generator));
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_RepeatRabbit(generator: Option<&Generator>, nb: f64, rep: Counts) {
    or_exit("bbattery_RepeatRabbit", || Job::rabbit(nb)?.repeating(rep)?.on_words(generator));
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_RabbitFile(name: Text, nb: f64) {
    or_exit("bbattery_RabbitFile", || {
        let file = BinaryFile::new(&name)?;
        Job::rabbit(file.bits(nb, 1))?.on_binary_file(&file, None)
    });
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_Alphabit(generator: Option<&Generator>, nb: f64, r: c_int, s: c_int) {
    or_exit("bbattery_Alphabit", || Job::alphabit(nb)?.on_field(generator, Field::new(r, s)?));
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_RepeatAlphabit(
    generator: Option<&Generator>,
    nb: f64,
    r: c_int,
    s: c_int,
    rep: Counts,
) {
    or_exit("bbattery_RepeatAlphabit", || {
        Job::alphabit(nb)?.repeating(rep)?.on_field(generator, Field::new(r, s)?)
    });
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_AlphabitFile(name: Text, nb: f64) {
    or_exit("bbattery_AlphabitFile", || {
        let file = BinaryFile::new(&name)?;
        Job::alphabit(file.bits(nb, 1))?.on_binary_file(&file, None)
    });
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_BlockAlphabit(generator: Option<&Generator>, nb: f64, r: c_int, s: c_int) {
    or_exit("bbattery_BlockAlphabit", || {
        let (job, field) = (Job::alphabit(nb)?, Field::new(r, s)?);
        field.block_widths().try_for_each(|width| job.on_blocks(generator, field, width))
    });
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_RepeatBlockAlphabit(
    generator: Option<&Generator>,
    nb: f64,
    r: c_int,
    s: c_int,
    rep: Counts,
    w: c_int,
) {
    or_exit("bbattery_RepeatBlockAlphabit", || {
        let field = Field::new(r, s)?;
        let width =
            field.block_widths().find(|width| width.cast_signed() == w).ok_or_else(|| {
                Error::invalid_parameter(
                    "w",
                    format!("must be a power of two up to s = {s}, not {w}"),
                )
            })?;
        Job::alphabit(nb)?.repeating(rep)?.on_blocks(generator, field, width)
    });
}

#[unsafe(no_mangle)]
extern "C" fn bbattery_BlockAlphabitFile(name: Text, nb: f64) {
    or_exit("bbattery_BlockAlphabitFile", || {
        let file = BinaryFile::new(&name)?;
        Field::WORD.block_widths().try_for_each(|width| {
            Job::alphabit(file.bits(nb, 32 / width))?.on_binary_file(&file, Some(width))
        })
    });
}
