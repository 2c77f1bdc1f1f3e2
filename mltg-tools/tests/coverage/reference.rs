//! Small random grammars, and their combinations found the slow way: by writing all of them out,
//! and by parsing every short string.

use std::collections::BTreeSet;

use fastrand::Rng;

pub const TOKENS: [&str; 4] = ["a", "b", "c", "d"];

#[derive(Clone)]
pub enum Item {
    Token(usize),
    Rule(usize),
    Group(Vec<Vec<Item>>),
    Optional(Box<Item>),
    Repeat { item: Box<Item>, least: usize, most: Option<usize>, separator: Option<usize> },
}

pub struct Grammar {
    pub rules: Vec<Vec<Vec<Item>>>,
    pub text: String,
}

fn item(rng: &mut Rng, rules: usize, depth: usize) -> Item {
    let ways = |rng: &mut Rng| (0..2).map(|_| sequence(rng, rules, depth + 1, 1..=2)).collect();
    let inner = |rng: &mut Rng| match item(rng, rules, depth + 1) {
        marked @ (Item::Optional(_) | Item::Repeat { .. }) => {
            Box::new(Item::Group(vec![vec![Item::Token(rng.usize(..4)), marked]]))
        }
        plain => Box::new(plain),
    };
    match rng.usize(..if depth < 2 { 12 } else { 8 }) {
        0..5 => Item::Token(rng.usize(..4)),
        5..8 => Item::Rule(rng.usize(..rules)),
        8 => Item::Group(ways(rng)),
        9 => Item::Optional(inner(rng)),
        _ => {
            let bounds =
                [(0, None), (1, None), (0, None), (1, None), (2, None), (0, Some(2)), (1, Some(3))];
            let kind = rng.usize(..bounds.len());
            let (least, most) = bounds[kind];
            Item::Repeat {
                item: inner(rng),
                least,
                most,
                separator: (kind < 2).then(|| rng.usize(..4)),
            }
        }
    }
}

fn sequence(
    rng: &mut Rng,
    rules: usize,
    depth: usize,
    length: std::ops::RangeInclusive<usize>,
) -> Vec<Item> {
    (0..rng.usize(length)).map(|_| item(rng, rules, depth)).collect()
}

fn write(items: &[Item], action: &mut dyn FnMut() -> &'static str) -> String {
    let mut one = |item: &Item| {
        let text = match item {
            Item::Token(token) => format!("{:?}", TOKENS[*token]),
            Item::Rule(rule) => format!("R{rule}"),
            Item::Group(ways) => format!(
                "({})",
                ways.iter().map(|way| write(way, action)).collect::<Vec<_>>().join(" | ")
            ),
            Item::Optional(item) => format!("({})?", write(std::slice::from_ref(item), action)),
            Item::Repeat { item, least, most, separator } => {
                let mark = match (least, most, separator) {
                    (0, _, Some(token)) => format!(" ** {:?}", TOKENS[*token]),
                    (_, _, Some(token)) => format!(" ++ {:?}", TOKENS[*token]),
                    (_, Some(most), _) => format!("[{least}..={most}]"),
                    (0, ..) => "*".to_owned(),
                    (1, ..) => "+".to_owned(),
                    _ => format!("[{least}..]"),
                };
                format!("({}){mark}", write(std::slice::from_ref(item), action))
            }
        };
        text + action()
    };
    if items.is_empty() {
        "@".to_owned()
    } else {
        items.iter().map(&mut one).collect::<Vec<_>>().join(" ")
    }
}

impl Grammar {
    /// If it `is_restricted`, it has conditions and precedence, and many rules that look like sums.
    pub fn random(rng: &mut Rng, is_restricted: bool) -> Self {
        let count = rng.usize(1..=if is_restricted { 2 } else { 3 });
        let mut rules: Vec<Vec<_>> = (0..count)
            .map(|_| (0..rng.usize(1..=2)).map(|_| sequence(rng, count, 0, 0..=3)).collect())
            .collect();
        let mut text = "grammar g;\n".to_owned();
        if is_restricted {
            for _ in 0..rng.usize(..3) {
                let (own, token) = (rng.usize(..count), Item::Token(rng.usize(..3)));
                let sum = [Item::Rule(own), token, Item::Rule(own)];
                rules[own].push(sum[usize::from(rng.usize(..4) == 0)..].to_vec());
            }
            let level =
                |token| format!("{} {token:?}; ", ["left", "right", "nonassoc"][rng.usize(..3)]);
            let levels: String = TOKENS[..3].iter().map(level).collect();
            text.extend(rng.bool().then(|| format!("precedence {{ {levels}}}\n")));
        }
        text += "syntax { -> R0;\n";
        for (number, ways) in rules.iter().enumerate() {
            for way in ways {
                let token = |rng: &mut Rng| format!("{:?}", TOKENS[rng.usize(..4)]);
                let (before, after) = match rng.usize(..if is_restricted { 8 } else { 1 }) {
                    1 => (format!("![{}] ", token(rng)), String::new()),
                    2 => (String::new(), format!(" ![{}]", token(rng))),
                    3 => (String::new(), format!(" ![{} {}]", token(rng), token(rng))),
                    4 => (String::new(), " ![$END]".to_owned()),
                    _ => Default::default(),
                };
                // Actions make lowering cut productions, and must change no count.
                let way = write(way, &mut || if rng.usize(..12) == 0 { " => { }" } else { "" });
                text += &format!("R{number} -> {before}{way}{after};\n");
            }
        }
        Self { rules, text: text + "}" }
    }

    /// Every combination of a rule, written as reports write it.
    pub fn combinations(&self, rule: usize, order: usize) -> Vec<String> {
        let all = self.rules[rule].iter().flat_map(|way| self.multiply(way, order));
        all.map(or_empty).collect()
    }

    fn multiply(&self, items: &[Item], order: usize) -> Vec<String> {
        items.iter().fold(vec![String::new()], |before, item| {
            let own = match item {
                Item::Token(token) => vec![TOKENS[*token].to_owned()],
                Item::Rule(rule) if order == 0 => vec![format!("R{rule}")],
                Item::Rule(rule) => self
                    .combinations(*rule, order - 1)
                    .iter()
                    .map(|it| format!("R{rule}[{it}]"))
                    .collect(),
                Item::Group(ways) => {
                    ways.iter().flat_map(|way| self.multiply(way, order)).collect()
                }
                Item::Optional(item) => {
                    [self.multiply(std::slice::from_ref(item), order), vec![String::new()]].concat()
                }
                Item::Repeat { item, least, .. } => {
                    let passes = self.multiply(std::slice::from_ref(item), order).into_iter();
                    passes
                        .map(|it| format!("{{{}}}", or_empty(it)))
                        .chain((*least == 0).then(String::new))
                        .collect()
                }
            };
            product(&before, &own)
        })
    }

    /// Adds the tokens of a random derivation to `tokens`, and what each node shows to `shown`. It
    /// gives the root's combinations at each order up to `order`, or nothing if it grows too long.
    pub fn derive(
        &self,
        rule: usize,
        order: usize,
        run: &mut Derivation<'_>,
    ) -> Option<Vec<Vec<String>>> {
        run.fuel = run.fuel.checked_sub(1)?;
        let way = &self.rules[rule][run.rng.usize(..self.rules[rule].len())];
        let all: Vec<Vec<_>> = self
            .derive_items(way, order, run)?
            .into_iter()
            .map(|it| it.into_iter().map(or_empty).collect())
            .collect();
        run.shown.extend(all[order].iter().map(|text| (rule, text.clone())));
        Some(all)
    }

    fn derive_items(
        &self,
        items: &[Item],
        order: usize,
        run: &mut Derivation<'_>,
    ) -> Option<Vec<Vec<String>>> {
        let same = |text: &str| vec![vec![text.to_owned()]; order + 1];
        let mut all = same("");
        for item in items {
            let own = match item {
                Item::Token(token) => {
                    run.tokens.push(TOKENS[*token]);
                    same(TOKENS[*token])
                }
                Item::Rule(rule) => {
                    let inner = self.derive(*rule, order, run)?;
                    let higher = inner[..order]
                        .iter()
                        .map(|all| all.iter().map(|it| format!("R{rule}[{it}]")).collect());
                    [vec![format!("R{rule}")]].into_iter().chain(higher).collect()
                }
                Item::Group(ways) => {
                    self.derive_items(&ways[run.rng.usize(..ways.len())], order, run)?
                }
                Item::Optional(_) if run.rng.bool() => same(""),
                Item::Optional(item) => {
                    self.derive_items(std::slice::from_ref(item), order, run)?
                }
                Item::Repeat { item, least, most, separator } => {
                    let passes = run.rng.usize(*least..=most.unwrap_or(3));
                    let mut found =
                        if passes == 0 { same("") } else { vec![Vec::new(); order + 1] };
                    for pass in 0..passes {
                        run.tokens
                            .extend(separator.filter(|_| pass > 0).map(|token| TOKENS[token]));
                        for (found, own) in found.iter_mut().zip(self.derive_items(
                            std::slice::from_ref(item),
                            order,
                            run,
                        )?) {
                            found.extend(own.into_iter().map(|it| format!("{{{}}}", or_empty(it))));
                        }
                    }
                    found
                }
            };
            all = all.iter().zip(&own).map(|(before, own)| product(before, own)).collect();
        }
        Some(all)
    }
}

pub struct Derivation<'a> {
    pub rng: &'a mut Rng,
    pub fuel: usize,
    pub tokens: Vec<&'static str>,
    pub shown: BTreeSet<(usize, String)>,
}

fn product(before: &[String], after: &[String]) -> Vec<String> {
    before
        .iter()
        .flat_map(|a| after.iter().map(move |b| format!("{a} {b}").trim().to_owned()))
        .collect()
}

fn or_empty(text: String) -> String {
    if text.is_empty() { "@".to_owned() } else { text }
}

/// Every string of at most `length` tokens.
pub fn strings(length: u32) -> impl Iterator<Item = String> {
    (0..=length).flat_map(|length| {
        (0..4usize.pow(length)).map(move |number| {
            (0..length).map(|at| TOKENS[number >> (2 * at) & 3]).collect::<Vec<_>>().join(" ")
        })
    })
}
