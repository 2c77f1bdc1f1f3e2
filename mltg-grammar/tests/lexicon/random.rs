//! Random lexers, over so few characters that their rules overlap in every way.

use fastrand::Rng;

const CHARACTERS: [char; 10] = ['a', 'a', 'b', 'B', '0', '-', ' ', '\n', 'é', '€'];

#[derive(Clone, Debug)]
pub enum Regex {
    Text(String),
    Set { members: Vec<char>, negated: bool },
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat(Box<Regex>, usize, Option<usize>),
}

#[derive(Clone, Debug)]
pub enum Role {
    Literal { text: String, soft: bool },
    Class { regex: Regex, until: Option<String> },
    Skip(Regex),
    LineComment(String),
    BlockComment { open: String, close: String, nested: bool },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Stay,
    Push(usize),
    Pop,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub role: Role,
    pub mode: usize,
    pub change: Change,
}

#[derive(Debug)]
pub struct Model {
    pub ignore_case: bool,
    pub rules: Vec<Rule>,
}

fn text(random: &mut Rng, most: usize) -> String {
    (0..random.usize(1..=most)).filter_map(|_| random.choice(CHARACTERS)).collect()
}

impl Regex {
    fn random(random: &mut Rng, depth: usize) -> Self {
        let parts = |random: &mut Rng| {
            (0..random.usize(2..4)).map(|_| Self::random(random, depth - 1)).collect()
        };
        match random.usize(..if depth == 0 { 2 } else { 7 }) {
            0 => Self::Text(text(random, 3)),
            1 => Self::Set {
                members: text(random, 4).chars().collect(),
                negated: random.u8(..) < 70,
            },
            2 | 3 => Self::Sequence(parts(random)),
            4 => Self::Choice(parts(random)),
            _ => {
                let counts =
                    [(0, None), (1, None), (1, None), (0, Some(1)), (2, Some(3)), (2, None)];
                let (least, most) = counts[random.usize(..counts.len())];
                Self::Repeat(Box::new(Self::random(random, depth - 1)), least, most)
            }
        }
    }

    fn written(&self) -> String {
        let escaped = |c: char| format!("\\x{{{:x}}}", u32::from(c));
        let all = |parts: &[Self]| parts.iter().map(Self::written).collect::<Vec<_>>();
        match self {
            Self::Text(text) => text.chars().map(escaped).collect(),
            Self::Set { members, negated } => {
                let members: String = members.iter().copied().map(escaped).collect();
                format!("[{}{members}]", if *negated { "^" } else { "" })
            }
            Self::Sequence(parts) => all(parts).concat(),
            Self::Choice(parts) => format!("({})", all(parts).join("|")),
            Self::Repeat(part, least, most) => {
                let most = most.map_or(String::new(), |most| most.to_string());
                format!("({}){{{least},{most}}}", part.written())
            }
        }
    }

    fn example(&self, random: &mut Rng) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Set { negated: true, .. } => text(random, 1),
            Self::Set { members, .. } => random.choice(members).into_iter().collect(),
            Self::Sequence(parts) => parts.iter().map(|part| part.example(random)).collect(),
            Self::Choice(parts) => parts[random.usize(..parts.len())].example(random),
            Self::Repeat(part, least, most) => {
                let most = most.unwrap_or(if random.u8(..) < 20 { 40 } else { 3 });
                (0..random.usize(*least..=most)).map(|_| part.example(random)).collect()
            }
        }
    }
}

impl Model {
    pub fn random(random: &mut Rng) -> Self {
        let mut model = Self { ignore_case: random.u8(..) < 80, rules: Vec::new() };
        let modes = if random.u8(..) < 80 { 2 } else { 1 };
        for _ in 0..random.usize(1..9) {
            let role = match random.usize(..16) {
                0..5 => Role::Literal { text: text(random, 3), soft: false },
                5..7 => {
                    // A keyword: a text of the last class.
                    let Some(Role::Class { regex, .. }) = model.rules.last().map(|rule| &rule.role)
                    else {
                        continue;
                    };
                    Role::Literal { text: regex.example(random), soft: random.bool() }
                }
                7..13 => {
                    let until = (random.u8(..) < 25).then(|| text(random, 2));
                    Role::Class { regex: Regex::random(random, 3), until }
                }
                13 => Role::Skip(Regex::random(random, 2)),
                14 => Role::LineComment(text(random, 2)),
                _ => {
                    let (open, close) = (text(random, 3), text(random, 2));
                    Role::BlockComment { open, close, nested: random.bool() }
                }
            };
            if let Role::Literal { text, .. } = &role {
                let names = model.names();
                if text.is_empty() || names.iter().any(|name| name.eq_ignore_ascii_case(text)) {
                    continue;
                }
            }
            let can_change = modes > 1 && matches!(role, Role::Literal { .. } | Role::Class { .. });
            let change = match random.usize(..4) {
                0 if can_change => Change::Push(1),
                1 if can_change => Change::Pop,
                _ => Change::Stay,
            };
            model.rules.push(Rule { role, mode: random.usize(..modes), change });
        }
        model
    }

    pub fn name(&self, rule: usize) -> Option<String> {
        match &self.rules[rule].role {
            Role::Literal { text, .. } => Some(text.clone()),
            Role::Class { .. } => Some(format!("$C{rule}")),
            _ => None,
        }
    }

    pub fn names(&self) -> Vec<String> {
        (0..self.rules.len()).filter_map(|rule| self.name(rule)).collect()
    }

    /// The inside of the `lexer` section.
    pub fn written(&self) -> String {
        let mut section = String::from(if self.ignore_case { "ignore_case;\n" } else { "" });
        for (index, Rule { role, mode, change }) in self.rules.iter().enumerate() {
            let entry = match role {
                Role::Literal { text, soft } => {
                    section.extend(soft.then(|| format!("soft {text:?};\n")));
                    format!("{text:?}")
                }
                Role::Class { regex, until } => {
                    let until = until.as_ref().map(|until| format!(" until {until:?}"));
                    format!("$C{index} = r\"{}\"{}", regex.written(), until.unwrap_or_default())
                }
                Role::Skip(regex) => format!("skip r\"{}\"", regex.written()),
                Role::LineComment(open) => format!("comment {open:?}"),
                Role::BlockComment { open, close, nested } => {
                    format!("{}comment {open:?} {close:?}", if *nested { "nested " } else { "" })
                }
            };
            let modes = ["main", "inner"];
            let change = match change {
                Change::Stay => String::new(),
                Change::Push(mode) => format!(" push {}", modes[*mode]),
                Change::Pop => " pop".to_owned(),
            };
            section += &format!("mode {} {{ {entry}{change}; }}\n", modes[*mode]);
        }
        section
    }

    /// Tokens, tokens cut short, and noise.
    pub fn input(&self, random: &mut Rng) -> String {
        let mut input = String::new();
        for _ in 0..random.usize(..10) {
            input += &match random.choice(&self.rules).map(|rule| &rule.role) {
                _ if random.u8(..) < 50 => text(random, 2),
                Some(Role::Literal { text, .. }) if random.u8(..) < 60 => text.to_ascii_uppercase(),
                Some(Role::Literal { text, .. } | Role::LineComment(text)) => text.clone(),
                Some(Role::Class { regex, .. } | Role::Skip(regex)) => regex.example(random),
                Some(Role::BlockComment { open, close, .. }) => {
                    if random.bool() { open } else { close }.clone()
                }
                None => String::new(),
            };
            if random.u8(..) < 30 {
                input.pop();
            }
        }
        input.chars().take(150).collect()
    }
}
