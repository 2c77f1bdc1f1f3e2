//! Builds the tree while the parser runs.
//!
//! The parser's productions do not say which way was taken through an alternative's groups, so its
//! symbols are matched against the alternative once more. A grammar's tables stay the same with
//! attributes and without.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::tree::{HEADER, TOKEN};
use super::{FormId, NodeId, Schema, Step, Tree};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::driver::{Frame, Semantics};
use crate::errors::Errors;
use crate::lexer::Language;
use crate::parse::{Job, Options, Sentence};
use crate::preprocess::{self, Dialect};
use crate::source::{Source, SourceFile};
use crate::span::Span;
use crate::tables::{ProductionId, StateId};
use crate::token::{Text, Token};

/// The most words of a tree, since a word must be able to name a node.
const MOST_WORDS: usize = 4_000_000_000;

/// A token or a rule's node that has no parent yet.
#[derive(Clone, Copy)]
struct Found {
    /// A terminal, or the complement of a symbol.
    kind: u32,
    node: NodeId,
    span: Span,
}

struct Builder<'a> {
    schema: &'a Schema<'a>,
    tree: Tree,
    found: Vec<Found>,
    /// For each symbol on the parser's stack, where it starts in `found`.
    starts: Vec<u32>,
    matcher: Matcher,
    children: Vec<u32>,
    /// For each open group, where it starts in `found`.
    groups: Vec<usize>,
}

pub fn preprocess<'a>(file: SourceFile<'a>, dialect: &Dialect) -> Result<Source<'a>, Errors> {
    let (source, errors) = preprocess::run(vec![file], dialect, &preprocess::Options::default());
    let errors: Errors = errors.into_iter().collect();
    if errors.has_errors() { Err(errors) } else { Ok(source) }
}

/// The text of a token or a node.
#[inline(always)]
pub fn text<T: Text + ?Sized>(input: &T, span: Span) -> &T {
    input.part(span).unwrap_or_else(|| T::of_sample(b""))
}

impl Tree {
    pub fn parse<T: Text + ?Sized>(
        language: &impl Language,
        schema: &Schema<'_>,
        input: &T,
        start: StateId,
        options: Options<'_>,
    ) -> Result<Self, Errors> {
        let mut builder = Builder::new(schema);
        let job = Job { start, recovers: false, is_fallible: false, options };
        let errors = job.run(language, input.as_ref(), &mut builder).errors(input, Vec::new());
        if errors.has_errors() {
            Err(errors)
        } else {
            builder.finish(&Source::single(input.as_file()))
        }
    }

    pub fn of_sentence(
        schema: &Schema<'_>,
        source: &Source<'_>,
        sentence: &Sentence<'_>,
        options: Options<'_>,
    ) -> Result<Self, Errors> {
        let mut builder = Builder::new(schema);
        sentence.run(&mut &mut builder, options.observer);
        let errors = Errors::locate(sentence.errors().to_vec(), source);
        if errors.has_errors() { Err(errors) } else { builder.finish(source) }
    }
}

impl Semantics for &mut Builder<'_> {
    #[inline]
    fn shift(&mut self, token: Token) {
        self.starts.push(self.found.len() as u32);
        self.found.push(Found { kind: token.kind.0.into(), node: NodeId(0), span: token.span });
    }

    #[inline]
    fn reduce(&mut self, production: ProductionId, right: &[Frame], span: Span) -> ControlFlow<()> {
        if right.is_empty() {
            self.starts.push(self.found.len() as u32);
        }
        self.starts.truncate(self.starts.len() + 1 - right.len().max(1));
        if let Some(form) = self.schema.reductions[production.index()] {
            self.make(form, self.starts[self.starts.len() - 1] as usize, span);
        }
        if self.tree.words.len() > MOST_WORDS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl<'a> Builder<'a> {
    fn new(schema: &'a Schema<'a>) -> Self {
        Self {
            schema,
            tree: Tree {
                words: Vec::new(),
                counts: vec![0; schema.symbols.len()],
                root: NodeId(0),
            },
            found: Vec::new(),
            starts: Vec::new(),
            matcher: Matcher::default(),
            children: Vec::new(),
            groups: Vec::new(),
        }
    }

    fn finish(self, source: &Source<'_>) -> Result<Tree, Errors> {
        match self.found.first() {
            Some(root) if self.tree.words.len() <= MOST_WORDS => {
                Ok(Tree { root: root.node, ..self.tree })
            }
            _ => {
                let message = format!("this passes the limit on a tree's size, {MOST_WORDS} words");
                let error = Diagnostic::error(ErrorKind::Input, Span::at(0), message);
                Err(Errors::locate(vec![error], source))
            }
        }
    }

    /// Makes a node of all that was found from `first` on.
    fn make(&mut self, form: FormId, first: usize, span: Span) {
        let Self { schema, tree, found, matcher, children, groups, .. } = self;
        let (mut step, mut next) = (schema.forms[form.index()].steps as usize, first);
        // Most alternatives have no choice to make, and need no search.
        let mut choices = None;
        loop {
            step += 1;
            match schema.steps[step - 1] {
                Step::Skip(_) => next += 1,
                Step::Token(_) => {
                    let span = found[next].span.upright();
                    children.push(tree.words.len() as u32);
                    tree.words.extend([TOKEN, 0, span.start, span.end]);
                    next += 1;
                }
                Step::Node(_) => {
                    children.push(found[next].node.0);
                    next += 1;
                }
                Step::Fork(other) => {
                    let index = choices.get_or_insert_with(|| {
                        matcher.search(schema.steps, step - 1, &found[next..]);
                        0
                    });
                    step = if matcher.choices[*index] { other as usize } else { step };
                    *index += 1;
                }
                Step::Jump(target) => step = target as usize,
                Step::Open => groups.push(next),
                Step::Close => _ = groups.pop(),
                Step::Make(inner) => {
                    let covered = match &found[groups.last().copied().unwrap_or(first)..next] {
                        [] if next == first => Span::at(span.upright().start),
                        [] => Span::at(found[next - 1].span.end),
                        all => all[0].span.to(all[all.len() - 1].span),
                    };
                    let node = tree.add(schema, inner, covered, children);
                    children.push(node.0);
                }
                Step::End => break,
            }
        }
        let node = tree.add(schema, form, span, children);
        found.truncate(first);
        found.push(Found { kind: !schema.forms[form.index()].symbol.0, node, span });
    }
}

impl Tree {
    #[inline(always)]
    fn add(
        &mut self,
        schema: &Schema<'_>,
        id: FormId,
        span: Span,
        children: &mut Vec<u32>,
    ) -> NodeId {
        let (form, span) = (&schema.forms[id.index()], span.upright());
        let (node, count) = (NodeId::new(self.words.len()), &mut self.counts[form.symbol.index()]);
        let header: [u32; HEADER] = [id.0, *count, span.start, span.end];
        *count += 1;
        self.words.extend(header);
        let first = children.len() - form.children as usize;
        children[first..].iter().for_each(|&child| self.words.push(child));
        children.truncate(first);
        node
    }
}

/// A backtracking search that tries no fork twice at one position.
#[derive(Default)]
struct Matcher {
    /// For each fork on the way, whether it jumps.
    choices: Vec<bool>,
    /// The forks whose jump is still to try: the step, the position, and the choices before.
    untried: Vec<(u32, u32, u32)>,
}

impl Matcher {
    fn search(&mut self, steps: &[Step], mut step: usize, found: &[Found]) {
        self.choices.clear();
        self.untried.clear();
        let (mut next, mut exhausted) = (0, None::<HashSet<(u32, u32)>>);
        loop {
            let wanted = match steps[step] {
                Step::Skip(terminal) | Step::Token(terminal) => Some(terminal.into()),
                Step::Node(symbol) => Some(!symbol.0),
                Step::End if next == found.len() => return,
                Step::End => None,
                Step::Fork(_)
                    if exhausted
                        .as_ref()
                        .is_some_and(|it| it.contains(&(step as u32, next as u32))) =>
                {
                    None
                }
                Step::Fork(_) => {
                    self.untried.push((step as u32, next as u32, self.choices.len() as u32));
                    self.choices.push(false);
                    step += 1;
                    continue;
                }
                Step::Jump(target) => {
                    step = target as usize;
                    continue;
                }
                Step::Open | Step::Close | Step::Make(_) => {
                    step += 1;
                    continue;
                }
            };
            if wanted.is_some() && found.get(next).map(|it| it.kind) == wanted {
                (step, next) = (step + 1, next + 1);
                continue;
            }
            let (fork, position, choices) =
                self.untried.pop().expect("the parser has matched this alternative");
            // A way that failed on its first symbol is cheap to try again.
            if position as usize != next {
                exhausted.get_or_insert_default().insert((fork, position));
            }
            let Step::Fork(other) = steps[fork as usize] else {
                unreachable!("only forks are kept")
            };
            self.choices.truncate(choices as usize);
            self.choices.push(true);
            (step, next) = (other as usize, position as usize);
        }
    }
}
