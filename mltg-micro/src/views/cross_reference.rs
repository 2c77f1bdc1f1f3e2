//! Where each name is defined and used.

use std::collections::HashMap;

use mltg_runtime::driver::SyntaxOnly;
use mltg_runtime::layout::Layout;
use mltg_runtime::lexer::Language;
use mltg_runtime::observer::{Observer, RuleEvent, TokenEvent};
use mltg_runtime::parse::Sentence;
use mltg_runtime::span::Span;
use mltg_runtime::tables::StateId;

use super::{address_text, quoted, table};
use crate::Assembly;
use crate::assembler::symbols::Meaning;

/// `language` is the one with which `assembly` was made.
pub fn cross_reference(assembly: &Assembly, language: &dyn Language) -> String {
    let mut text = String::new();
    table(&mut text, &symbols(assembly));
    if !assembly.layout().classes.is_empty() {
        text.push('\n');
        table(&mut text, &facilities(assembly, language));
    }
    text
}

fn symbols(assembly: &Assembly) -> Vec<[String; 4]> {
    let (symbols, layout) = (&assembly.finished.symbols, assembly.layout());
    let mut uses = vec![Vec::new(); symbols.all.len()];
    symbols.uses.iter().for_each(|&(id, span)| uses[id.index()].push(span));
    let mut ids: Vec<_> = symbols.ids().collect();
    ids.sort_by_cached_key(|&id| (symbols.name(id).to_lowercase(), symbols.name(id)));
    let rows = ids.into_iter().map(|id| {
        let symbol = &symbols.all[id.index()];
        let value = assembly.finished.value(id).unwrap_or_default();
        let value = match symbol.meaning {
            Meaning::Label(store, _) => {
                let store = layout.store(store);
                format!("{}[0x{}]", store.name, address_text(store, value as usize))
            }
            _ => value.to_string(),
        };
        let (defined, used) =
            (lines(assembly, &[symbol.defined]), lines(assembly, &uses[id.index()]));
        [quoted(symbols.name(id).as_bytes()), value, defined, used]
    });
    [["name", "value", "defined", "used"].map(String::from)].into_iter().chain(rows).collect()
}

fn facilities(assembly: &Assembly, language: &dyn Language) -> Vec<[String; 4]> {
    let mut finder = Finder::new(assembly.layout());
    Sentence::check(language, assembly.source(), StateId(0), 1)
        .run(&mut SyntaxOnly, Some(&mut finder));
    let mut rows = vec![["facility", "class", "code", "used"].map(String::from)];
    for (class, uses) in assembly.layout().classes.iter().zip(finder.into_uses()) {
        for ((name, code), uses) in class.members.iter().zip(uses) {
            let code = if class.sets_fields { String::new() } else { code.to_string() };
            rows.push([quoted(name.as_bytes()), class.name.clone(), code, lines(assembly, &uses)]);
        }
    }
    rows
}

/// `a.mc:3 7 12 b.mc:4`.
fn lines(assembly: &Assembly, spans: &[Span]) -> String {
    let (mut parts, mut last) = (Vec::new(), None);
    for place @ (file, line) in spans.iter().map(|&span| assembly.line_of(span)) {
        match last.replace(place) {
            Some(before) if before == place => {}
            Some((before, _)) if before == file => parts.push(line.to_string()),
            _ => parts.push(format!("{}:{line}", quoted(file.as_bytes()))),
        }
    }
    if parts.is_empty() { "never".to_owned() } else { parts.join(" ") }
}

/// Finds the facilities in a second parse, so that assembling pays nothing for this.
struct Finder<'a> {
    layout: &'a Layout,
    /// For each spelling, its classes and its place in each.
    members: HashMap<String, Vec<(usize, usize)>>,
    /// The last token, if it spells a facility, until the parser says of which class.
    pending: Option<(String, Span)>,
    uses: Vec<Vec<Vec<Span>>>,
}

impl<'a> Finder<'a> {
    fn new(layout: &'a Layout) -> Self {
        let uses =
            layout.classes.iter().map(|class| vec![Vec::new(); class.members.len()]).collect();
        let mut finder = Self { layout, members: HashMap::new(), pending: None, uses };
        for (class, members) in layout.classes.iter().map(|class| &class.members).enumerate() {
            for (member, (name, _)) in members.iter().enumerate() {
                finder.members.entry(finder.key(name)).or_default().push((class, member));
            }
        }
        finder
    }

    fn key(&self, text: &str) -> String {
        if self.layout.ignore_case { text.to_lowercase() } else { text.to_owned() }
    }

    /// A token that the syntax spells out itself counts for every class that has its name.
    fn settle(&mut self, rule: Option<&str>) {
        let Some((key, span)) = self.pending.take() else { return };
        let (members, classes) = (&self.members[&key], &self.layout.classes);
        let own = members.iter().find(|(class, _)| Some(&*classes[*class].name) == rule);
        for &(class, member) in own.map_or(&members[..], std::slice::from_ref) {
            self.uses[class][member].push(span);
        }
    }

    fn into_uses(mut self) -> Vec<Vec<Vec<Span>>> {
        self.settle(None);
        self.uses
    }
}

impl Observer for Finder<'_> {
    fn shift(&mut self, token: &TokenEvent<'_>) {
        self.settle(None);
        let key = self.key(&String::from_utf8_lossy(token.text));
        if !token.name.starts_with('$') && self.members.contains_key(&key) {
            self.pending = Some((key, Span::new(token.span.start, token.span.end)));
        }
    }

    fn reduce(&mut self, rule: &RuleEvent<'_>) {
        self.settle(Some(rule.name));
    }
}
