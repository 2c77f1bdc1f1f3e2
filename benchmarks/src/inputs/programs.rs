//! Random programs, the same on each run.

use fastrand::Rng;

/// Templates, in which `§` is statements, `€` an expression, `¤` a name and `№` a number. The first
/// [`FLAT`] of each list do not nest.
struct Language {
    statements: &'static [&'static str],
    expressions: &'static [&'static str],
}

const FLAT: usize = 5;

const NAMES: [&str; 12] = [
    "i", "n", "x", "key", "next", "size", "value", "count", "result", "symbol", "address",
    "lastline",
];

const LUA: Language = Language {
    statements: &[
        "local ¤ = €",
        "¤ = € -- keep the ¤ for later",
        "¤.¤, ¤[€] = €, €",
        "assert(€ == €)",
        "¤:¤(€, \"¤ and ¤\")",
        "if € then§else§end",
        "if € then§end",
        "for ¤ = 1, € do§end",
        "for ¤, ¤ in pairs(¤) do§end",
        "while € do§end",
        "local function ¤(¤, ...)§return € end",
    ],
    expressions: &[
        "¤",
        "¤",
        "№",
        "'¤'",
        "¤.¤",
        "€ + €",
        "€ * €",
        "€ .. €",
        "€ and €",
        "(€ < €)",
        "not ¤",
        "#¤",
        "¤(€)",
        "¤[€]",
        "{€, ¤ = €}",
        "nil",
        "[[¤]]",
    ],
};

const PASCAL: Language = Language {
    statements: &[
        "¤ := €;",
        "¤ := €; (* keep the ¤ for later *)",
        "¤[€] := €;",
        "¤^.¤ := nil;",
        "writeln('¤ and ¤', €: №);",
        "if € = € then begin§end else begin§end;",
        "if ¤ in [№..№] then begin§end;",
        "for ¤ := 1 to € do begin§end;",
        "while € <> € do begin§end;",
        "repeat§until € > €;",
        "case ¤ of №: begin§end; №: ¤ end;",
    ],
    expressions: &[
        "¤",
        "¤",
        "№",
        "¤^.¤",
        "¤",
        "€ + €",
        "€ - €",
        "€ * €",
        "(€ div №)",
        "¤(€)",
        "¤[€]",
        "№.№",
    ],
};

impl Language {
    fn fill(&self, template: &str, indent: usize, depth: usize, rng: &mut Rng, out: &mut String) {
        let pick = |list: &[&'static str], nests: bool, rng: &mut Rng| {
            list[rng.usize(..if nests { list.len() } else { FLAT })]
        };
        for symbol in template.chars() {
            match symbol {
                '§' => {
                    for _ in 0..rng.usize(1..5) {
                        *out += &format!("\n{:1$}", "", 2 * indent + 2);
                        self.fill(pick(self.statements, indent < 3, rng), indent + 1, 0, rng, out);
                    }
                    *out += &format!("\n{:1$}", "", 2 * indent);
                }
                '€' => {
                    let expression = pick(self.expressions, depth < 2 && rng.bool(), rng);
                    // `a[[[b]]]` would open a long string too early.
                    if out.ends_with('[') && expression.starts_with('[') {
                        out.push(' ');
                    }
                    self.fill(expression, indent, depth + 1, rng, out);
                }
                '¤' => *out += pick(&NAMES, true, rng),
                '№' => *out += &rng.u8(..).to_string(),
                _ => out.push(symbol),
            }
        }
    }

    fn repeat(&self, template: &str, seed: u64, bytes: usize) -> String {
        let (mut rng, mut out) = (Rng::with_seed(seed), String::new());
        while out.len() < bytes {
            self.fill(template, 0, 0, &mut rng, &mut out);
        }
        out
    }
}

pub fn lua(seed: u64, bytes: usize) -> String {
    LUA.repeat("function ¤.¤(¤, ¤)§end\n\n", seed, bytes)
}

pub fn pascal(seed: u64, bytes: usize) -> String {
    let routine = "procedure ¤(var ¤: integer);\nvar ¤, ¤: array [0..№] of char;\nbegin§end;\n\n";
    format!("program generated(output);\n\n{}begin end.\n", PASCAL.repeat(routine, seed, bytes))
}
