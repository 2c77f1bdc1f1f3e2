//! `mltg new`.

mod origin;

use std::fs;
use std::path::{Path, PathBuf};

use mltg_grammar::description::Resolved;
use mltg_grammar::report::Report;
use mltg_micro::front::console::{self, Failure, Outcome};

use origin::Origin;

/// Start a small machine with a microprogram, or a Rust crate with a parser
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mltg new machine
  mltg new settings --rust")]
pub struct Arguments {
    /// The folder to write. Its last part names the description, and no file in it is replaced
    name: PathBuf,

    /// Write a Rust crate with a parser and tests, in place of a machine
    #[arg(long)]
    rust: bool,

    /// The crate takes MLTG from this folder [default: from where this command came]
    #[arg(long, value_name = "DIR", requires = "rust")]
    path: Option<PathBuf>,

    /// The crate takes MLTG from this git repository
    #[arg(long, value_name = "URL", requires = "rust", conflicts_with = "path")]
    git: Option<String>,
}

/// Names that cargo refuses for a program, or that would hide a crate which it needs.
const TAKEN_BY_CARGO: [&str; 10] = [
    "alloc",
    "build",
    "core",
    "deps",
    "examples",
    "incremental",
    "mltg",
    "proc_macro",
    "std",
    "test",
];

struct Starter {
    files: Vec<(String, String)>,
    /// What was written, in a sentence or two.
    summary: String,
    commands: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let folder = &arguments.name;
    // `.` and `..` have a name only when they are resolved.
    let whole = fs::canonicalize(folder).or_else(|_| std::path::absolute(folder));
    let whole = whole.unwrap_or_default();
    let name = whole.file_name().unwrap_or_default().to_string_lossy();
    check_name(&name, arguments.rust)?;
    let starter = match arguments.rust {
        true => parser(&name, &Origin::choose(arguments)?, is_in_workspace(&whole)),
        false => machine(&name),
    };
    write(folder, starter.files)?;
    let enter = (folder != Path::new(".")).then(|| format!("cd {}", for_shell(folder)));
    let commands = enter.into_iter().chain(starter.commands).map(|it| format!("  {it}\n"));
    console::print(format!("{}\n\nNext:\n{}", starter.summary, commands.collect::<String>()))
}

fn machine(name: &str) -> Starter {
    let description =
        include_str!("machine.mltg").replacen("machine;", &format!("{};", identifier(name)), 1);
    Starter {
        files: vec![
            (format!("{name}.mltg"), description),
            ("program.mc".to_owned(), include_str!("program.mc").to_owned()),
        ],
        summary: format!("Wrote a machine, {name}.mltg, and a microprogram for it, program.mc."),
        commands: vec![
            format!("mltg check {name}.mltg"),
            format!("mltg asm {name}.mltg program.mc --listing -"),
            format!("mltg explain {name}.mltg program.mc --at again"),
            format!("mltg asm {name}.mltg program.mc -o rom.hex"),
        ],
    }
}

fn parser(name: &str, origin: &Origin, is_in_workspace: bool) -> Starter {
    let mut manifest = format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [dependencies]\nmltg = {}\n",
        origin.dependency()
    );
    if is_in_workspace {
        manifest += "\n# Without this, cargo looks for the crate among the members of the workspace around it.\n";
        manifest += "[workspace]\n";
    }
    let files = [
        ("Cargo.toml", manifest.as_str()),
        (".gitignore", "/target\n"),
        ("src/settings.mltg", include_str!("settings.mltg")),
        ("src/main.rs", include_str!("main.rs.txt")),
        ("example.conf", include_str!("example.conf")),
    ];
    Starter {
        files: files.map(|(name, text)| (name.to_owned(), text.to_owned())).into(),
        summary: format!(
            "Wrote the crate `{name}`. Its grammar is src/settings.mltg.\nIt takes MLTG from {origin}."
        ),
        commands: ["cargo test", "cargo run -- example.conf", "mltg check src/settings.mltg"]
            .map(str::to_owned)
            .into(),
    }
}

fn identifier(name: &str) -> String {
    let plain = name.replace('-', "_");
    let is_taken = |name: &str| {
        let text = format!("grammar {name}; syntax {{ -> A; A -> \"a\"; }}");
        Resolved::read(&text, &mut Report::default()).is_none()
    };
    // A machine may well be called `6502`.
    if is_taken(&plain) { format!("machine_{plain}") } else { plain }
}

fn check_name(name: &str, is_crate: bool) -> Outcome {
    let is_plain = name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    let help = if !is_plain {
        "use letters, digits, `-` and `_`, and start with a letter"
    } else if is_crate && name.starts_with(|c: char| c.is_ascii_digit()) {
        "the name of a crate starts with a letter"
    } else if is_crate && TAKEN_BY_CARGO.contains(&&*name.replace('-', "_")) {
        "cargo or a crate that it needs has this name: choose another"
    } else {
        return Ok(());
    };
    let what = if is_crate { "crate" } else { "machine" };
    Err(Failure::usage(format!("`{name}` cannot name a {what}")).with_help(help.to_owned()))
}

fn is_in_workspace(folder: &Path) -> bool {
    let manifests = folder.ancestors().skip(1).map(|it| fs::read_to_string(it.join("Cargo.toml")));
    manifests.flatten().any(|text| text.lines().any(|line| line.trim().starts_with("[workspace")))
}

fn write(folder: &Path, files: Vec<(String, String)>) -> Outcome {
    let mut all = Vec::new();
    for (name, text) in files {
        let path = folder.join(&name);
        match path.symlink_metadata() {
            Err(_) => all.push((path, text.into_bytes())),
            Ok(_) if name == ".gitignore" => {}
            Ok(_) => {
                let help = "nothing was written: choose another name".to_owned();
                return Err(Failure::usage(format!("`{}` exists", path.display())).with_help(help));
            }
        }
    }
    for parent in all.iter().filter_map(|(path, _)| path.parent()) {
        fs::create_dir_all(parent)
            .map_err(|cause| console::io_failure("create", parent, &cause))?;
    }
    console::write_files(all)
}

fn for_shell(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "-_./".contains(c));
    if is_plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
