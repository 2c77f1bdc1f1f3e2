//! The attribute grammar in the form that the runtime takes.

use mltg_runtime::attributes::{self as runtime, Schema};

use super::model::*;
use crate::description::Description;

pub struct Tables<'a> {
    symbols: Vec<&'a str>,
    slots: Vec<runtime::Slot<'a>>,
    forms: Vec<runtime::Form>,
    equations: Vec<runtime::Equation>,
    reads: Vec<Occurrence>,
    steps: &'a [Step],
    reductions: Vec<Option<FormId>>,
}

impl<'a> Tables<'a> {
    pub fn new(model: &'a Attributes, description: &Description) -> Self {
        let slot = |id: SlotId| {
            let Slot { name, symbol, flow, is_hidden, .. } = model.slot(id);
            let (is_inherited, is_circular) =
                (*flow == Flow::Inherited, model.start_value(id).is_some());
            runtime::Slot {
                name,
                symbol: *symbol,
                is_inherited,
                is_local: *flow == Flow::Local,
                is_circular,
                is_hidden: *is_hidden,
            }
        };
        let form = |form: &Form| runtime::Form {
            symbol: form.symbol,
            children: form.children.len() as u32,
            steps: form.steps,
            equations: (form.equations.start as u32, form.equations.end as u32),
        };
        let (mut equations, mut reads) = (Vec::new(), Vec::new());
        for equation in &model.equations {
            let first = reads.len() as u32;
            reads.extend(equation.inputs());
            let (target, is_on_demand) = (equation.target, equation.is_on_demand);
            equations.push(runtime::Equation {
                target,
                reads: (first, reads.len() as u32),
                is_on_demand,
            });
        }
        // The nonterminals of the rules' instances have the same numbers as they.
        let bnf = &description.lowered.bnf;
        let reductions = description.origins.iter().map(|origin| {
            let production = &bnf.productions[origin.as_ref()?.index()];
            bnf.nonterminals[production.left.index()].rule?;
            Some(model.symbols[production.left.index()].forms[production.alternative])
        });
        Self {
            symbols: model.symbols.iter().map(|symbol| &*symbol.name).collect(),
            slots: (0..model.slots.len()).map(SlotId::new).map(slot).collect(),
            forms: model.forms.iter().map(form).collect(),
            equations,
            reads,
            steps: &model.steps,
            reductions: reductions.collect(),
        }
    }

    pub fn schema(&self) -> Schema<'_> {
        let Self { symbols, slots, forms, equations, reads, steps, reductions } = self;
        Schema { symbols, slots, forms, equations, reads, steps, reductions }
    }
}
