//! The plan file: which rules are counted by place, what is excluded and why, and what is needed.

use mltg_grammar::grammar::InstanceId;
use mltg_grammar::report::{Fallible, error};
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;
use mltg_runtime::tables::Terminal;

use super::model::{Model, RepeatId};
use super::pattern::{Element, Pattern, PatternId, Patterns};
use super::units::{UnitId, Units};

const HEADING: &str = "mltg coverage plan 1";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Every use of the rule. The pattern matches all its combinations.
    Rule(PatternId),
    Combinations(PatternId),
    Passes(RepeatId, usize),
}

pub struct Target {
    pub rule: InstanceId,
    /// Only this place of the rule.
    pub unit: Option<UnitId>,
    pub aim: Aim,
    /// As the plan has it.
    pub text: String,
}

impl Target {
    /// Whether it names a combination of `unit` that matches these patterns.
    pub fn names(&self, unit: Option<UnitId>, matched: &[PatternId]) -> bool {
        matches!(self.aim, Aim::Rule(id) | Aim::Combinations(id) if matched.contains(&id))
            && (self.unit.is_none() || self.unit == unit)
    }

    pub fn names_passes(&self, unit: UnitId, id: RepeatId, passes: usize) -> bool {
        self.aim == Aim::Passes(id, passes) && self.unit.is_none_or(|own| own == unit)
    }
}

#[derive(Default)]
pub struct Plan {
    pub patterns: Patterns,
    /// Each with its reason.
    pub exclusions: Vec<(Target, String)>,
    pub needs: Vec<(Target, u64)>,
}

impl Plan {
    /// Why a combination that matches these patterns is excluded. Inside another it has no `unit`.
    pub fn reason(&self, unit: Option<UnitId>, matched: &[PatternId]) -> Option<&str> {
        self.exclusions.iter().find(|it| it.0.names(unit, matched)).map(|it| &*it.1)
    }

    /// The groups of rules that `text` asks to count by place. They are added to `groups`.
    pub fn separate(text: &str, model: &Model, groups: &mut Vec<Vec<InstanceId>>) -> Fallible<()> {
        for mut line in lines(text)? {
            if !line.eat_word("separate") {
                continue;
            }
            groups.push(Vec::new());
            while !line.is_done() || groups.last().is_some_and(Vec::is_empty) {
                let (start, rule) = (line.at, line.rule(model)?);
                if groups.iter().flatten().any(|&known| known == rule) {
                    Err(error(Span::new(start, line.at), "this rule is already counted by place"))?;
                }
                groups.last_mut().into_iter().for_each(|group| group.push(rule));
                line.eat(",");
            }
        }
        Ok(())
    }

    pub fn read(text: &str, model: &Model, units: &Units) -> Fallible<Self> {
        let mut plan = Self::default();
        for mut line in lines(text)? {
            if line.eat_word("exclude") {
                let target = plan.target(&mut line, model, units)?;
                if !line.eat_word("because") || line.rest().is_empty() {
                    Err(line.expected("`because` and a reason"))?;
                }
                plan.exclusions.push((target, line.rest().trim_end().to_owned()));
            } else if line.eat_word("need") {
                let cases = line.word().parse().map_err(|_| line.expected("a number of cases"))?;
                line.eat(line.word());
                let target = plan.target(&mut line, model, units)?;
                if !line.is_done() {
                    Err(line.expected("the end of the line"))?;
                }
                plan.needs.push((target, cases));
            } else if !line.eat_word("separate") {
                Err(line.expected("`separate`, `exclude` or `need`"))?;
            }
        }
        Ok(plan)
    }

    fn target(&mut self, line: &mut Line<'_>, model: &Model, units: &Units) -> Fallible<Target> {
        let start = line.skip_blanks();
        let places = units.ids().filter(|&id| units.get(id).place.is_some());
        let unit = line.longest(places.map(|id| (id, &*units.get(id).name)));
        let rule = unit.map_or_else(|| line.rule(model), |unit| Ok(units.get(unit).rule))?;
        if unit.is_none() && line.text[line.at..].starts_with('@') {
            let places: Vec<_> =
                units.all.iter().filter(|it| it.rule == rule && it.place.is_some()).collect();
            let names = places.iter().map(|it| &*it.name).collect::<Vec<_>>().join(", ");
            Err(line.expected("a place of this rule").with_help(match places.is_empty() {
                true => "name the rule on a `separate` line".to_owned(),
                false => format!("the places are {names}"),
            }))?;
        }
        let aim = if line.eat("->") {
            Aim::Combinations(self.pattern(line, model, rule, 0)?)
        } else if line.eat(":") {
            let counters = model.rule(rule).repetitions.iter().flat_map(|&id| {
                let repetition = model.repetition(id);
                repetition
                    .counters()
                    .map(move |passes| (Aim::Passes(id, passes), repetition.counter_name(passes)))
            });
            let counters: Vec<_> = counters.collect();
            let names =
                counters.iter().map(|it| format!("`{}`", it.1)).collect::<Vec<_>>().join(", ");
            line.longest(counters.iter().map(|(aim, name)| (*aim, &**name))).ok_or_else(|| {
                let help = (!counters.is_empty()).then(|| format!("they are {names}"));
                line.expected("a counter of one of the rule's repetitions").with_help(help)
            })?
        } else {
            self.patterns.0.push(Pattern { rule, elements: vec![Element::Any], order: 0 });
            Aim::Rule(PatternId::new(self.patterns.0.len() - 1))
        };
        Ok(Target { rule, unit, aim, text: line.text[start..line.at].trim().to_owned() })
    }

    fn pattern(
        &mut self,
        line: &mut Line<'_>,
        model: &Model,
        rule: InstanceId,
        depth: usize,
    ) -> Fallible<PatternId> {
        let (start, mut elements, mut order) = (line.skip_blanks(), Vec::new(), 0);
        if depth > super::MOST_ORDER {
            Err(error(
                line.span(),
                format!("this passes the limit on the order, {}", super::MOST_ORDER),
            ))?;
        }
        while !line.is_done() && line.word() != "because" && !line.rest().starts_with(']') {
            if line.eat("..") {
                elements.push(Element::Any);
            } else if line.rest().starts_with(['"', '$']) {
                let spellings = model
                    .spellings
                    .iter()
                    .enumerate()
                    .map(|(index, it)| (Terminal::new(index), &**it));
                let token = line
                    .longest(spellings)
                    .ok_or_else(|| line.expected("a token of the grammar"))?;
                elements.push(Element::Token(token));
            } else if !["{", "}", "@"].iter().any(|mark| line.eat(mark)) {
                let used = line.rule(model)?;
                let inner = line
                    .eat("[")
                    .then(|| self.pattern(line, model, used, depth + 1))
                    .transpose()?;
                if inner.is_some() && !line.eat("]") {
                    Err(line.expected("`]`"))?;
                }
                order = inner.map_or(order, |inner| order.max(self.patterns.get(inner).order + 1));
                elements.push(Element::Rule(used, inner));
            }
        }
        self.patterns.0.push(Pattern { rule, elements, order });
        let id = PatternId::new(self.patterns.0.len() - 1);
        if !self.patterns.can_match(model, id) {
            let span = Span::new(start, start + line.text[start..line.at].trim_end().len());
            Err(error(
                span,
                format!("no combination of `{}` has this form", model.rule(rule).name),
            )
            .with_hint("write it as the report does; `..` stands for any symbols"))?;
        }
        Ok(id)
    }
}

/// What is left of a line. `text` ends with the line, and begins with the file.
struct Line<'t> {
    text: &'t str,
    at: usize,
}

/// The lines after the heading that say something. An empty text is an empty plan.
fn lines(text: &str) -> Fallible<Vec<Line<'_>>> {
    let (mut lines, mut end) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        end += line.len();
        let mut line =
            Line { text: &text[..end - line.len() + line.trim_end().len()], at: end - line.len() };
        if !line.is_done() {
            lines.push(line);
        }
    }
    if !lines.is_empty() {
        let mut first = lines.remove(0);
        if !first.eat_word(HEADING) || !first.is_done() {
            let cause = format!("a plan of this version begins with the line `{HEADING}`");
            Err(error(Span::new(first.at, first.text.len()), cause))?;
        }
    }
    Ok(lines)
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl<'t> Line<'t> {
    fn rest(&self) -> &'t str {
        self.text[self.at..].trim_start()
    }

    fn skip_blanks(&mut self) -> usize {
        self.at = self.text.len() - self.rest().len();
        self.at
    }

    fn is_done(&mut self) -> bool {
        self.skip_blanks();
        self.rest().is_empty() || self.rest().starts_with("//")
    }

    fn word(&self) -> &'t str {
        self.rest().split(|it| !is_word(it)).next().unwrap_or_default()
    }

    fn eat(&mut self, mark: &str) -> bool {
        let is_there = self.rest().starts_with(mark);
        if is_there {
            self.at = self.skip_blanks() + mark.len();
        }
        is_there
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.longest([((), word)].into_iter()).is_some()
    }

    /// Takes the longest of `names` that comes next and does not end inside a word.
    fn longest<'n, T>(&mut self, names: impl Iterator<Item = (T, &'n str)>) -> Option<T> {
        let is_whole = |name: &str| {
            self.rest()
                .strip_prefix(name)
                .is_some_and(|after| !(name.ends_with(is_word) && after.starts_with(is_word)))
        };
        let (value, name) = names.filter(|it| is_whole(it.1)).max_by_key(|it| it.1.len())?;
        self.eat(name).then_some(value)
    }

    fn rule(&mut self, model: &Model) -> Fallible<InstanceId> {
        let names = model.rules.iter().map(|rule| &*rule.name);
        self.longest(model.rule_ids().zip(names.clone())).ok_or_else(|| {
            self.expected("the name of a rule").with_help(did_you_mean(self.word(), names)).into()
        })
    }

    fn span(&self) -> Span {
        let start = self.text.len() - self.rest().len();
        Span::new(start, start + self.rest().split_whitespace().next().map_or(0, str::len))
    }

    fn expected(&self, what: &str) -> mltg_runtime::diagnostic::Diagnostic {
        error(self.span(), format!("expected {what}"))
    }
}
