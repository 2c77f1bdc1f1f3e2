//! `mltg man`: one page for all the commands, from the same words as `--help`.

use clap::{Arg, Command};
use mltg_micro::front::console::{self, Outcome};

/// Print the manual page, in roff
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mltg man | man -l -
  mltg man > ~/.local/share/man/man1/mltg.1")]
pub struct Arguments {}

const END: &str = r".SH ENVIRONMENT
.TP
.B NO_COLOR
If it is set and not empty, messages have no colours.
.SH SEE ALSO
The manual is the \fIdocs\fR folder of the \fBmltg\fR package.
";

pub fn run(mltg: Command) -> Outcome {
    let mut mltg = mltg.disable_help_subcommand(true);
    mltg.build();
    let version = env!("CARGO_PKG_VERSION");
    let mut page = format!(".TH MLTG 1 \"\" \"mltg {version}\"\n.nh\n.ad l\n.SH NAME\nmltg \\- ");
    page += &line(mltg.get_about().unwrap_or_default());
    page += ".SH SYNOPSIS\n\\fBmltg\\fR \\fICOMMAND\\fR [\\fIARGUMENT\\fR]...\n.SH DESCRIPTION\n";
    page += &closing(&mltg);
    page += ".SH COMMANDS\n";
    for command in mltg.get_subcommands_mut().filter(|command| !command.is_hide_set()) {
        page += &section(command);
    }
    console::print(page + END)
}

fn section(command: &mut Command) -> String {
    let usage = command.render_usage().to_string();
    let mut text = format!(".SS mltg {}\n", command.get_name());
    text += &line(command.get_long_about().or(command.get_about()).unwrap_or_default());
    text += &format!(".PP\n.B\n{}", line(usage.trim_start_matches("Usage: ")));
    let shown = command.get_arguments().filter(|it| !it.is_hide_set() && it.get_id() != "help");
    text.extend(shown.map(entry));
    text + &closing(command)
}

fn entry(argument: &Arg) -> String {
    let short = argument.get_short().filter(|_| argument.get_long().is_some());
    let short = short.map(|short| format!("-{short}, ")).unwrap_or_default();
    let mut help = argument.get_long_help().or(argument.get_help()).unwrap_or_default().to_string();
    if argument.get_action().takes_values() {
        let values = argument.get_possible_values();
        let values: Vec<_> = values.iter().map(|value| value.get_name()).collect();
        if !values.is_empty() {
            help += &format!(": {}", values.join(", "));
        }
        for default in argument.get_default_values() {
            help += &format!(" [default: {}]", default.display());
        }
    }
    format!(".TP\n.B\n{}{}", line(format!("{short}{argument}")), line(help))
}

/// The text after the options. A paragraph with indented lines, as examples have, keeps its shape.
fn closing(command: &Command) -> String {
    let text = command.get_after_help().unwrap_or_default().to_string();
    let paragraph = |text: &str| match text.contains("\n ") {
        true => format!(".PP\n.nf\n{}.fi\n", text.lines().map(line).collect::<String>()),
        false => format!(".PP\n{}", line(text)),
    };
    text.split("\n\n").map(paragraph).collect()
}

/// `text` as one line, in which roff obeys nothing and from which a command can be copied.
fn line(text: impl ToString) -> String {
    let mut line = r"\&".to_owned();
    for character in text.to_string().chars() {
        match character {
            '\\' => line += r"\e",
            '-' => line += r"\-",
            '\'' => line += r"\(aq",
            '`' => line += r"\(ga",
            '~' => line += r"\(ti",
            '^' => line += r"\(ha",
            '\n' => line.push(' '),
            _ if character.is_ascii() => line.push(character),
            _ => line += &format!(r"\[u{:04X}]", u32::from(character)),
        }
    }
    line + "\n"
}
