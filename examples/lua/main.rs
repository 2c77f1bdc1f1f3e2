//! Parses Lua files into a typed tree and a lossless one: `cargo run --example lua -- FILE…`.

mod ast;

use std::error::Error;

mltg::mltg_grammar!(include "examples/lua/lua.mltg");

fn main() -> Result<(), Box<dyn Error>> {
    for path in std::env::args().skip(1) {
        let source = std::fs::read(&path)?;
        let block = lua::parse(&source).map_err(|errors| errors.with_file(&path))?;
        let tree = lua::tree(&source);
        assert!(tree.to_bytes() == source, "the tree holds every byte");
        let comments =
            tree.root().descendants().filter(|node| node.kind() == lua::Kind::Comment).count();
        println!("{path}: {} statements at the top, {comments} comments", block.statements.len());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::ast::{Expression, Statement};
    use super::lua;

    fn bracketed(expression: &Expression<'_>) -> String {
        match expression {
            Expression::Binary(operator, sides) => format!(
                "({} {} {})",
                bracketed(&sides[0]),
                operator.escape_ascii(),
                bracketed(&sides[1])
            ),
            Expression::Unary(operator, operand) => {
                format!("({}{})", operator.escape_ascii(), bracketed(operand))
            }
            Expression::Name(text) | Expression::Numeral(text) | Expression::String(text) => {
                text.escape_ascii().to_string()
            }
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn operators_bind_as_the_manual_says() {
        let block = lua::parse(b"return -a ^ b ^ 0x.8p1 * c .. d .. e < f ~ ~g or h").unwrap();
        assert_eq!(
            bracketed(&block.result.unwrap()[0]),
            "(((((-(a ^ (b ^ 0x.8p1))) * c) .. (d .. e)) < (f ~ (~g))) or h)"
        );
    }

    #[test]
    fn a_parenthesis_continues_a_call() {
        assert!(matches!(lua::parse(b"f()\n(g)()").unwrap().statements[..], [Statement::Call(_)]));
        assert!(matches!(
            lua::parse(b"a = f\n(g).x()").unwrap().statements[..],
            [Statement::Assign(..)]
        ));
    }

    #[test]
    fn long_brackets_close_at_their_own_level() {
        let source = b"#!/bin/lua\n--[==[ ]] \xe9 ]==] return [=[ ]] \xff]=], #t -- [[";
        let values = lua::parse(source).unwrap().result.unwrap();
        assert_eq!(values.iter().map(bracketed).collect::<Vec<_>>(), [r"[=[ ]] \xff]=]", "(#t)"]);
        assert_eq!(lua::tree(source).to_bytes(), source);
    }
}
