//! The smallest input of each fault that was found. Those of limits are with the command's tests.

use mltg_codegen::__private::expand_file;
use mltg_runtime::source::SourceFile;

fn expand(text: String) -> Result<String, mltg::Errors> {
    expand_file(SourceFile::from_text("g.mltg", text)).map(|module| module.text)
}

#[test]
fn a_keyword_names_a_grammar_only_if_it_is_raw() {
    let named = |name| expand(format!("grammar {name}; syntax {{ -> A; A -> \"a\"; }}"));
    for name in ["if", "_", "self", "r#crate"] {
        assert!(named(name).unwrap_err()[0].message().contains("reserved in Rust"), "{name}");
    }
    assert!(named("r#if").unwrap().contains("mod r#if {"));
}

#[test]
fn only_the_first_unknown_rules_are_compared_with_all_the_others() {
    let uses: String = (0..80).map(|n| format!("Rulf{n} ")).collect();
    let rules: String = (0..80).map(|n| format!("Rule{n} -> \"a\"; ")).collect();
    let errors = expand(format!("grammar g; syntax {{ -> A; A -> {uses}; {rules} }}")).unwrap_err();
    let unknown: Vec<_> = errors.iter().filter(|it| it.message().starts_with("unknown")).collect();
    assert_eq!(unknown[0].help(), ["did you mean `Rule0`?"]);
    assert!(unknown[79].help().is_empty());
}

#[test]
fn lists_that_differ_only_in_parentheses_give_sentences() {
    for lists in [r#"("a")+ "b" "a"+"#, r#""a"+ "b" ("a")+"#] {
        let text = format!("grammar g; syntax {{ -> A; A -> {lists}; }}");
        let sentence = mltg_tools::sample::Sampler::new(&text).unwrap().sentence(0).unwrap();
        assert_eq!(sentence.text().replace('a', "").trim(), "b");
    }
}
