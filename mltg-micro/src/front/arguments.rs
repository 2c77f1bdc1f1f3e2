//! The options. Their doc comments are the text of `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use mltg_runtime::output::{KEYS, Output, OutputError, Setting};

// What every command that assembles takes. A doc comment would become their `--help`.
#[derive(Args, Clone, Debug, Default)]
pub struct SourceArguments {
    /// The source files, read as one text; `-` is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Define a macro: NAME, NAME=text or F(x)=text
    #[arg(short = 'D', long, value_name = "MACRO")]
    pub define: Vec<String>,

    /// Look in this folder for the files of #include
    #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
    pub include: Vec<PathBuf>,

    /// Warn about each label that nothing uses
    #[arg(long, alias = "warn-unused-labels", alias = "unused-labels")]
    pub warn_unused: bool,

    /// Report only the first N errors
    #[arg(long, value_name = "N")]
    pub max_errors: Option<NonZeroUsize>,

    /// Print each token, reduction, field and word on standard error
    #[arg(long)]
    pub trace: bool,
}

#[derive(Args, Clone, Debug, Default)]
pub struct AsmArguments {
    #[command(flatten)]
    pub source: SourceArguments,

    /// Write the image here. It may be repeated, and as NAME=OUT picks a store or a named output
    #[arg(short, long, value_name = "OUT")]
    pub output: Vec<PathBuf>,

    /// An output of the description, or bin, hex, hex_word, srec, memh, memb, coe, mif, logisim,
    /// vhdl, verilog, c or rust. Without it, the extension of OUT decides
    #[arg(short, long, value_name = "FORMAT")]
    pub format: Option<String>,

    /// The store to write, if not the first
    #[arg(long, value_name = "STORE")]
    pub store: Option<String>,

    /// Print messages, labels and files as one JSON object, with the words unless there is an OUT
    #[arg(long)]
    pub json: bool,

    /// Write field positions, facility codes and labels as constants: .vh, .vhd, .h or .rs, or
    /// LANGUAGE=FILE with verilog, vhdl, c or rust
    #[arg(long, value_name = "FILE", help_heading = VIEWS)]
    pub export: Vec<PathBuf>,

    /// Write each word with its address, its fields and its source line
    #[arg(long, alias = "list", value_name = "FILE", help_heading = VIEWS)]
    pub listing: Option<PathBuf>,

    /// Write where each label and facility is used
    #[arg(long, alias = "cross-reference", value_name = "FILE", help_heading = VIEWS)]
    pub xref: Option<PathBuf>,

    /// Write a map of the addresses that are in use
    #[arg(long, value_name = "FILE", help_heading = VIEWS)]
    pub map: Option<PathBuf>,

    /// Write a picture of the word's layout: SVG for .svg, and else text
    #[arg(long, value_name = "FILE", help_heading = VIEWS)]
    pub layout: Option<PathBuf>,

    /// Print who set each field of the word at a label or an address
    #[arg(long, value_name = "AT", help_heading = VIEWS)]
    pub explain: Vec<String>,

    #[command(flatten)]
    pub keys: Keys,
}

const VIEWS: &str = "Beside the image (`-` is standard output)";

#[derive(Args, Clone, Debug, Default)]
pub struct ExplainArguments {
    #[command(flatten)]
    pub source: SourceArguments,

    /// The word: LABEL, LABEL+N, an address, or FIELD=N,FIELD=N in a decoded store
    #[arg(long, value_name = "AT", required = true)]
    pub at: Vec<String>,

    /// The store of an address, if not the first
    #[arg(long, value_name = "STORE")]
    pub store: Option<String>,
}

/// An option for each key of an output but `format`.
#[derive(Clone, Debug, Default)]
pub struct Keys(pub Vec<(&'static str, String)>);

/// In the order of [`KEYS`], whose names have `_` where an option has `-`.
const OPTIONS: [&str; KEYS.len() - 1] = [
    "invert-data",
    "justify",
    "slice",
    "bit-order",
    "data-lines",
    "invert-address",
    "address-lines",
    "slice-line",
    "chip-size",
    "fill",
    "byte-order",
    "header",
    "name",
];

impl Keys {
    /// Sets the keys that were given, in place of those that `output` has.
    pub fn apply(&self, output: &mut Output) -> Result<(), OutputError> {
        for (key, value) in &self.0 {
            // `3,4` are two lines, so `3` looks like one; but as a mask it is two others.
            if key.starts_with("invert") && value.trim().parse::<u128>().is_ok_and(|it| it > 0) {
                let value = value.trim();
                let message = format!("`--{key} {value}` could mean a mask or the number of a bit");
                let help = format!("write `{value},` for that bit, or a mask with `0x` or `0b`");
                return Err(OutputError::new(key, message).with_help(help));
            }
            output.set(key, &Setting::parse(value))?;
        }
        Ok(())
    }
}

impl Args for Keys {
    fn augment_args(command: Command) -> Command {
        command.args(OPTIONS.iter().zip(&KEYS[1..]).map(|(&option, &(_, help))| {
            Arg::new(option).long(option).value_name("VALUE").help(help).help_heading("Chips")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Keys {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |option| Some((option, matches.get_one::<String>(option)?.clone()));
        Ok(Self(OPTIONS.into_iter().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{KEYS, OPTIONS};

    #[test]
    fn each_key_has_its_option() {
        let keys: Vec<_> = KEYS[1..].iter().map(|(key, _)| key.replace('_', "-")).collect();
        assert_eq!(keys, OPTIONS);
    }
}
