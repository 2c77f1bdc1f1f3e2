//! Runs the tables, in both layouts, through the driver and the simulator.

use std::ops::ControlFlow;

use mltg_grammar::bnf::{Bnf, BnfId, Terminal};
use mltg_grammar::lr::{Automaton, ParserTables};
use mltg_runtime::driver::{Frame, Semantics, Stack, Stop, drive_any};
use mltg_runtime::simulator::{Scratch, Simulator};
use mltg_runtime::span::Span;
use mltg_runtime::tables::{ProductionId, StateId, Symbol, Tables};
use mltg_runtime::token::{Replay, Token};

use crate::trees::Tree;

pub struct Parser {
    layouts: [Tables; 2],
    origins: Vec<Option<BnfId>>,
}

struct Recorder<'a> {
    origins: &'a [Option<BnfId>],
    shifted: usize,
    tree: Tree,
}

impl Semantics for Recorder<'_> {
    fn shift(&mut self, _: Token) {
        self.shifted += 1;
    }

    fn reduce(&mut self, production: ProductionId, _: &[Frame], _: Span) -> ControlFlow<()> {
        self.tree.push((self.origins[production.index()].unwrap().index(), self.shifted));
        assert!(self.tree.len() < 10_000, "the parser reduces for ever");
        ControlFlow::Continue(())
    }
}

/// Any choice serves.
fn is_idle(production: ProductionId) -> bool {
    production.0 % 7 != 3
}

/// Every step but the idle unit rules, with the text that it covers.
struct Steps<'a> {
    tables: &'a Tables,
    skips: bool,
    steps: Vec<(ProductionId, Span)>,
    idle_units: usize,
}

impl Semantics for Steps<'_> {
    fn reduce(&mut self, production: ProductionId, _: &[Frame], span: Span) -> ControlFlow<()> {
        match self.tables.right_side(production).collect::<Vec<_>>()[..] {
            [Symbol::Nonterminal(_)] if is_idle(production) => self.idle_units += 1,
            _ => self.steps.push((production, span)),
        }
        ControlFlow::Continue(())
    }

    fn skips_idle_units(&self) -> bool {
        self.skips
    }
}

impl Parser {
    /// How many reductions the chains save on `input`. They must change nothing else.
    pub fn saved_by_chains(&self, start: usize, input: &[Terminal]) -> usize {
        let tokens: Vec<_> =
            (0..).zip(input).map(|(at, &kind)| Token::new(kind, at, at + 1)).collect();
        let saved = |tables| {
            let [plain, quick] = [false, true].map(|skips| {
                let mut steps = Steps { tables, skips, steps: Vec::new(), idle_units: 0 };
                let mut stack = Stack::new(StateId::new(start));
                let mut source = Replay { rest: &tokens, last: Token::START };
                let stop = drive_any(tables, &mut stack, &mut source, &mut steps);
                ((stop, stack.state, stack.frames.len(), steps.steps), steps.idle_units)
            });
            assert_eq!(plain.0, quick.0, "the chains change the parse of {input:?}");
            plain.1 - quick.1
        };
        self.layouts.iter().map(saved).min().unwrap()
    }

    /// Nothing if the tables are refused.
    pub fn new(bnf: &Bnf, automaton: &Automaton) -> Option<Self> {
        let terminals = bnf.terminals.len();
        let tables = |cells| automaton.tables_dense_up_to(bnf, terminals + 1, cells).ok();
        let layouts = [tables(usize::MAX)?, tables(0)?];
        let origins = layouts[0].origins.clone();
        let layouts =
            layouts.map(|ParserTables { codes, moves, shapes, lookahead, outline, .. }| {
                let (terminals, soft, lexer) = (terminals as u16, <_>::default(), <_>::default());
                let chains = <_>::default();
                let mut tables = Tables {
                    terminals,
                    codes,
                    moves,
                    shapes,
                    chains,
                    lookahead,
                    soft,
                    outline,
                    lexer,
                };
                tables.chains = mltg_grammar::lr::chains(&tables, &is_idle);
                tables
            });
        Some(Self { layouts, origins })
    }

    /// The tree, or the number of tokens that the simulator takes before it finds the error.
    pub fn parse(&self, start: usize, input: &[Terminal]) -> Result<Tree, usize> {
        let [dense, compressed] = self.layouts.each_ref().map(|it| self.run(it, start, input));
        assert_eq!(dense, compressed, "the layouts differ on {input:?}");
        dense
    }

    fn run(&self, tables: &Tables, start: usize, input: &[Terminal]) -> Result<Tree, usize> {
        let tokens: Vec<_> = input.iter().map(|&kind| Token::new(kind, 0, 1)).collect();
        let mut source = Replay { rest: &tokens, last: Token::START };
        let mut recorder = Recorder { origins: &self.origins, shifted: 0, tree: Tree::new() };
        let stop =
            drive_any(tables, &mut Stack::new(StateId::new(start)), &mut source, &mut recorder);

        let mut simulator = Simulator::new(tables, &[], Scratch::default());
        let first = simulator.start(StateId::new(start));
        let mut kinds = input.iter().chain([&Terminal::END]).enumerate();
        let fed =
            kinds.try_fold(first, |config, (at, &kind)| simulator.feed(config, kind).ok_or(at));
        assert_eq!(fed.is_ok(), stop == Stop::Accepted, "the simulator differs on {input:?}");
        fed.map(|_| recorder.tree)
    }
}
