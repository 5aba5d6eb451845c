//! Containers: files that hold their numbers behind a header, or compressed.

mod contents;
#[cfg(feature = "cli")]
mod gzip;
#[cfg(feature = "cli")]
mod hint;
mod kind;
#[cfg(feature = "cli")]
mod literal;
#[cfg(feature = "cli")]
mod npy;
#[cfg(feature = "cli")]
mod sheet;
#[cfg(feature = "cli")]
mod xlsx;
#[cfg(feature = "cli")]
mod xml;
#[cfg(feature = "cli")]
mod zip;

pub(super) use contents::Contents;
pub(super) use kind::Container;

use super::account::Account;
use super::options::FileOptions;
use super::stream::Stream;
use crate::Error;

/// The most containers and dumps within one another. A gzip file can hold itself.
const DEEPEST: usize = 4;

/// Opens a container, and changes the options to those that hold for its contents.
#[cfg_attr(not(feature = "cli"), expect(unused_variables))]
pub(super) fn open<'a>(
    container: Container,
    options: &mut FileOptions,
    input: Stream<'a>,
    account: &mut Account,
) -> Result<Contents<'a>, Error> {
    if account.depth() >= DEEPEST {
        let reason =
            format!("containers may be nested {DEEPEST} deep at most: unpack this one first");
        return Err(Error::invalid_input(reason));
    }
    match container {
        #[cfg(feature = "cli")]
        Container::Gzip => Ok(Contents::File(gzip::open(input, account))),
        #[cfg(feature = "cli")]
        Container::Npy => npy::open(options, input, account),
        #[cfg(feature = "cli")]
        Container::Zip => xlsx::open(options, input, account).map(Contents::Table),
        _ => Err(container.refusal()),
    }
}
