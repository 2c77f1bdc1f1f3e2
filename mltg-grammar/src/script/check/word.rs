//! What finishing a word takes: the defaults and `on_emit`.

use super::body::Body;
use super::effects::Graph;
use super::{Checker, constant};
use crate::report::{Report, error, warning};
use crate::script::builtin::Builtin;
use crate::script::typed::{FieldId, Kind, Node, Routine, RoutineId, StoreId};
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn add_defaults(&mut self, report: &mut Report) {
        let hardware = self.hardware;
        self.defaults = vec![None; hardware.fields.len()];
        for (index, field) in hardware.fields.iter().enumerate() {
            let Some(default) = &field.default else { continue };
            let id = FieldId::new(index);
            let mut body = Body::new(self, Type::Int, report);
            let node = body.field_value(default);
            if let Some(value) = constant::number(&node) {
                self.program.constant_defaults.push((id, value));
            } else {
                let name = format!("the default of `{}`", hardware.layout.path(id));
                let routine = body.into_routine(name, Vec::new(), node);
                self.defaults[index] = Some(self.add_routine(routine));
            }
        }
        hardware.check_defaults(&mut self.program.constant_defaults, report);
    }

    pub(super) fn add_on_emit(&mut self, report: &mut Report) {
        for store in &self.hardware.stores {
            let mut routines = Vec::new();
            for block in &store.on_emit {
                let mut body = Body::new(self, Type::Unit, report);
                let node = body.routine_block(block);
                let routine = body.into_routine("`on_emit`".to_owned(), Vec::new(), node);
                routines.push(self.add_routine(routine));
            }
            self.on_emit.push(routines);
        }
    }

    /// Gives each `emit()` and each reading of a field the routine that it needs.
    pub(super) fn link_words(&mut self, report: &mut Report) {
        let defaults = self.defaults.clone();
        self.rewrite(|kind| {
            if let Kind::Field(field, default) = kind {
                *default = defaults[field.index()];
            }
        });
        let graph = Graph::of(&self.program);
        let stores = || (0..self.hardware.stores.len()).map(StoreId::new);
        let routines: Vec<_> = stores().map(|store| self.preparation(store, &graph)).collect();
        let prepared: Vec<_> =
            routines.into_iter().map(|it| it.map(|it| self.add_routine(it))).collect();
        self.rewrite(|kind| {
            if let Kind::Emit { store, prepare, .. } = kind {
                *prepare = prepared.get(store.index()).copied().flatten();
            }
        });
        let graph = Graph::of(&self.program);
        for (store, routine) in self.hardware.stores.iter().zip(prepared) {
            let is_own =
                |node: &Node| matches!(node.kind, Kind::Emit { prepare, .. } if prepare == routine);
            if let Some(span) =
                routine.and_then(|routine| graph.find(&self.program, routine, is_own))
            {
                let message = format!(
                    "this would finish a word of `{}` while one is being finished",
                    store.name.text
                );
                report.add(
                    error(span, message)
                        .with_note("it is reached from `on_emit` or from a default"),
                );
            }
        }
    }

    fn rewrite(&mut self, mut change: impl FnMut(&mut Kind)) {
        fn visit(node: &mut Node, change: &mut impl FnMut(&mut Kind)) {
            change(&mut node.kind);
            node.each_child_mut(|child| visit(child, change));
        }
        self.program.routines.iter_mut().for_each(|routine| visit(&mut routine.body, &mut change));
    }

    /// `on_emit` blocks up to the last that sets a field, the computed defaults, and then the other
    /// blocks. So a default never clashes with `on_emit`, and a block that only checks sees it all.
    fn preparation(&self, store: StoreId, graph: &Graph) -> Option<Routine> {
        let (layout, name) = (&self.hardware.layout, &self.hardware.stores[store.index()].name);
        let (span, blocks) = (name.span, &self.on_emit[store.index()]);
        let sets_field = |node: &Node| {
            matches!(node.kind, Kind::Builtin(Builtin::Set(field) | Builtin::SetBits(field) | Builtin::SetPattern(field), _)
                if layout.field(field).store == store)
        };
        let last_setter =
            blocks.iter().rposition(|&it| graph.find(&self.program, it, sets_field).is_some());
        let (before, after) = blocks.split_at(last_setter.map_or(0, |last| last + 1));
        let call = |routine: RoutineId, ty| Node::new(span, ty, Kind::Call(routine, Vec::new()));
        let mut steps: Vec<Node> = before.iter().map(|&block| call(block, Type::Unit)).collect();
        for (field, _) in layout.fields_of(store) {
            let Some(default) = self.defaults[field.index()] else { continue };
            let is_set = Node::builtin(span, Builtin::IsSet(field), Vec::new());
            let set =
                Node::builtin(span, Builtin::SetDefault(field), vec![call(default, Type::Int)]);
            steps.push(Node::choice(
                span,
                Type::Unit,
                "a default",
                vec![(is_set, Node::unit(span))],
                Some(set),
            ));
        }
        steps.extend(after.iter().map(|&block| call(block, Type::Unit)));
        let name = format!("finishing a word of `{}`", name.text);
        (!steps.is_empty()).then(|| Routine::plain(name, Node::block(steps, Node::unit(span))))
    }

    /// Warns of a store whose fields are set, if no action ever finishes one of its words.
    pub(super) fn doubt_unfinished_words(&self, report: &mut Report) {
        let layout = &self.hardware.layout;
        let mut first_settings = vec![None; layout.stores.len()];
        let mut finished = Vec::new();
        for routine in &self.program.routines {
            routine.body.walk(&mut |node| match node.kind {
                Kind::Emit { store, .. } => finished.push(store.index()),
                Kind::Builtin(Builtin::Set(id) | Builtin::SetBits(id), _) => {
                    first_settings[layout.field(id).store.index()].get_or_insert(node.span);
                }
                _ => {}
            });
        }
        // An action with a mistake may have held the `emit`.
        let doubted =
            (0..layout.stores.len()).filter(|&it| !finished.contains(&it) && !report.has_errors());
        let doubted: Vec<_> = doubted.filter_map(|it| Some((it, first_settings[it]?))).collect();
        for (index, span) in doubted {
            let name = &layout.stores[index].name;
            let message = format!("this sets a field of `{name}`, but no action finishes a word");
            let call = if index == 0 { "emit()".to_owned() } else { format!("emit({name})") };
            report.add(
                warning(span, message).with_help(Some(format!("call `{call};` where a word ends"))),
            );
        }
    }
}
