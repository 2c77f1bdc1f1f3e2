//! `mltg asm` and `mltg explain`, as a user runs them.

mod bitslice;
mod breadboard;
mod disasm;
mod doubts;
mod labels;
mod mistakes;
mod options;
mod packing;
mod preprocessed;
mod stores;
mod tutorial;
mod views;

use std::path::PathBuf;

use tempfile::TempDir;

const TOY: &str = include_str!("toy.mltg");
const TOY_SOURCE: &str = include_str!("toy.mc");

/// A folder with the description `g.mltg` and the source `a.mc`.
struct Folder(TempDir);

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new(description: &str, source: &str) -> Self {
        Self(tempfile::tempdir().unwrap()).with("g.mltg", description).with("a.mc", source)
    }

    fn toy() -> Self {
        Self::new(TOY, TOY_SOURCE)
    }

    /// A copy of a folder of `examples`.
    fn example(name: &str) -> Self {
        let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name);
        let entries = std::fs::read_dir(path).unwrap().map(Result::unwrap);
        entries.fold(Self(tempfile::tempdir().unwrap()), |folder, entry| {
            folder.with(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap())
        })
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_mltg"));
        command
            .current_dir(self.0.path())
            .args(line.split_whitespace())
            .env_remove("CLICOLOR_FORCE");
        command
    }

    fn run(&self, line: &str) -> Run {
        Run::of(self.command(line).output().unwrap())
    }

    fn asm(&self, options: &str) -> Run {
        self.run(&format!("asm g.mltg a.mc {options}"))
    }

    /// The words, with blanks between them.
    #[track_caller]
    fn words(&self, options: &str) -> String {
        self.asm(options).text().split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// `line: message` for each error of a run that fails.
    #[track_caller]
    fn errors(&self) -> Vec<String> {
        let run = self.asm("--json");
        assert_eq!(run.status, 1, "{}{}", run.out, run.err);
        let object: serde_json::Value = serde_json::from_str(&run.out).expect(&run.err);
        let errors = object["errors"].as_array().unwrap().iter();
        errors.map(|it| format!("{}: {}", it["line"], it["message"].as_str().unwrap())).collect()
    }
}

impl Run {
    fn of(output: std::process::Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
        Self { status: output.status.code().unwrap(), out, err }
    }

    /// What a run without a message printed.
    #[track_caller]
    fn text(self) -> String {
        assert_eq!((self.status, &*self.err), (0, ""));
        self.out
    }
}

/// A small language with every placement statement, on a store that `attribute` places.
fn machine(attribute: &str) -> String {
    format!(
        r#"grammar machine;
        lexer {{ preprocess; }}
        fields {{
            {attribute} store Control[8]: 16 {{
                next[15:12] = following();
                #[required] op[11:8];
                data[7:0];
                low[3:0];
            }}
        }}
        syntax {{
            -> Program;
            Program -> Line*;
            Line -> $NL
                  | (name:$ID ":" {{ label(name); }})? Order ++ "," $NL {{ emit(); }}
                  | ".fill" Order ++ "," $NL {{ fill(); }}
                  | ".open" Order $NL
                  | ".label" name:$ID $NL {{ label(name); }}
                  | ".define" name:$ID v:Value $NL {{ define(name, v); }}
                  | ".check" v:Value $NL {{ assert(v < 3, "{{v}} is too far"); }}
                  | ".org" v:Value $NL {{ origin(v); }}
                  | ".pin" name:$ID n:$NUM $NL {{ pin(name, n); }}
                  | ".align" name:$ID n:$NUM $NL {{ align(name, n); }}
                  | ".offset" a:$ID b:$ID n:$NUM $NL {{ offset(a, b, n); }}
                  | ".page" a:$ID b:$ID n:$NUM $NL {{ same_page(a, b, n); }};
            Order -> "op" v:Value {{ op = v; }} | "data" v:Value {{ data = v; }}
                   | "low" v:Value {{ low = v; }} | "add" v:Value {{ data |= v; }}
                   | "goto" v:Value {{ next = v; }};
            Value: int -> Atom | a:Value "+" b:Atom {{ a + b }} | a:Value "/" b:Atom {{ a / b }};
            Atom: int -> $NUM | name:$ID {{ symbol(name) }} | "*" {{ here() }};
        }}"#
    )
}

const DECODED: &str = r##"grammar board;
    fields {
        store Control: 4 {
            address { #[active_low] carry[2]; step[1:0]; }
            #[keywords] Signal { MI[3]; RO[2]; #[active_low] CE[1]; J[0]; }
        }
    }
    syntax {
        -> Program;
        Program -> ((s:$NUM { step = s; } | "*") ("c" c:$NUM { carry = c; })? ":" Signal* $NL { emit(); })*;
    }"##;
