//! Runs the tables, in both layouts, through the driver and the simulator.

use std::ops::ControlFlow;

use mltg_grammar::bnf::{Bnf, BnfId, Terminal};
use mltg_grammar::lr::{Automaton, ParserTables};
use mltg_runtime::driver::{Frame, Semantics, Stack, Stop, drive_any};
use mltg_runtime::simulator::{Scratch, Simulator};
use mltg_runtime::span::Span;
use mltg_runtime::tables::{ProductionId, StateId, Tables};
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

impl Parser {
    /// Nothing if the tables are refused.
    pub fn new(bnf: &Bnf, automaton: &Automaton) -> Option<Self> {
        let terminals = bnf.terminals.len();
        let tables = |cells| automaton.tables_dense_up_to(bnf, terminals + 1, cells).ok();
        let layouts = [tables(usize::MAX)?, tables(0)?];
        let origins = layouts[0].origins.clone();
        let layouts =
            layouts.map(|ParserTables { codes, moves, shapes, lookahead, outline, .. }| {
                let (terminals, soft, lexer) = (terminals as u16, <_>::default(), <_>::default());
                Tables { terminals, codes, moves, shapes, lookahead, soft, outline, lexer }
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
