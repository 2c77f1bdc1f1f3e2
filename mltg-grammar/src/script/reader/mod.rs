//! Reads the action language.

mod expression;
mod item;
mod pattern;

pub use item::Items;

use mltg_runtime::span::Span;

use super::written::{Arm, Block, Branch, Expr, Form};
use crate::read::Cursor;
use crate::report::{Fallible, Report, error};

/// The most levels of one expression or block. Every later stage recurses that deep.
const MOST_LEVELS: u32 = 64;

/// Reads the block that is next, with its braces. Mistakes inside it go to `report`.
pub fn read_block(cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<Block> {
    Reader::new(report).block(cursor)
}

pub fn read_expression(cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<Expr> {
    Reader::new(report).expression(cursor)
}

struct Reader<'r> {
    report: &'r mut Report,
    level: u32,
    /// The lowest level of the operand being read. Each suffix pushes all of it one further down.
    deepest: u32,
}

impl<'r> Reader<'r> {
    fn new(report: &'r mut Report) -> Self {
        Self { report, level: 0, deepest: 0 }
    }

    fn reach(&mut self, level: u32, span: Span) -> Fallible<()> {
        if level > MOST_LEVELS {
            let message =
                format!("this nests deeper than the limit on levels of an action, {MOST_LEVELS}");
            Err(error(span, message).with_hint("move a part into a `let` or a `fn`"))?;
        }
        self.deepest = self.deepest.max(level);
        Ok(())
    }

    fn nested<T>(
        &mut self,
        span: Span,
        read: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        self.reach(self.level + 1, span)?;
        self.level += 1;
        let outcome = read(self);
        self.level -= 1;
        outcome
    }

    fn block(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Block> {
        let start = cursor.span();
        let mut inside = cursor.group("{")?;
        let mut block = Block { span: cursor.since(start), statements: Vec::new(), value: None };
        while !inside.is_empty() {
            if inside.eat(";") {
                continue;
            }
            let before = inside;
            let statement = self.statement(&mut inside).unwrap_or_else(|mistake| {
                self.report.add(*mistake);
                inside = before;
                skip_statement(&mut inside);
                Expr { span: before.span(), form: Form::Broken }
            });
            if inside.is_empty() {
                block.value = Some(Box::new(statement));
            } else {
                block.statements.push(statement);
            }
        }
        Ok(block)
    }

    /// Reads up to the `;`, if there is one.
    fn statement(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Expr> {
        if starts_with_braces(cursor) {
            return self.nested(cursor.span(), |reader| reader.primary(cursor));
        }
        let statement = if at_keyword(cursor, "let") {
            self.binding(cursor)?
        } else {
            self.expression(cursor)?
        };
        if !cursor.is_empty() && !cursor.at(";") {
            let mistake = cursor.expected("`;`");
            // With only the `;` left out, the next statement is still worth reading.
            if cursor.kind() != Some(crate::read::Kind::Word) {
                return Err(mistake.into());
            }
            self.report.add(mistake);
            if !cursor.text(statement.span.to(cursor.span())).contains('\n') {
                skip_statement(cursor);
                if !matches!(statement.form, Form::Let(_)) {
                    return Ok(Expr { span: statement.span, form: Form::Broken });
                }
            }
        }
        Ok(statement)
    }

    fn binding(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Expr> {
        let start = cursor.span();
        cursor.skip();
        let pattern = self.pattern(cursor)?;
        let annotation = if cursor.eat(":") { Some(self.annotation(cursor)?) } else { None };
        let value = self.initial_value(cursor);
        let form = Form::Let(Box::new((pattern, annotation, value)));
        Ok(Expr { span: cursor.since(start), form })
    }

    /// `= value`. It never fails, so that the name before it is declared in any case.
    fn initial_value(&mut self, cursor: &mut Cursor<'_>) -> Expr {
        let span = cursor.span();
        let value = cursor.expect("=").and_then(|()| self.expression(cursor));
        self.report.take(value).unwrap_or_else(|| {
            while !cursor.is_empty() && !cursor.at(";") {
                cursor.skip();
            }
            Expr { span, form: Form::Broken }
        })
    }

    fn branch(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Branch> {
        let mut pattern = None;
        if cursor.eat("let") {
            pattern = Some(self.pattern(cursor)?);
            cursor.expect("=")?;
        }
        let test = self.expression(cursor)?;
        Ok(Branch { pattern, test, body: self.block(cursor)? })
    }

    fn conditional(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Form> {
        let mut branches = vec![self.branch(cursor)?];
        while cursor.eat("else") {
            if !cursor.eat("if") {
                return Ok(Form::If(branches, Some(self.block(cursor)?)));
            }
            branches.push(self.branch(cursor)?);
        }
        Ok(Form::If(branches, None))
    }

    fn selection(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Form> {
        let subject = self.expression(cursor)?;
        let inside = &mut cursor.group("{")?;
        let mut arms = Vec::new();
        while !inside.is_empty() {
            let pattern = self.pattern(inside)?;
            let guard = if inside.eat("if") { Some(self.expression(inside)?) } else { None };
            inside.expect("=>")?;
            let has_braces = starts_with_braces(inside);
            let body = if has_braces { self.statement(inside)? } else { self.expression(inside)? };
            if !inside.eat(",") && !has_braces && !inside.is_empty() {
                Err(inside.expected("`,`"))?;
            }
            arms.push(Arm { pattern, guard, body });
        }
        Ok(Form::Match(Box::new(subject), arms))
    }

    fn repetition(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Form> {
        let pattern = self.pattern(cursor)?;
        cursor.expect("in")?;
        let source = self.expression(cursor)?;
        Ok(Form::For(Box::new((pattern, source, self.block(cursor)?))))
    }
}

/// Whether `word` is next as a keyword. A field may be named `return` or `while` and still be set.
fn at_keyword(cursor: &Cursor<'_>, word: &str) -> bool {
    let mut ahead = *cursor;
    ahead.eat(word) && !ahead.at("=") && !ahead.at("|=")
}

/// Whether what is next ends with its braces, and so needs no `;`.
fn starts_with_braces(cursor: &Cursor<'_>) -> bool {
    cursor.at("{") || ["if", "match", "for", "while"].iter().any(|word| at_keyword(cursor, word))
}

/// Goes to the end of the statement that starts here.
fn skip_statement(cursor: &mut Cursor<'_>) {
    let ends_with_braces = starts_with_braces(cursor);
    while !cursor.is_empty() && !cursor.at(";") {
        let was_block = cursor.at("{");
        cursor.skip();
        if ends_with_braces && was_block && !cursor.at("else") {
            break;
        }
    }
}
