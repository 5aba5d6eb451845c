//! Files and pipes of numbers, in the forms in which people save them.
//!
//! The start of the input, its *head*, decides how all of it is read, before anything is judged.
//! The rest is streamed. There are five questions, each with its place:
//!
//! | Question | Module |
//! |---|---|
//! | Is it packed in a container? | [`container`] |
//! | How is it laid out, and which column holds the values? | [`text`] |
//! | What type are they: integers, floats, symbols, words of what size? | [`text`], [`binary`] |
//! | Which values were possible, and how finely were they saved? | [`scale`] |
//! | What does the report say of all this? | [`account`] |
//!
//! Data flows one way: container, layout, cells, scale. A container or a text that holds another
//! input hands it back to [`route`], so no files here import each other in a circle.
//!
//! Three rules hold throughout. What the options state is taken as true. Where two readings are
//! both plausible, the result is an error that names the option for each. And what is assumed from
//! the values, such as their range, stands in the first line of the report.

mod account;
mod binary;
mod container;
mod format;
mod open;
mod options;
mod plain;
mod route;
mod scale;
mod stream;
mod subsets;
#[cfg(test)]
mod tests;
mod text;
mod whole_table;
mod word;

pub use format::FileFormat;
pub use options::FileOptions;
pub use plain::FileValues;
pub use subsets::FileSubsets;
