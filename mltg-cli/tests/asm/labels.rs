//! Programs with enough labels to be looked up in batches, against a model.

use crate::Folder;

const DESCRIPTION: &str = r#"grammar jumps;
lexer { ignore_case; }
fields { store Control[700]: 24 { own[23:12]; next[11:0]; } }
syntax {
    -> Program;
    Program -> Line*;
    Line -> name:$ID ":" n:$NUM to:$ID $NL { label(name); own = n; next = symbol(to); emit(); }
          | "let" name:$ID n:$NUM $NL { define(name, n); };
}"#;

/// Names of every length up to 26, so that each way to hash one is taken.
fn name(word: usize) -> String {
    format!("w{}{word}", "_x".repeat(word % 12))
}

fn program(targets: &[usize]) -> Vec<String> {
    let line = |(word, &to)| format!("{}: {word} {}\n", name(word), name(to).to_uppercase());
    targets.iter().enumerate().map(line).collect()
}

#[test]
fn every_jump_finds_its_label_with_or_without_a_define_and_a_listing() {
    let mut rng = fastrand::Rng::with_seed(1);
    let targets: Vec<usize> = (0..700).map(|_| rng.usize(..700)).collect();
    let word = |(own, next)| format!("{own:03x}{next:03x}\n");
    let wanted: String = targets.iter().enumerate().map(word).collect();
    for (place, options) in [(700, ""), (700, "--listing a.lst"), (333, ""), (0, "")] {
        let mut lines = program(&targets);
        lines.insert(place, "let size 7\n".to_owned());
        let run = Folder::new(DESCRIPTION, &lines.concat()).asm(options);
        assert_eq!((run.status, &run.out), (0, &wanted), "{}", run.err);
    }
}

#[test]
fn mistakes_anywhere_in_a_batch_are_reported_once_with_or_without_a_syntax_error() {
    for last in ["w: 0 w\n", "w 0 w\n"] {
        let mut lines = program(&[0; 200]);
        for line in [31, 32, 64, 198] {
            lines[line] = format!("{}: 0 nowhere\n", name(1));
        }
        lines[199] = last.to_owned();
        let run = Folder::new(DESCRIPTION, &lines.concat()).asm("");
        let counts = ["is defined twice", "unknown label", "expected"];
        let counts = counts.map(|text| run.err.matches(text).count());
        assert_eq!(
            (run.status, counts),
            (1, [4, 4, usize::from(!last.contains(':'))]),
            "{}",
            run.err
        );
    }
}
