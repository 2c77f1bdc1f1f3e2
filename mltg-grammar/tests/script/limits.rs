use crate::of_action;

#[test]
fn depth_is_refused_by_name() {
    for action in [
        format!("f = {}1;", "-".repeat(10_000)),
        format!("f = n{};", "[0]".repeat(10_000)),
        format!("f = {}1{};", "(".repeat(70), ")".repeat(70)),
        format!("{}f = 1;", "f = ".repeat(10_000)),
    ] {
        let found = of_action(&action);
        assert!(found.len() == 1 && found[0].contains("the limit on levels of an action, 64"));
    }
}

#[test]
fn length_is_no_depth() {
    let arms: String = (0..3_000).map(|code| format!("{code} => 1, ")).collect();
    for action in [
        format!("f = n{};", " + n".repeat(10_000)),
        format!("{} {{}}", "if n == 1 {} else ".repeat(3_000)),
        format!("f = match n {{ {arms} _ => 0 }};"),
    ] {
        assert_eq!(of_action(&format!("emit(); {action}")), [""; 0]);
    }
}

#[test]
fn scrambled_actions_never_panic() {
    let pieces: Vec<&str> = "f n t o s x let mut = |= == + - ! && .. , ; ; : . 0 1 \"a\" \"{x}\" if else match \
        for in while return break => _ Some None as int call here emit note len unwrap push Small::A"
        .split_whitespace()
        .collect();
    fn text(random: &mut fastrand::Rng, pieces: &[&str], depth: u32) -> String {
        let part = |random: &mut fastrand::Rng| match random.u32(..12) {
            kind @ 0..4 if depth > 0 => {
                let (open, close) = [('(', ')'), ('(', ')'), ('{', '}'), ('[', ']')][kind as usize];
                format!("{open}{}{close} ", text(random, pieces, depth - 1))
            }
            _ => format!("{} ", pieces[random.usize(..pieces.len())]),
        };
        (0..random.u32(..5)).map(|_| part(random)).collect()
    }
    let mut random = fastrand::Rng::with_seed(1);
    let refused = (0..600).filter(|_| !of_action(&text(&mut random, &pieces, 3)).is_empty());
    assert!(refused.count() > 200);
}
