//! Where a new crate finds MLTG. A version alone would serve only those who have it from a registry.

use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

use mltg_micro::front::console::{Failure, Outcome};

use super::Arguments;

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Debug, PartialEq, Eq)]
pub enum Origin {
    Folder(PathBuf),
    Git { url: String, commit: Option<String> },
    Registry,
}

impl Origin {
    pub fn choose(arguments: &Arguments) -> Outcome<Self> {
        if let Some(url) = &arguments.git {
            return Ok(Self::Git { url: url.clone(), commit: None });
        }
        if let Some(folder) = &arguments.path {
            return Self::folder(folder).ok_or_else(|| {
                Failure::usage(format!("`{}` does not hold the `mltg` package", folder.display()))
                    .with_help("give the top folder of MLTG's sources".to_owned())
            });
        }
        Self::of_this_command().ok_or_else(|| {
            Failure::usage("the sources from which this command was built are gone")
                .with_help("say where MLTG is, with `--path DIR` or `--git URL`".to_owned())
        })
    }

    fn of_this_command() -> Option<Self> {
        let built_in = Path::new(env!("CARGO_MANIFEST_DIR"));
        // Cargo unpacks a package into a folder with its version.
        let is_packaged = built_in.ends_with(format!("mltg-cli-{VERSION}"));
        // `cargo install` keeps this record beside `bin`.
        let record = env::current_exe().ok().and_then(|command| {
            fs::read_to_string(command.parent()?.with_file_name(".crates.toml")).ok()
        });
        (record.as_deref().and_then(Self::git_in_record))
            .or(is_packaged.then_some(Self::Registry))
            .or_else(|| Self::folder(built_in.parent()?))
    }

    fn git_in_record(record: &str) -> Option<Self> {
        let start = format!("\"mltg-cli {VERSION} (git+");
        let source =
            record.lines().find_map(|line| line.strip_prefix(&start))?.split_once(")\"")?.0;
        let (address, commit) = source.rsplit_once('#')?;
        // A branch or a tag follows `?`, and the commit stands for it.
        let url = address.split('?').next()?.to_owned();
        Some(Self::Git { url, commit: Some(commit.to_owned()) })
    }

    fn folder(folder: &Path) -> Option<Self> {
        let manifest = fs::read_to_string(folder.join("Cargo.toml")).ok()?;
        let name = manifest.lines().find(|line| line.starts_with("name"))?;
        (name == "name = \"mltg\"").then_some(Self::Folder(fs::canonicalize(folder).ok()?))
    }

    /// What follows `mltg =` in `Cargo.toml`.
    pub fn dependency(&self) -> String {
        // A string of JSON is a string of TOML.
        let quoted = |text: &str| serde_json::Value::from(text).to_string();
        match self {
            Self::Folder(folder) => format!("{{ path = {} }}", quoted(&folder.to_string_lossy())),
            Self::Git { url, commit: None } => format!("{{ git = {} }}", quoted(url)),
            Self::Git { url, commit: Some(commit) } => {
                format!("{{ git = {}, rev = {} }}", quoted(url), quoted(commit))
            }
            Self::Registry => quoted(VERSION),
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Folder(folder) => write!(f, "the folder {}", folder.display()),
            Self::Git { url, .. } => write!(f, "the repository {url}"),
            Self::Registry => write!(
                f,
                "the registry, as version {VERSION}. If yours does not have it, use `--path` or `--git`"
            ),
        }
    }
}

#[test]
fn reads_the_record_of_cargo_install() {
    let record = |source: &str| {
        let other = "\"other 1.0.0 (git+file:///other#def)\" = [\"other\"]";
        let text = format!("[v1]\n{other}\n\"mltg-cli {VERSION} ({source})\" = [\"mltg\"]\n");
        Origin::git_in_record(&text).map(|origin| origin.dependency())
    };
    let expected = r#"{ git = "file:///a/mltg", rev = "abc" }"#;
    assert_eq!(record("git+file:///a/mltg?branch=main#abc").as_deref(), Some(expected));
    assert_eq!(record("path+file:///a/mltg/mltg-cli"), None);
}
