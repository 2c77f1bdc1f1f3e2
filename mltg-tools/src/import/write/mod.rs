//! Writes the description.

mod lexer;
mod page;
mod syntax;

pub use self::lexer::written;
use self::page::Page;
use self::syntax::Syntax;
use super::conflicts::Conflicts;
use super::grammar::{Grammar, Place};
use super::lex::Skip;
use super::spelling::Spellings;

pub struct Description<'a> {
    pub name: String,
    /// The names of the files that it comes from.
    pub origin: String,
    pub grammar: &'a Grammar,
    pub spellings: &'a Spellings,
    pub conflicts: &'a Conflicts,
    pub skips: &'a [Skip],
    /// Whether they stand among the classes, in lex's order, and not all at the top.
    pub ranks_skips: bool,
    pub losses: Vec<String>,
}

impl Description<'_> {
    pub fn text(&self) -> String {
        let mut page = Page::default();
        page.comments(0, &self.grammar.heading);
        page.gap();
        let mut remark = format!("Imported from {}, without its actions.", self.origin);
        if self.grammar.productions.iter().any(|one| one.place == Place::Action) {
            remark += " An empty rule such as `x_action1` stands for each action that was in the \
                       middle of an alternative.";
        }
        page.remark(0, &remark);
        page.line(0, &format!("grammar {};", self.name));
        page.line(0, "#![lookahead(1)]");
        let &Conflicts { shift_reduce, reduce_reduce, .. } = self.conflicts;
        if shift_reduce + reduce_reduce > 0 {
            let counts = format!("shift_reduce = {shift_reduce}, reduce_reduce = {reduce_reduce}");
            page.line(0, &format!("#![expect({counts})]"));
        }
        let lexer = lexer::inside(self);
        if !lexer.is_empty() {
            page.gap();
            page.line(0, &format!("lexer {{\n{lexer}\n}}"));
        }
        let syntax = Syntax::new(self.grammar, self.spellings);
        syntax.precedence(&mut page);
        syntax.syntax(&mut page, &self.conflicts.rivals);
        page.text
    }
}
