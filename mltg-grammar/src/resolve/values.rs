//! Gives each value its sort, and each action the names that it uses.

use mltg_runtime::span::Span;

use super::scope::{Obstacle, Scope, Visible};
use super::{Written, doubts, natural};
use crate::grammar::*;
use crate::hardware::Hardware;
use crate::read::ast::Sections;
use crate::read::{Name, rust};
use crate::report::{Report, error};
use crate::script::{self, Checker, Program};
use crate::sort::Sort;

/// What is asked of a value.
#[derive(Clone, Copy)]
enum Want<'s> {
    Nothing,
    Anything,
    /// It will be passed on as this, which is also the type of any action that gives it.
    Sort(&'s Sort),
}

struct Typer<'a, 'g> {
    grammar: &'g mut Grammar,
    written: Written<'a>,
    header: &'a Header,
    checker: Checker<'a>,
    report: &'g mut Report,
    scope: Scope,
    /// The earliest binding that an action has used since the innermost repetition began.
    earliest_use: usize,
    /// The names that the action language could see.
    seen: Vec<Name>,
}

pub fn assign<'a>(
    grammar: &mut Grammar,
    written: Written<'a>,
    sections: &'a Sections<'a>,
    hardware: &'a Hardware,
    report: &mut Report,
) -> Program {
    let checker = Checker::new(&sections.items, hardware, report);
    let header = &sections.header;
    let mut typer = Typer {
        grammar,
        written,
        header,
        checker,
        report,
        scope: Scope::default(),
        earliest_use: usize::MAX,
        seen: Vec::new(),
    };
    for index in 0..typer.grammar.instances.len() {
        let instance = &mut typer.grammar.instances[index];
        let (sort, is_class) = (instance.sort.clone(), instance.class.is_some());
        let mut alternatives = std::mem::take(&mut instance.alternatives);
        let want = if sort == Sort::Unit || is_class { Want::Nothing } else { Want::Sort(&sort) };
        for alternative in &mut alternatives {
            typer.alternative(alternative, want);
        }
        typer.grammar.instances[index].alternatives = alternatives;
    }
    if hardware.has_stores() {
        doubts::leading_zeros(written, typer.report);
        // Equations use names too, and so may an action with a mistake.
        if sections.attributes.declarations.is_empty() && !typer.report.has_errors() {
            doubts::unused_bindings(typer.grammar, &typer.seen, typer.report);
        }
    }
    typer.checker.finish(typer.report)
}

impl Typer<'_, '_> {
    /// Gives the sort of the value, and the names bound.
    fn alternative(
        &mut self,
        alternative: &mut Alternative,
        want: Want<'_>,
    ) -> (Sort, Vec<Visible>) {
        let passed = match (want, alternative.items.last()) {
            (Want::Nothing, _) => Vec::new(),
            (_, Some(last)) if last.is_action() => vec![alternative.items.len() - 1],
            _ => self.passed(alternative),
        };
        let outer = self.scope.enter();
        let mut parts = Vec::new();
        for (index, item) in alternative.items.iter_mut().enumerate() {
            let part = passed.iter().position(|&passed| passed == index);
            let want = match (part, want) {
                (None, _) if item.name.is_none() => Want::Nothing,
                (Some(_), Want::Sort(_)) if passed.len() == 1 => want,
                (Some(part), Want::Sort(Sort::Tuple(sorts))) if sorts.len() == passed.len() => {
                    Want::Sort(&sorts[part])
                }
                _ => Want::Anything,
            };
            self.item(item, want);
            parts.extend(part.and(item.sort.clone()));
            if let (Some(name), Some(sort)) = (&item.name, &item.sort) {
                item.binding =
                    Some(self.bind(name.clone(), sort.clone(), natural::class(self.grammar, item)));
            }
        }
        let mut sort = natural::of_parts(parts);
        if let Want::Sort(wanted) = want {
            self.check_passing(alternative, &passed, &sort, wanted);
            sort = wanted.clone();
        }
        match passed[..] {
            [] => {}
            [only] => alternative.value = Value::Item(only),
            _ => alternative.value = Value::Tuple(passed),
        }
        (sort, self.scope.leave(outer))
    }

    /// With no other value, a part that ends in actions gives it.
    fn passed(&self, alternative: &Alternative) -> Vec<usize> {
        let passed = natural::passed(self.grammar, alternative);
        let holds_action = |&index: &usize| {
            !alternative.items[index].is_action()
                && alternative.items[index].contains(Item::is_action)
        };
        if passed.is_empty() {
            (0..alternative.items.len()).filter(holds_action).collect()
        } else {
            passed
        }
    }

    fn check_passing(
        &mut self,
        alternative: &Alternative,
        passed: &[usize],
        sort: &Sort,
        wanted: &Sort,
    ) {
        let types = &self.grammar.rust_types;
        let name = wanted.describe(types);
        let message = match (passed, wanted) {
            (_, Sort::Unknown) | ([], Sort::Unit) => return,
            _ if sort.contains(&|part| *part == Sort::Unknown) => return,
            ([], _) => format!("this alternative has no value, but {name} is needed"),
            ([_], _) | (_, Sort::Tuple(_)) if sort.fits(wanted) => return,
            ([_], _) | (_, Sort::Tuple(_)) => {
                format!("this alternative gives {}, but {name} is needed", sort.describe(types))
            }
            _ => format!("this alternative has {} values, but one {name} is needed", passed.len()),
        };
        let help = match passed.len() {
            0 | 1 => "end it with an action that gives the value",
            _ => "end it with an action, or bind only the one to pass on",
        };
        self.report.add(error(alternative.span, message).with_hint(help));
    }

    fn bind(&mut self, name: Name, sort: Sort, class: Option<usize>) -> BindingId {
        if let Some(parameter) =
            self.header.parameters.iter().find(|parameter| parameter.name == name.text)
        {
            let message = format!("`{}` would hide an argument of the parser", name.text);
            self.report.add(error(name.span, message).with_related(parameter.span, "the argument"));
        }
        self.report.diagnostics.extend(self.checker.hiding(&name, "binding"));
        let binding = BindingId::new(self.grammar.bindings.len());
        self.grammar.bindings.push(Binding { name, sort, class, may_be_absent: false });
        self.scope.add(
            Visible { binding, obstacle: None, is_export: false },
            &self.grammar.bindings,
            self.report,
        );
        binding
    }

    fn item(&mut self, item: &mut Item, want: Want<'_>) {
        let inner_want = |inner: Option<_>| match (want, inner) {
            (Want::Nothing, _) => Want::Nothing,
            (_, Some(inner)) => Want::Sort(inner),
            (_, None) => Want::Anything,
        };
        let sort = match &mut item.kind {
            &mut ItemKind::Token(terminal) => natural::token_sort(self.grammar, terminal),
            &mut ItemKind::Rule(id) => self.grammar.instance(id).sort.clone(),
            &mut ItemKind::Action(index) => self.action(index, want),
            ItemKind::Group(ways) => {
                let has_action = ways
                    .iter()
                    .flat_map(|way| &way.items)
                    .any(|item| item.contains(Item::is_action));
                // A name for the group keeps the group's own sort, unless only the wanted one can type it.
                let want = if matches!(want, Want::Sort(_)) && item.name.is_some() && !has_action {
                    Want::Anything
                } else {
                    want
                };
                let (sorts, names): (Vec<_>, Vec<_>) =
                    ways.iter_mut().map(|way| self.alternative(way, want)).unzip();
                item.exports = self.scope.export(&names, &mut self.grammar.bindings, self.report);
                self.join(&sorts, ways)
            }
            ItemKind::Optional(inner) => {
                let outer = self.scope.enter();
                self.item(
                    inner,
                    inner_want(if let Want::Sort(Sort::Option(inner)) = want {
                        Some(&**inner)
                    } else {
                        None
                    }),
                );
                let names = [self.scope.leave(outer), Vec::new()];
                item.exports = self.scope.export(&names, &mut self.grammar.bindings, self.report);
                Sort::Option(Box::new(inner.sort.clone().unwrap_or(Sort::Unit)))
            }
            ItemKind::Repeat(repeat) => {
                self.repeat(
                    repeat,
                    inner_want(if let Want::Sort(Sort::List(inner)) = want {
                        Some(&**inner)
                    } else {
                        None
                    }),
                );
                Sort::List(Box::new(repeat.item.sort.clone().unwrap_or(Sort::Unit)))
            }
        };
        item.sort = (!matches!(want, Want::Nothing)).then_some(sort);
    }

    fn repeat(&mut self, repeat: &mut Repeat, want: Want<'_>) {
        let first_inner = self.grammar.bindings.len();
        let before = std::mem::replace(&mut self.earliest_use, usize::MAX);
        let mut names = Vec::new();
        for (item, want) in
            [(Some(&mut repeat.item), want), (repeat.separator.as_mut(), Want::Nothing)]
        {
            let outer = self.scope.enter();
            item.into_iter().for_each(|item| self.item(item, want));
            names.extend(self.scope.leave(outer));
        }
        repeat.uses_outer_names = self.earliest_use < first_inner;
        self.earliest_use = self.earliest_use.min(before);
        // They stay only so that a use of one can be explained.
        for name in names.into_iter().rev() {
            self.scope.add_hidden(
                Visible { obstacle: Some(Obstacle::InRepetition), is_export: true, ..name },
                &self.grammar.bindings,
            );
        }
    }

    fn join(&mut self, sorts: &[Sort], ways: &[Alternative]) -> Sort {
        let Some(mut joined) = sorts.first().cloned() else { return Sort::Unknown };
        for (sort, way) in sorts.iter().zip(ways) {
            joined = joined.join(sort).unwrap_or_else(|| {
                let types = &self.grammar.rust_types;
                let message = format!(
                    "this alternative gives {}, but the group's first gives {}",
                    sort.describe(types),
                    joined.describe(types)
                );
                let help = match (sort, &joined) {
                    (Sort::Unit, _) | (_, Sort::Unit) => {
                        "for a value that may be missing, write `(…)?`"
                    }
                    _ => "make the group a rule with a type, and give its alternatives actions",
                };
                self.report.add(
                    error(way.span, message)
                        .with_related(ways[0].span, "the first")
                        .with_hint(help),
                );
                Sort::Unknown
            });
        }
        joined
    }

    fn action(&mut self, index: ActionIndex, want: Want<'_>) -> Sort {
        let mut visible = self.scope.unhidden(&self.grammar.bindings);
        let Grammar { actions, bindings, rust_types, .. } = &mut *self.grammar;
        let action = &mut actions[index.index()];
        action.result = match want {
            Want::Sort(sort) => sort.clone(),
            Want::Nothing | Want::Anything => Sort::Unit,
        };
        match &mut action.code {
            Code::Rust { block, uses_span, .. } => {
                let mentions =
                    rust::mentions(self.written.text, rust::within(self.written.tokens, *block));
                visible
                    .retain(|name| mentions.contains(&&*bindings[name.binding.index()].name.text));
                // The word may as well be a variable of the action's own.
                visible.retain(|name| !matches!(name.obstacle, Some(Obstacle::InRepetition)));
                *uses_span |= mentions.contains(&"span");
                if matches!(want, Want::Anything) {
                    action.result = Sort::Unknown;
                    self.report.add(untyped_action(action.span));
                }
            }
            Code::Unchecked(block) => {
                let to_script = |name: &Visible| {
                    let Binding { name, sort, class, .. } = bindings[name.binding.index()].clone();
                    script::Binding { name, ty: sort.script_type(rust_types), class }
                };
                let scope: Vec<script::Binding> = visible.iter().map(to_script).collect();
                let wanted = (!matches!(want, Want::Anything))
                    .then(|| action.result.script_type(rust_types));
                self.seen.extend(scope.iter().map(|binding| binding.name.clone()));
                let checked = self.checker.action(block, &scope, wanted.as_ref(), self.report);
                visible = checked.uses.iter().map(|&index| visible[index]).collect();
                action.result = match wanted {
                    Some(_) => action.result.for_script(),
                    None => Sort::of_script_type(&checked.result, rust_types),
                };
                action.code = Code::Script(checked.id);
            }
            &mut Code::Keyword { class, member } => {
                visible.clear();
                action.code = Code::Script(self.checker.keyword_action(class, member));
            }
            Code::Script(_) => {}
        }
        for name in &visible {
            name.check_use(action.span, bindings, self.report);
            self.earliest_use = self.earliest_use.min(name.binding.index());
            action.arguments.push(name.binding);
        }
        action.result.clone()
    }
}

fn untyped_action(span: Span) -> mltg_runtime::diagnostic::Diagnostic {
    error(span, "the value of this action is used, but it has no declared type")
        .with_hint("make its group a rule with a type: `Name: Type -> … => { … };`")
}
