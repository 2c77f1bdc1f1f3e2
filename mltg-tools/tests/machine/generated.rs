//! Random code: the specialiser against the assembler's interpreter, and what values depend on.

use fastrand::Rng;
use mltg_tools::simulate::{ADDRESS, CellId, FIRST_REGISTER, Step};

use crate::{Built, start};

struct Writer {
    rng: Rng,
    /// The mutable locals in scope, and how many names have been made.
    locals: Vec<String>,
    names: usize,
    in_loop: bool,
    may_call: bool,
}

impl Writer {
    fn pick<'a>(&mut self, among: &[&'a str]) -> &'a str {
        among[self.rng.usize(..among.len())]
    }

    fn int(&mut self, depth: u32) -> String {
        let deeper = depth.saturating_sub(1);
        match self.rng.u32(..if depth == 0 { 5 } else { 16 }) {
            0 => self.rng.u32(..4).to_string(),
            1 => "f".into(),
            2 | 3 if !self.locals.is_empty() => {
                self.locals[self.rng.usize(..self.locals.len())].clone()
            }
            2..=4 => self.pick(&["A", "B", "C"]).into(),
            5..=7 => {
                let operator = self.pick(&["+", "-", "*", "&", "|", "^"]);
                format!("({} {operator} {})", self.int(deeper), self.int(deeper))
            }
            8 => format!(
                "({} {} ({})[1:0])",
                self.int(deeper),
                self.pick(&["<<", ">>"]),
                self.int(deeper)
            ),
            9 => format!("m[({})[1:0]]", self.int(deeper)),
            10 => format!(
                "(if {} {{ {} }} else {{ {} }})",
                self.test(deeper),
                self.int(deeper),
                self.int(deeper)
            ),
            11 if self.may_call => format!("helper({})", self.int(deeper)),
            12 => {
                let [subject, one, other, last] = [(); 4].map(|()| self.int(deeper));
                format!(
                    "(match ({subject} ^ f)[1:0] {{ 0 => {one}, 1..=2 => {other}, 3 => {last} }})"
                )
            }
            13 => format!("{}({})", self.pick(&["-", "!", "abs"]), self.int(deeper)),
            14 => format!("({})[({})[1:0]]", self.int(deeper), self.int(deeper)),
            _ => format!(
                "{}({} / 3, {} % 5)",
                self.pick(&["min", "max"]),
                self.int(deeper),
                self.int(deeper)
            ),
        }
    }

    fn test(&mut self, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 1 } else { 4 }) {
            2 => format!(
                "({} {} {})",
                self.test(depth - 1),
                self.pick(&["&&", "||", "^"]),
                self.test(depth - 1)
            ),
            3 => format!("!{}", self.test(depth - 1)),
            _ => {
                let operator = self.pick(&["==", "!=", "<", "<=", ">", ">="]);
                format!("(({})[1:0] {operator} ({})[1:0])", self.int(depth), self.int(0))
            }
        }
    }

    fn block(&mut self, depth: u32) -> String {
        let outer = self.locals.len();
        let text = String::from_iter((0..self.rng.u32(1..5)).map(|_| self.statement(depth)));
        self.locals.truncate(outer);
        text
    }

    fn body(&mut self, depth: u32) -> String {
        let outer = std::mem::replace(&mut self.in_loop, true);
        let body = self.block(depth - 1);
        self.in_loop = outer;
        body
    }

    fn statement(&mut self, depth: u32) -> String {
        self.names += 1;
        let (name, value) = (format!("n{}", self.names), format!("({})[7:0]", self.int(2)));
        match self.rng.u32(..if depth == 0 { 7 } else { 12 }) {
            0 => format!("m[({})[1:0]] = {value};\n", self.int(1)),
            1 => {
                self.locals.push(name.clone());
                format!("let mut {name} = {value};\n")
            }
            2 | 3 if !self.locals.is_empty() => {
                format!("{} = {value};\n", self.locals[self.rng.usize(..self.locals.len())])
            }
            4 if self.in_loop => {
                format!("if {} {{ {}; }}\n", self.test(1), self.pick(&["break", "continue"]))
            }
            5 => format!("if {} {{ return {value}; }}\n", self.test(1)),
            2..=6 => format!("{} = {value};\n", self.pick(&["A", "B", "C"])),
            7 => format!("if {} {{ {} }}\n", self.test(1), self.block(depth - 1)),
            8 => {
                let (tests, [a, b, c]) =
                    ([self.test(1), self.test(1)], [(); 3].map(|()| self.block(depth - 1)));
                format!("if {} {{ {a} }} else if {} {{ {b} }} else {{ {c} }}\n", tests[0], tests[1])
            }
            9 | 10 => {
                let range = format!(
                    "({}{}({})[1:0])",
                    self.pick(&["0", "1"]),
                    self.pick(&["..", "..="]),
                    self.int(0)
                );
                let order = self.pick(&["", ".rev()"]);
                self.locals.push(name.clone());
                let body = self.body(depth);
                self.locals.pop();
                format!("for mut {name} in {range}{order} {{ {body} }}\n")
            }
            _ => format!(
                "let mut {name} = 0; while {name} < 3 && {} {{ {name} += 1; {} }}\n",
                self.test(0),
                self.body(depth)
            ),
        }
    }
}

/// `helper` and `main`, which mean the same on variables as on registers.
fn functions(seed: u64) -> String {
    let locals = vec!["p".to_owned()];
    let mut writer =
        Writer { rng: Rng::with_seed(seed), locals, names: 0, in_loop: false, may_call: false };
    let helper = writer.block(1);
    writer.may_call = true;
    let main = writer.block(2) + &writer.block(2).replace('\n', " ");
    format!(
        "fn helper(mut p: int) -> int {{ {helper} p[7:0] }} fn main(mut p: int) -> int {{ {main} p }}"
    )
}

const SOURCE: &str = "1 2 7 0";
const REPORT: &str = r#"("{} {A} {B} {C} {} {} {} {}|", main(A), m[0], m[1], m[2], m[3]);"#;

fn machine(functions: &str) -> Built {
    let state = "state { A: 8 = 3; B: 8 = 14; C: 8 = 129; m: [8; 4]; }";
    Built::plain(
        &format!("{state} {functions} cycle {{ print{REPORT} jump(here() + 1); }}"),
        SOURCE,
    )
}

#[test]
fn specialised_code_agrees_with_the_interpreter() {
    for seed in 0..100 {
        let functions = functions(seed);
        let reference = format!(
            "grammar reference; fields {{ store Control[8]: 4 {{ f[3:0]; }} }}
             vars {{ A = 3; B = 14; C = 129; m = [0, 0, 0, 0]; }} {functions}
             syntax {{ -> All; All -> (n:$NUM {{ f = n; note{REPORT} emit(); }})*; }}"
        );
        let reference = Built::new(&reference, SOURCE);
        let expected =
            String::from_iter(reference.assembly.messages().iter().map(|it| it.message()));
        let built = machine(&functions);
        let program = built.program();
        let mut simulator = start(&program, "");
        simulator.run(4);
        assert!(simulator.failure.is_none(), "{functions}\n{:?}", simulator.failure);
        assert_eq!(String::from_utf8_lossy(&simulator.ports.output), expected, "{functions}");
    }
}

/// This is what makes the walk end at the faulty word and no other.
#[test]
fn a_value_depends_on_nothing_but_its_inputs() {
    let mut rng = Rng::with_seed(9);
    for seed in 1000..1060 {
        let functions = functions(seed);
        let state = "state { A, B, C: 8; m: [8; 4]; }";
        let built =
            Built::plain(&format!("{state} {functions} cycle {{ jump(main(A)[2:0]); }}"), SOURCE);
        let program = built.program();
        let mut simulator = start(&program, "");
        let cells = Vec::from_iter(simulator.state.cells().skip(FIRST_REGISTER));
        let before = Vec::from_iter(cells.iter().map(|_| rng.u64(..8)));
        cells.iter().zip(&before).for_each(|(&cell, &value)| simulator.state.set(cell, value));
        let influence = simulator.influence().unwrap();
        assert_eq!(Vec::from_iter(cells.iter().map(|&cell| simulator.state.get(cell))), before);
        for &cell in cells.iter().chain([&ADDRESS]) {
            let inputs = influence.inputs(&program.shape, cell);
            let mut result = |is_kept: &dyn Fn(CellId) -> bool| {
                for (&other, &value) in cells.iter().zip(&before) {
                    simulator.state.set(other, if is_kept(other) { value } else { rng.u64(..8) });
                }
                simulator.state.set(ADDRESS, 0);
                simulator.step(&mut Step::default());
                simulator.state.get(cell)
            };
            let expected = result(&|_| true);
            for _ in 0..20 {
                assert_eq!(
                    result(&|other| inputs.contains(&other)),
                    expected,
                    "{cell:?} of\n{functions}"
                );
            }
        }
    }
}
