//! The parser's tables as a `static`.

use mltg_runtime::tables::{Moves, Outline, Tables};

use super::{Generator, commas};
use crate::code::{Code, bytes, emit, packed, rows};
use crate::scanner;

impl Generator<'_> {
    pub(super) fn tables(&self, code: &mut Code) {
        let Tables { terminals, codes, moves, shapes, chains, lookahead, soft, outline, lexer } =
            &self.description.tables;
        let lexer_tables = scanner::tables(code, lexer);
        emit!(
            code,
            "static __TABLES: __rt::tables::Tables = __rt::tables::Tables {{
            terminals: {terminals},
            codes: __rt::tables::{codes:?},
            moves: __rt::tables::Moves::{},
            shapes: {},
            chains: __rt::tables::Chains {{
            places: {},
            states: {},
            contexts: {},
            ends: {},
            }},
            lookahead: {},
            soft: {},
            outline: {},
            lexer: {lexer_tables},
            }};",
            self::moves(moves),
            packed(shapes),
            packed(&chains.places),
            packed(&chains.states),
            packed(&chains.contexts),
            packed(&chains.ends),
            rows(lookahead),
            packed(soft),
            self::outline(outline),
        );
        let roles = self.description.roles();
        if !roles.is_empty() {
            code.lines("use __rt::parse::Role::{LastTail as __L, Owner as __O, Tail as __T, Whole as __W};");
            let initials = roles.iter().map(|role| format!("__{}", &format!("{role:?}")[..1]));
            emit!(
                code,
                "static __ROLES: [__rt::parse::Role; {}] = [{}];",
                roles.len(),
                commas(initials)
            );
        }
        let scan = match self.resolved.grammar.external {
            Some(_) => "__rt::lexer::Language::scan(&__TABLES, input, at, mode)",
            None => {
                scanner::scan_function(code, lexer);
                "__scan(input, at, mode)"
            }
        };
        emit!(
            code,
            "struct __Language;
            impl __rt::lexer::Language for __Language {{
            #[inline(always)]
            fn tables(&self) -> &__rt::tables::Tables {{
            &__TABLES
            }}
            #[inline(always)]
            fn scan(&self, input: &[u8], at: usize, mode: __rt::lexer::ModeId) -> Result<__rt::token::Token, u32> {{
            {scan}
            }}
            }}"
        );
    }
}

fn moves(moves: &Moves) -> String {
    match moves {
        Moves::Dense(it) => format!(
            "Dense(__rt::tables::DenseMoves {{\ntoken_columns: {},\nstates: {},\ncells: {},\n}})",
            it.token_columns,
            it.states,
            packed(&it.cells)
        ),
        Moves::Compressed(it) => format!(
            "Compressed(__rt::tables::CompressedMoves {{\ntoken_columns: {},\nstates: {},\nusual: {},\nsets: {},\nexceptions: {},\n}})",
            it.token_columns,
            packed(&it.states),
            packed(&it.usual),
            bytes(&it.sets),
            packed(&it.exceptions)
        ),
    }
}

fn outline(outline: &Outline) -> String {
    let Outline { spellings, samples, rule_names, nonterminals, productions, right_sides, kernels } =
        outline;
    let fields = [
        ("spellings", rows(spellings)),
        ("samples", rows(samples)),
        ("rule_names", rows(rule_names)),
        ("nonterminals", packed(nonterminals)),
        ("productions", packed(productions)),
        ("right_sides", rows(right_sides)),
        ("kernels", rows(kernels)),
    ];
    format!(
        "__rt::tables::Outline {{\n{}}}",
        fields.map(|(name, value)| format!("{name}: {value},\n")).concat()
    )
}
