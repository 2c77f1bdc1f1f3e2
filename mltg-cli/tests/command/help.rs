//! `--help`, the manual page and the completions.

use crate::{Folder, commands};

#[test]
fn each_command_has_an_example_with_options_that_exist() {
    let folder = Folder::empty();
    for name in commands() {
        let help = folder.text(&format!("mltg {name} --help"));
        let (options, examples) = help.split_once("\nExample").unwrap_or_else(|| panic!("{help}"));
        let start = format!("mltg {name}");
        let examples: Vec<_> =
            examples.lines().filter_map(|it| it.trim().strip_prefix(&start)).collect();
        assert!(!examples.is_empty(), "{help}");
        for example in examples {
            let words = example.split(' ').take_while(|word| *word != "|");
            for option in words.filter(|word| word.starts_with('-')) {
                assert!(
                    options.split([' ', ',', '\n', '[']).any(|it| it == option),
                    "{name} {option}"
                );
            }
        }
    }
}

#[test]
fn the_manual_has_each_command() {
    let page = Folder::empty().text("mltg man");
    for name in commands() {
        assert!(page.contains(&format!(".SS mltg {name}\n")), "{name}");
        let row = format!("| `mltg {name}");
        assert!(
            include_str!("../../../docs/command.md").contains(&row),
            "docs/command.md lacks {name}"
        );
    }
}

#[test]
#[ignore = "needs groff"]
fn groff_sets_the_manual_page_without_a_warning() {
    let text = Folder::empty().text("mltg man | groff -man -ww -Tutf8 -rLL=200n -P-cbou");
    for line in ["mltg check calc.mltg --dot | dot -Tsvg > calc.svg", "-o, --output <OUT>"] {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn bash_completes_commands_and_options() {
    let complete = |words: &str| {
        Folder::empty().text(&format!(
            r#"eval "$(mltg completions bash)"
            COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _mltg mltg "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}"
            echo "${{COMPREPLY[@]}}""#
        ))
    };
    assert_eq!(complete("mltg exp"), "explain expand\n");
    assert_eq!(complete("mltg asm --lis"), "--listing\n");
}

#[test]
fn the_other_shells_get_the_options_too() {
    for shell in ["elvish", "fish", "powershell", "zsh"] {
        assert!(Folder::empty().text(&format!("mltg completions {shell}")).contains("chip-size"));
    }
}
