//! Nothing recurses on the input.

mltg::mltg_grammar! {
    grammar deep;
    syntax { -> Value; Value: usize -> "[" depth:Value "]" => { depth + 1 } | text:$STR => { text.len() }; }
}

fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_million_brackets_nest() {
    on_a_small_stack(|| {
        let input = format!("{}\"\"{}", "[".repeat(1_000_000), "]".repeat(1_000_000));
        assert_eq!(deep::parse(&input), Ok(1_000_002));
        let tree = deep::tree(&input);
        assert_eq!(tree.root().walk().count(), 4_000_003);
        assert!(tree.to_string() == input);
    });
}

#[test]
fn a_token_has_a_hundred_megabytes() {
    on_a_small_stack(|| {
        assert_eq!(deep::parse(&format!("\"{}\"", "x".repeat(100_000_000))), Ok(100_000_002))
    });
}
