//! `framebench list`.

use std::io::{self, Write};

use super::Error;
use crate::measure::{DEFAULT_FRAMES, Topology};
use crate::results::{ContenderInfo, Property};
use crate::suite::Suite;

const CRATE: Property<String> = Property::new("crate");
const TYPE: Property<String> = Property::new("type");

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Print every property as JSON. Bytes per frame and bias are those of the default pool size
    #[arg(long)]
    json: bool,
}

pub(super) fn run(suite: &Suite, arguments: Arguments) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    if arguments.json {
        let mut contenders = suite.weighed(DEFAULT_FRAMES, &Topology::detect());
        for info in &mut contenders {
            info.set(CRATE, info.crate_name().map(String::from));
            info.set(TYPE, info.rust_type());
        }
        return Ok(writeln!(out, "{}", serde_json::to_string_pretty(&contenders)?)?);
    }
    let cells = |info: &ContenderInfo| {
        let (crate_name, rust_type) = (info.crate_name().unwrap_or("-"), info.rust_type());
        [
            info.group.to_string(),
            info.id.clone(),
            crate_name.into(),
            rust_type.unwrap_or("-".into()),
        ]
    };
    let rows = Vec::from_iter(suite.contenders().map(|it| (cells(&it.info), &it.info.description)));
    let widths = [0, 1, 2, 3].map(|at| rows.iter().map(|row| row.0[at].len()).max().unwrap_or(0));
    for (cells, description) in rows {
        let cells = cells.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
        let line = cells.collect::<String>() + description;
        writeln!(out, "{}", line.replace(char::is_control, " "))?;
    }
    Ok(())
}
