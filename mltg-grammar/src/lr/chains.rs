//! Finds where chains of idle unit rules end, by following the finished tables.

use mltg_runtime::order::Order;
use mltg_runtime::tables::{
    Chains, Move, MoveCodes, NONE, Nonterminal, ProductionId, StateId, Symbol, Tables, Terminal,
};

use super::intern::Interner;

/// With more gotos to look up or steps to follow, a grammar does without the table.
const MOST_WORK: usize = 1 << 20;
/// One step is quicker than the table.
const SHORTEST_CHAIN: usize = 2;

struct Units<'a> {
    tables: &'a Tables,
    /// For each production that is an idle unit rule, its left side.
    lefts: Vec<Option<Nonterminal>>,
    /// The nonterminals on the right sides of those.
    links: Vec<Nonterminal>,
    /// For each state that can reduce one, its left side for each token.
    by_state: Vec<Vec<Option<Nonterminal>>>,
    tokens: usize,
}

/// `is_idle` says which productions do nothing with values.
pub fn chains(tables: &Tables, is_idle: &dyn Fn(ProductionId) -> bool) -> Chains {
    Units::new(tables, is_idle).and_then(|units| units.chains()).unwrap_or_default()
}

impl<'a> Units<'a> {
    fn new(tables: &'a Tables, is_idle: &dyn Fn(ProductionId) -> bool) -> Option<Self> {
        let (mut lefts, mut links) = (vec![None; tables.codes.productions.into()], Vec::new());
        for production in (0..tables.codes.productions).map(ProductionId) {
            if let (left, 1) = tables.shape(production)
                && let Some(Symbol::Nonterminal(link)) = tables.right_side(production).next()
                && is_idle(production)
            {
                lefts[production.index()] = Some(left);
                links.push(link);
            }
        }
        links.order();
        links.dedup();
        let tokens = usize::from(tables.terminals) + 1 + tables.soft.len() / 2;
        if usize::from(tables.codes.states) * (links.len() + tokens) > MOST_WORK {
            return None;
        }
        let by_state = (0..tables.codes.states).map(StateId).map(|state| {
            let mut kernel = tables.outline.kernels.pairs(state.index());
            let reduces = kernel.any(|(id, read)| read == 1 && lefts[usize::from(id)].is_some());
            let left = |token| match tables.action(state, Terminal::new(token)) {
                Move::Reduce(production) => lefts[production.index()],
                _ => None,
            };
            if reduces { (0..tokens).map(left).collect() } else { Vec::new() }
        });
        Some(Self { tables, by_state: by_state.collect(), lefts, links, tokens })
    }

    /// The left side of the idle unit rule that is reduced after `goto`, before `token`.
    fn step(&self, goto: Move, token: usize) -> Option<Nonterminal> {
        match goto {
            Move::Shift(state) => *self.by_state[state.index()].get(token)?,
            Move::ShiftReduce(production) => self.lefts[production.index()],
            _ => None,
        }
    }

    /// The goto of each link from `state`, or an error where it leads to no idle unit rule. One that
    /// the state lacks may be that of another state, and is never asked for.
    fn context(&self, state: StateId) -> Vec<u16> {
        let gotos = self.links.iter().map(|&link| {
            let code = self.tables.moves.goto(state, link);
            match self.tables.codes.decode(code) {
                Move::Shift(state) if !self.by_state[state.index()].is_empty() => code,
                Move::ShiftReduce(production) if self.lefts[production.index()].is_some() => code,
                _ => MoveCodes::ERROR,
            }
        });
        gotos.collect()
    }

    /// For each link, its row of ends in `context`. It raises `longest` to each one's most steps.
    fn rows(&self, context: &[u16], order: &[usize], longest: &mut [usize]) -> Vec<Vec<u16>> {
        let mut rows: Vec<_> = self.links.iter().map(|link| vec![link.0; self.tokens]).collect();
        for &place in order.iter().filter(|&&place| context[place] != MoveCodes::ERROR) {
            let goto = self.tables.codes.decode(context[place]);
            let steps = (0..self.tokens).filter_map(|token| Some((token, self.step(goto, token)?)));
            for (token, left) in steps {
                let next = self.links.binary_search(&left).ok();
                rows[place][token] = next.map_or(left.0, |next| rows[next][token]);
                let goes_on = rows[place][token] != left.0;
                longest[place] = longest[place].max(1 + usize::from(goes_on));
            }
        }
        rows
    }

    /// The places of the links, each after those that it can become. No rule derives itself.
    fn order(&self) -> Vec<usize> {
        let mut units = Vec::new();
        for (production, left) in self.lefts.iter().enumerate() {
            let right = self.tables.right_side(ProductionId::new(production)).next();
            if let (Some(left), Some(Symbol::Nonterminal(link))) = (left, right)
                && let (Ok(outer), Ok(inner)) =
                    (self.links.binary_search(left), self.links.binary_search(&link))
            {
                units.push((outer, inner));
            }
        }
        units.order();
        let mut waiting = vec![0; self.links.len()];
        units.iter().for_each(|&(_, inner)| waiting[inner] += 1);
        let mut order: Vec<usize> = (0..waiting.len()).filter(|&it| waiting[it] == 0).collect();
        let mut done = 0;
        while let Some(&outer) = order.get(done) {
            let own = &units[units.partition_point(|unit| unit.0 < outer)..];
            for &(_, inner) in own.iter().take_while(|unit| unit.0 == outer) {
                waiting[inner] -= 1;
                order.extend((waiting[inner] == 0).then_some(inner));
            }
            done += 1;
        }
        order
    }

    fn chains(&self) -> Option<Chains> {
        let mut contexts = Interner::default();
        let states =
            (0..self.tables.codes.states).map(|it| contexts.number(self.context(StateId(it))));
        let states: Vec<_> = states.collect();
        if contexts.values.len() * self.links.len() * self.tokens > MOST_WORK {
            return None;
        }
        let (order, mut longest) = (self.order(), vec![0; self.links.len()]);
        let rows: Vec<_> =
            contexts.values.iter().map(|it| self.rows(it, &order, &mut longest)).collect();
        let kept: Vec<_> = (0..longest.len()).filter(|&it| longest[it] >= SHORTEST_CHAIN).collect();
        let mut places = vec![NONE; self.links[*kept.last()?].index() + 1];
        (0..).zip(&kept).for_each(|(place, &link)| places[self.links[link].index()] = place);

        let mut ends = Interner::default();
        let offset = |number: u32, size: usize| u16::try_from(number as usize * size).ok();
        let kept_rows = rows.iter().flat_map(|rows| kept.iter().map(move |&link| &rows[link]));
        let starts = kept_rows.map(|row| offset(ends.number(row.clone()), self.tokens));
        Some(Chains {
            places: places.into_iter().collect(),
            states: states.iter().map(|&it| offset(it, kept.len())).collect::<Option<_>>()?,
            contexts: starts.collect::<Option<_>>()?,
            ends: ends.values.into_iter().flatten().collect(),
        })
    }
}
