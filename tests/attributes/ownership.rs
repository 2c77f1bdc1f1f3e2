//! Values move to their last reader, and copies share them.

use std::cell::Cell;

use mltg::mltg_grammar;

thread_local!(static CLONES: Cell<usize> = const { Cell::new(0) });

#[derive(Default)]
struct Names(Vec<String>);

impl Clone for Names {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0.clone())
    }
}

/// It has neither `Clone` nor `Debug`.
struct Bare(usize);

mltg_grammar! {
    grammar scopes;
    attributes {
        #[copy]
        inherited names: Names for Stmt, Expr;
        #[copy]
        inherited bare: Bare for Stmt, Expr;
        synthesized out: Names for Program, Stmt;
        synthesized found: Bare for Program, Stmt, Expr;
    }
    syntax {
        -> Program;
        Program -> s:Stmt* where {
            s.names = thread(Names::default(), s.out);
            s.bare = Bare(1);
            self.out = after(s.names);
            self.found = Bare(s.found.iter().map(|it| it.0).sum());
        };
        Stmt -> "let" name:$ID "=" e:Expr ";" where {
                    self.out = { let mut names = self.names; names.0.push(name.into()); names };
                    self.found = e.found;
                }
              | e:Expr ";" where { self.out = self.names; self.found = e.found; }
              | "{" s:Stmt* "}" where {
                    s.names = thread(self.names, s.out);
                    self.out = self.names;
                    self.found = Bare(s.found.into_iter().map(|it| it.0).sum());
                };
        Expr -> name:$ID where { self.found = Bare(self.bare.0 * self.names.0.iter().filter(|it| *it == name).count()); }
              | $NUM where { self.found = Bare(0); }
              | "(" a:Expr b:Expr ")" where { self.found = Bare(a.found.0 + b.found.0); };
    }
}

#[test]
fn a_threaded_table_is_never_cloned() {
    let program =
        scopes::evaluate("let a = 1; (a (2 a)); let b = (a 3); b; let a = a; a;").unwrap();
    assert_eq!((program.out.0.concat(), program.found.0, CLONES.get()), ("aba".to_owned(), 7, 0));
}

#[test]
fn a_table_that_is_still_needed_is_cloned_once() {
    let program = scopes::evaluate("let a = 1; { a; let b = 1; let c = b; } b; { a; }").unwrap();
    assert_eq!((program.out.0.concat(), program.found.0, CLONES.get()), ("a".to_owned(), 3, 1));
    assert_eq!(
        format!("{program:?}"),
        "ProgramAttributes { out: <Names without Debug>, found: <Bare without Debug> }"
    );
}
