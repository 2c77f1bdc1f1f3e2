//! `fn __evaluate`, which holds the attributes and hands the equations to the runtime.

use mltg_grammar::attributes::model::*;
use mltg_grammar::grammar::Parameter;

use super::functions::Calls;
use super::{Evaluator, shown};
use crate::code::{Code, emit};
use crate::expansion::{at, user};
use mltg_grammar::sorted::SortedSet;
use mltg_runtime::order::Order;

fn node(place: u32) -> String {
    if place == 0 { "__node".to_owned() } else { format!("__tree.at(__node, {place})") }
}

/// A call of `method` on the attribute's column, with more `arguments` after the rank.
fn column(occurrence: Occurrence, method: &str, arguments: &str) -> String {
    format!("__column{}.{method}(__rank{}{arguments})", occurrence.slot.0, occurrence.place)
}

impl Evaluator<'_> {
    /// It gives an `Option` for each start symbol.
    pub(super) fn evaluate(&self, code: &mut Code, calls: &Calls) {
        let (types, model) = (&self.parser.types, self.model);
        let parameter = |it: &Parameter| format!(", {}: {}", user(it.span), user(it.ty));
        let results: String = self
            .starts()
            .map(|symbol| format!("__Option<{}>, ", self.result_type(symbol)))
            .collect();
        emit!(
            code,
            "#[allow(unused_variables, unreachable_code)]
            fn __evaluate{}, __W: __at::Watch>(__tree: &__at::Tree, __input: &'input {}, __messages: &__at::Messages<'_>, __watch: &mut __W{}) -> ({results}) {}{{",
            types.generics.strip_suffix('>').unwrap_or_default(),
            types.text,
            self.resolved.header.parameters.iter().map(parameter).collect::<String>(),
            types.bounds
        );
        for (index, slot) in model.slots.iter().enumerate() {
            let kind = match slot.ty.cost() {
                _ if slot.is_shared => "Shared",
                Cost::Number => "Numbers",
                _ => "Owned",
            };
            emit!(
                code,
                "let mut __column{index} = __at::{kind}::<{}>::new(__tree.count(__at::{:?}));",
                self.ty(&slot.ty),
                slot.symbol
            );
        }
        code.lines("let __start = __tree.form(__tree.root()).map(|__form| __SCHEMA.forms[__form.index()].symbol.0);");
        code.lines("let __visits: &[u32] = match __start {");
        self.starts().for_each(|symbol| {
            emit!(code, "__Some({}) => &{:?},", symbol.0, model.symbol(symbol).visits)
        });
        code.lines("_ => &[],\n};");
        self.fixed_order(code, calls);
        self.on_demand(code, calls);
        code.lines("let __rank0 = __tree.rank(__tree.root());\n(");
        for symbol in self.starts() {
            let field = |slot| {
                format!(
                    "r#{}: {}, ",
                    model.slot(slot).name,
                    self.take(Occurrence { place: 0, slot })
                )
            };
            let fields: String = self.results(symbol).map(field).collect();
            emit!(
                code,
                "(__is_solved && __start == __Some({})).then(|| {} {{ {fields}}}),",
                symbol.0,
                self.result_name(symbol)
            );
        }
        code.lines(")\n}");
    }

    fn fixed_order(&self, code: &mut Code, calls: &Calls) {
        code.lines("__at::visit(__tree, __visits, #[cfg_attr(not(debug_assertions), inline(always))] |__state, __node| match __state {");
        for state in &self.model.states {
            emit!(code, "{} => {{", state.number);
            self.ranks(code, &state.equations);
            state.equations.iter().for_each(|&id| self.equation(code, id, calls));
            match state.visit {
                Some((place, offset, Some(resume))) => emit!(
                    code,
                    "__at::Next::Visit {{ place: {place}, offset: {offset}, resume: {resume} }}"
                ),
                Some((place, offset, None)) => {
                    emit!(code, "__at::Next::LastVisit {{ place: {place}, offset: {offset} }}")
                }
                None => code.lines("__at::Next::Leave"),
            }
            code.lines("}");
        }
        code.lines("_ => __at::Next::Leave,\n});");
    }

    fn on_demand(&self, code: &mut Code, calls: &Calls) {
        if self.model.equations.iter().all(|it| !it.is_on_demand) {
            return code.lines("let __is_solved = true;");
        }
        code.lines(
            "let __is_solved = __at::solve(&__SCHEMA, __tree, __messages, &mut |__equation, __node, __call| {
            let mut __has_changed = false;
            match (__equation.0, __call) {",
        );
        for (index, equation) in
            self.model.equations.iter().enumerate().filter(|(_, it)| it.is_on_demand)
        {
            let id = EquationId::new(index);
            if let Some((target, start)) =
                equation.target.and_then(|it| Some((it, self.model.start_value(it.slot)?)))
            {
                emit!(
                    code,
                    "({index}, __at::Call::Start) => {{\nlet __rank{} = __tree.rank({});",
                    target.place,
                    node(target.place)
                );
                let value = format!(
                    ", __start_{}{}({})",
                    start.start,
                    self.parser.types.turbofish,
                    self.extras(start).1
                );
                emit!(code, "{};\n}}", column(target, "set", &value));
            }
            emit!(code, "({index}, __at::Call::Run {{ keep: __keep }}) => {{");
            self.ranks(code, &[id]);
            self.equation(code, id, calls);
            code.lines("}");
        }
        code.lines("_ => {}\n}\n__has_changed\n});");
    }

    fn ranks(&self, code: &mut Code, equations: &[EquationId]) {
        let equations = equations.iter().map(|id| &self.model.equations[id.index()]);
        let places = equations.flat_map(|it| it.inputs().chain(it.target)).map(|it| it.place);
        for place in places.collect::<SortedSet<u32>>() {
            emit!(code, "let __rank{place} = __tree.rank({});", node(place));
        }
    }

    /// A shared value may have to be cloned, and rustc says at its type if it cannot be.
    fn take(&self, occurrence: Occurrence) -> String {
        match self.model.slot(occurrence.slot) {
            Slot { is_shared: true, ty: Type::Written { span, .. }, .. } => {
                column(occurrence, &at(*span, "take"), "")
            }
            _ => column(occurrence, "take", ""),
        }
    }

    /// `last` if the read at `index` may move its value, and else `earlier`.
    fn if_last(&self, equation: &Equation, index: usize, last: String, earlier: String) -> String {
        let bit = equation.reads[..index].iter().filter_map(Read::occurrence).count();
        match (equation.reads[index].is_last, equation.is_iterated) {
            (true, false) => last,
            (true, true) if bit < 64 => {
                format!("if __keep >> {bit} & 1 == 0 {{ {last} }} else {{ {earlier} }}")
            }
            _ => earlier,
        }
    }

    fn value(&self, equation: &Equation, index: usize) -> String {
        let read = &equation.reads[index];
        match read.source {
            Source::Text(place) => format!("__at::text(__input, __tree.span({}))", node(place)),
            Source::Range(place) => format!("__tree.span({}).range()", node(place)),
            Source::Attribute(source)
                if !read.is_owned && matches!(equation.body, Body::Rust(_) | Body::Check(..)) =>
            {
                column(source, "get", "")
            }
            Source::Attribute(source) => {
                let span = if read.span.is_empty() { equation.span } else { read.span };
                let clone = column(source, &at(span, "cloned"), "");
                self.if_last(equation, index, self.take(source), clone)
            }
        }
    }

    fn equation(&self, code: &mut Code, id: EquationId, calls: &Calls) {
        let (model, equation) = (self.model, &self.model.equations[id.index()]);
        if !matches!(equation.body, Body::Release) {
            emit!(code, "__watch.begin(__at::{id:?}, __node);");
            match model.aliasing(equation) {
                Some((source, target)) if model.slot(source.slot).is_shared => {
                    let cell = self.if_last(
                        equation,
                        0,
                        column(source, "take_cell", ""),
                        column(source, "share", ""),
                    );
                    emit!(
                        code,
                        "let __cell = {cell};\n{};",
                        column(target, "set_cell", ", __cell")
                    );
                    return;
                }
                _ => self.compute(code, equation, &calls[id.index()]),
            }
        }
        let is_borrowed =
            |read: &&Read| !read.is_owned && matches!(equation.body, Body::Rust(_) | Body::Release);
        let last = equation
            .reads
            .iter()
            .filter(is_borrowed)
            .filter(|it| it.is_last && !equation.is_iterated);
        last.filter_map(Read::occurrence)
            .for_each(|source| emit!(code, "{};", column(source, "release", "")));
    }

    fn compute(&self, code: &mut Code, equation: &Equation, call: &str) {
        // Taking changes a column, so it comes before any borrowing.
        let mut order: Vec<usize> = (0..equation.reads.len()).collect();
        order.order_by_key(|&index| !equation.reads[index].is_owned);
        order
            .into_iter()
            .for_each(|index| emit!(code, "let __read{index} = {};", self.value(equation, index)));
        let arguments: String =
            (0..equation.reads.len()).map(|index| format!("__read{index}, ")).collect();
        let value = match equation.body {
            Body::Rust(_) | Body::Check(..) => format!("{call}{arguments})"),
            Body::Copy | Body::Release => "__read0".to_owned(),
            Body::Some => "__Some(__read0)".to_owned(),
            Body::None => "__None".to_owned(),
            Body::NewList => "__Vec::new()".to_owned(),
            Body::Push => "{ let mut __list = __read0; __list.push(__read1); __list }".to_owned(),
        };
        emit!(code, "let __value = {value};");
        if let (Body::Check(..), Some(checked)) = (&equation.body, equation.inputs().next()) {
            let (name, predicate) = (self.model.slot_name(checked.slot), self.quote(equation.span));
            emit!(
                code,
                "if let __Some(__value) = __value {{
                __watch.failed();
                __messages.failed_check(__tree.span(__node), {name:?}, {predicate:?}, __value);
                }}"
            );
        }
        let Some(target) = equation.target else { return };
        let start = self.model.start_value(target.slot);
        // In a cycle a copy is recorded too, since its source has no value before the first round.
        if matches!(equation.body, Body::Rust(_)) || start.is_some() {
            emit!(code, "if __W::IS_ON {{ __watch.value({}); }}", shown("__value"));
        }
        match start {
            Some(start) => emit!(
                code,
                "__has_changed = {};",
                column(target, &at(start, "update"), ", __value")
            ),
            None => emit!(code, "{};", column(target, "set", ", __value")),
        }
    }
}
