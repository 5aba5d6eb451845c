//! `rngauge list`: the names that the other subcommands take.

use crate::{Outcome, batteries, generators, output};
use rngauge::NamedLaw;
use serde_json::json;
use std::process::ExitCode;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// List the tests of this battery instead
    #[arg(long, short, value_name = "NAME")]
    battery: Option<String>,
    /// Print the lists as JSON
    #[arg(long)]
    json: bool,
}

/// A heading, and rows of a name and a description.
type Section = (&'static str, Vec<(String, String)>);

pub(crate) fn main(args: &Args) -> Outcome {
    let sections: Vec<Section> = if let Some(name) = &args.battery {
        vec![(
            "tests",
            batteries::named(name)?.tests().map(|test| (test.name(), test.meaning())).collect(),
        )]
    } else {
        let batteries =
            batteries::catalogue().map(|(name, description)| (name.into(), description.into()));
        let generators = generators::ALL.iter().map(|g| (g.name.into(), g.description.into()));
        let laws =
            NamedLaw::catalogue().map(|(name, description)| (name.into(), description.into()));
        vec![
            ("batteries", batteries.collect()),
            ("generators", generators.collect()),
            ("laws", laws.collect()),
        ]
    };
    let mut object = json!({ "format": 1 });
    let mut text = String::new();
    for (heading, rows) in sections {
        text += &format!("{heading}:\n");
        let width = rows.iter().map(|(name, _)| name.len() + 2).fold(16, usize::max);
        for (index, (name, description)) in rows.iter().enumerate() {
            text += &match args.battery {
                Some(_) => format!("{:>5}  {name}\n", index + 1),
                None => format!("  {name:<width$}{description}\n"),
            };
        }
        text.push('\n');
        let rows = rows
            .iter()
            .map(|(name, description)| json!({ "name": name, "description": description }));
        object[heading] = rows.collect();
    }
    if let Some(name @ (batteries::OPEN_ENDED | batteries::SMALL_SAMPLE)) = args.battery.as_deref()
    {
        let note = format!(
            "{name} fits its tests to the input, so their numbers and sizes vary: choose them by \
             family, the part of a name before its parameters"
        );
        text += &format!("note: {note}");
        object["notes"] = json!([note]);
    }
    output::print(&if args.json { format!("{object:#}") } else { text })?;
    Ok(ExitCode::SUCCESS)
}
