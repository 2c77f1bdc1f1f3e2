//! Random programs of the example's language that have no mistake.

use fastrand::Rng;

pub struct Writer {
    rng: Rng,
    /// The variables in sight, and whether each is an `int`.
    variables: Vec<(String, bool)>,
}

pub fn program(seed: u64, functions: usize) -> String {
    let mut writer = Writer { rng: Rng::with_seed(seed), variables: Vec::new() };
    let mut text = format!("fn main() {}\n", writer.block(2));
    for number in 0..functions {
        writer.variables = vec![("p".into(), true), ("q".into(), false)];
        text += &format!("fn f{number}(p: int, q: bool): int {}\n", writer.block(2));
    }
    text
}

impl Writer {
    fn block(&mut self, depth: usize) -> String {
        let outer = self.variables.len();
        let mut items = Vec::new();
        for (letter, ty) in [("n", "int"), ("b", "bool")].into_iter().take(1 + self.rng.usize(..2))
        {
            let name = format!("{letter}{}", self.rng.usize(..3));
            items.push(format!("var {name}: {ty};"));
            self.variables.push((name, ty == "int"));
        }
        (0..self.rng.usize(1..=2 + depth)).for_each(|_| items.push(self.statement(depth)));
        self.rng.shuffle(&mut items);
        self.variables.truncate(outer);
        format!("{{\n{}\n}}", items.join("\n"))
    }

    fn statement(&mut self, depth: usize) -> String {
        let (name, is_int) = self.variables[self.rng.usize(..self.variables.len())].clone();
        match self.rng.usize(..if depth == 0 { 6 } else { 11 }) {
            0 => format!("return {};", self.expression(true, 1)),
            1 => format!("print {};", self.expression(is_int, 2)),
            2..6 => format!("{name} = {};", self.expression(is_int, 2)),
            6 => self.block(depth - 1),
            7 => format!("if {} {}", self.expression(false, 1), self.block(depth - 1)),
            8 => format!(
                "if {} {} else {}",
                self.expression(false, 1),
                self.block(depth - 1),
                self.block(depth - 1)
            ),
            _ => format!("while {} {}", self.expression(false, 2), self.block(depth - 1)),
        }
    }

    fn expression(&mut self, is_int: bool, depth: usize) -> String {
        let choice = self.rng.usize(..if depth == 0 { 3 } else { 7 });
        let mut inner = |is_int| self.expression(is_int, depth.saturating_sub(1));
        match (choice, is_int) {
            (3, true) => format!("f0({}, {})", inner(true), inner(false)),
            (4, true) => format!("({} + {})", inner(true), inner(true)),
            (5.., true) => format!("{} * {}", inner(true), inner(true)),
            (3, false) => format!("!({})", inner(false)),
            (4, false) => format!("{} && {}", inner(false), inner(false)),
            (5.., false) => format!("{} < {}", inner(true), inner(true)),
            _ => {
                let fitting: Vec<_> = self.variables.iter().filter(|it| it.1 == is_int).collect();
                let variable = self.rng.choice(fitting).filter(|_| choice > 0);
                variable.map_or(if is_int { "7" } else { "true" }, |it| &it.0).to_owned()
            }
        }
    }
}
