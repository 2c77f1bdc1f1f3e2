//! Counts while the parser runs. A node's *shape* at order 0 is the list of its own and its helpers'
//! productions; one order higher, that and its children's shapes. Only shapes are counted, and each
//! is turned into parts once.

use std::ops::ControlFlow;
use std::sync::Arc;

use mltg_grammar::grammar::InstanceId;
use mltg_runtime::driver::{Frame, Semantics, Stack, Stop, drive};
use mltg_runtime::span::Span;
use mltg_runtime::tables::{ProductionId, StateId, Terminal};
use mltg_runtime::token::{Replay, Token, TokenSource};
use rustc_hash::FxHashMap;

use super::Refusal;
use super::decode::{Decoded, MOST_COMBINATIONS, Mark, Production, decode};
use super::measure::Measure;
use super::model::PointId;
use super::suite::{Hits, Part};
use crate::sample::trees::Numbering;

/// Between inputs, the shapes are forgotten once they hold so many numbers.
const MOST_KEPT: usize = 1 << 22;
const NO_LINK: u32 = u32::MAX;

/// A node that its parent has not yet taken.
struct Child {
    rule: InstanceId,
    /// The first and the last of the nodes at and below it that wait to learn their place.
    waiting: Option<(u32, u32)>,
}

pub struct Counter<'m> {
    measure: &'m Measure,
    productions: &'m [Production],
    /// Whether a node's children do not matter.
    is_flat: bool,
    /// The helpers' productions that no node has taken yet.
    log: Vec<u32>,
    /// For each helper on the parser's stack, where its log starts and its number of children.
    helpers: Vec<(u32, u32)>,
    children: Vec<Child>,
    /// For each of `children`, its shapes below the full order.
    lower: Vec<u32>,
    /// Shapes that wait, each with the next in its list.
    links: Vec<(u32, u32)>,
    /// For each order. At order 0 the first shapes are the productions by themselves.
    shapes: Vec<Numbering<Arc<[u32]>>>,
    kept: usize,
    decoded: FxHashMap<(usize, u32), Result<Arc<Decoded>, InstanceId>>,
    counts: Vec<u64>,
    counted: Vec<u32>,
    placed: FxHashMap<(u32, Option<PointId>), u64>,
}

impl<'m> Counter<'m> {
    pub fn new(measure: &'m Measure) -> Self {
        let mut shapes = vec![Numbering::default(); measure.order + 1];
        (0..measure.productions.len() as u32).for_each(|id| _ = shapes[0].number([id].into()));
        let (log, helpers, children, lower, links, decoded, counted, placed) = Default::default();
        Self {
            measure,
            productions: &measure.productions,
            is_flat: measure.order == 0 && !measure.units.has_places(),
            counts: vec![0; measure.productions.len()],
            kept: 0,
            shapes,
            log,
            helpers,
            children,
            lower,
            links,
            decoded,
            counted,
            placed,
        }
    }

    /// What the tokens of `source` show, unless they are no sentence.
    pub fn count(
        &mut self,
        start: StateId,
        source: &mut impl TokenSource,
    ) -> Result<Option<Hits>, Refusal> {
        if self.kept > MOST_KEPT {
            *self = Self::new(self.measure);
        }
        let stop = drive(&self.measure.description.tables, &mut Stack::new(start), source, self);
        if let Some(root) = self.children.pop() {
            self.place(root.waiting, None);
        }
        let counted = self
            .counted
            .drain(..)
            .map(|it| ((it, None), std::mem::take(&mut self.counts[it as usize])));
        let counted: Vec<_> = counted.chain(self.placed.drain()).collect();
        self.log.clear();
        self.helpers.clear();
        self.children.clear();
        self.lower.clear();
        self.links.clear();
        (stop == Stop::Accepted).then(|| self.parts(&counted)).transpose()
    }

    pub fn count_kinds(
        &mut self,
        start: StateId,
        kinds: &[Terminal],
    ) -> Result<Option<Hits>, Refusal> {
        let tokens: Vec<Token> = kinds.iter().map(|&kind| Token::new(kind, 0, 0)).collect();
        self.count(start, &mut Replay { rest: &tokens, last: Token::START })
    }

    fn parts(&mut self, counted: &[((u32, Option<PointId>), u64)]) -> Result<Hits, Refusal> {
        let (Measure { model, units, order, .. }, mut hits) = (self.measure, Hits::default());
        for &((shape, place), times) in counted {
            let decoded = self.decoded(*order, shape).map_err(|rule| {
                let name = &model.rule(rule).name;
                let message = format!("one `{name}` passes the limit on the combinations of a node, {MOST_COMBINATIONS}");
                Refusal::new(message).with_help("choose a lower order")
            })?;
            let unit = units.at(decoded.rule, place);
            let marks = decoded.marks.iter().map(|&(mark, count)| match mark {
                Mark::Way(point, way) => (Part::Way(unit, point, way), count),
                Mark::Passes(id, passes) => (Part::Passes(unit, id, passes), count),
            });
            let combinations =
                decoded.combinations.iter().map(|it| (Part::Combination(unit, it.0.clone()), it.1));
            for (part, count) in marks.chain(combinations) {
                let known = hits.entry(part).or_default();
                *known = known.saturating_add(count.saturating_mul(times));
            }
        }
        Ok(hits)
    }

    /// The order bounds the recursion.
    fn decoded(&mut self, order: usize, shape: u32) -> Result<Arc<Decoded>, InstanceId> {
        if let Some(known) = self.decoded.get(&(order, shape)) {
            return known.clone();
        }
        let (mut log, mut children) =
            (self.shapes[order].values[shape as usize].clone(), Vec::new());
        if order > 0 {
            for &child in &log[1..] {
                children.push(self.decoded(order - 1, child)?.combinations.clone());
            }
            log = self.shapes[0].values[log[0] as usize].clone();
        }
        let folds = order == 0 && !self.measure.units.has_places();
        let decoded =
            decode(&self.measure.model, self.productions, &log, children, folds).map(Arc::new);
        self.kept += decoded.as_ref().map_or(0, |it| it.combinations.len());
        self.decoded.insert((order, shape), decoded.clone());
        decoded
    }

    /// The shape that the log holds from `start` on, which it then loses.
    #[inline]
    fn take_shape(&mut self, order: usize, start: usize) -> u32 {
        let (shapes, key) = (&mut self.shapes[order], &self.log[start..]);
        let shape = shapes.find(key).unwrap_or_else(|| {
            self.kept += key.len();
            self.counts.resize(self.counts.len().max(shapes.values.len() + 1), 0);
            shapes.number(key.into())
        });
        self.log.truncate(start);
        shape as u32
    }

    #[inline(always)]
    fn tally(&mut self, shape: u32) {
        let count = &mut self.counts[shape as usize];
        if *count == 0 {
            self.counted.push(shape);
        }
        *count += 1;
    }

    /// A helper, or a rule that has helpers.
    #[inline]
    fn gather(&mut self, id: u32, production: &Production) {
        let first = self.helpers.len() - production.helpers as usize;
        let start = self.helpers.get(first).map_or(self.log.len() as u32, |it| it.0);
        let children = self.helpers.drain(first..).fold(production.children, |sum, it| sum + it.1);
        self.log.push(id);
        let Some(rule) = production.rule else { return self.helpers.push((start, children)) };
        let shape = self.take_shape(0, start as usize);
        if self.is_flat { self.tally(shape) } else { self.node(rule, shape, children as usize) }
    }

    #[inline(never)]
    fn node(&mut self, rule: InstanceId, own: u32, children: usize) {
        let (Measure { order, units, .. }, first) = (self.measure, self.children.len() - children);
        let (mut shape, end) = (own, self.lower.len());
        for level in 0..*order {
            self.lower.push(shape);
            let start = self.log.len();
            self.log.push(own);
            self.log.extend(self.lower[first * order..end].iter().skip(level).step_by(*order));
            shape = self.take_shape(level + 1, start);
        }
        self.lower.drain(first * order..end);
        let mut waiting = units.group(rule).map(|_| {
            self.links.push((shape, NO_LINK));
            (self.links.len() as u32 - 1, self.links.len() as u32 - 1)
        });
        for index in first..self.children.len() {
            let Child { rule: inner, waiting: Some(list) } = self.children[index] else { continue };
            match &mut waiting {
                Some(own) if units.group(inner) == units.group(rule) => {
                    self.links[own.1 as usize].1 = list.0;
                    own.1 = list.1;
                }
                // A node past the limit is refused when its parts are asked for.
                _ => {
                    if let Ok(decoded) = self.decoded(0, own) {
                        self.place(Some(list), Some(decoded.uses[index - first]));
                    }
                }
            }
        }
        if waiting.is_none() {
            self.tally(shape);
        }
        self.children.truncate(first);
        self.children.push(Child { rule, waiting });
    }

    fn place(&mut self, waiting: Option<(u32, u32)>, place: Option<PointId>) {
        let mut link = waiting.map_or(NO_LINK, |list| list.0);
        while let Some(&(shape, next)) = self.links.get(link as usize) {
            *self.placed.entry((shape, place)).or_default() += 1;
            link = next;
        }
    }
}

impl Semantics for Counter<'_> {
    #[inline(always)]
    fn reduce(&mut self, id: ProductionId, _: &[Frame], _: Span) -> ControlFlow<()> {
        let production = &self.productions[id.index()];
        match production.rule {
            Some(_) if production.helpers == 0 && self.is_flat => self.tally(id.0.into()),
            Some(rule) if production.helpers == 0 => {
                self.node(rule, id.0.into(), production.children as usize)
            }
            _ => self.gather(id.0.into(), production),
        }
        ControlFlow::Continue(())
    }
}
