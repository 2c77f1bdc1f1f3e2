//! The peers' side of each comparison. A parser gives its count, or `None` after an error.

mod by_hand;
mod tokens;

pub use by_hand::{descent, serde};

use logos::Logos;

macro_rules! generated {
    ($($name:ident)*) => {$(
        lalrpop_util::lalrpop_mod!(#[allow(clippy::all, unused)] #[rustfmt::skip] $name);
    )*};
}
generated!(json_table_driven json_recursive_ascent json_alone);
generated!(lua_table_driven lua_recursive_ascent pascal_table_driven pascal_recursive_ascent);

macro_rules! language {
    ($name:ident, $token:ident, $text:ty, $table:ident, $ascent:ident, $parser:ident) => {
        pub mod $name {
            use super::*;

            /// The number of tokens and a sum over their spans.
            pub fn logos(text: &$text) -> (usize, usize) {
                let (mut lexer, mut count, mut sum) = (tokens::$token::lexer(text), 0, 0);
                while let Some(Ok(kind)) = lexer.next() {
                    std::hint::black_box(kind);
                    count += 1;
                    sum += lexer.span().start ^ lexer.span().end;
                }
                (count, sum)
            }

            pub fn lalrpop_table(text: &$text) -> Option<u32> {
                $table::$parser::new().parse(spanned::<tokens::$token>(text)).ok()
            }

            pub fn lalrpop_ascent(text: &$text) -> Option<u32> {
                $ascent::$parser::new().parse(spanned::<tokens::$token>(text)).ok()
            }
        }
    };
}
language!(json, Json, str, json_table_driven, json_recursive_ascent, ValueParser);
language!(lua, Lua, [u8], lua_table_driven, lua_recursive_ascent, BlockParser);
language!(pascal, Pascal, str, pascal_table_driven, pascal_recursive_ascent, ProgramParser);

fn spanned<'a, T: Logos<'a, Extras = (), Error = ()>>(
    text: &'a T::Source,
) -> impl Iterator<Item = Result<(usize, T, usize), ()>> {
    T::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
}

/// LALRPOP with its own lexer, which is built once.
pub fn json_lalrpop_alone() -> impl Fn(&str) -> Option<u32> {
    let parser = json_alone::ValueParser::new();
    move |text| parser.parse(text).ok()
}

type Count = unsafe extern "C" fn(*mut u8, usize) -> std::ffi::c_long;

unsafe extern "C" {
    fn lua_count(text: *mut u8, size: usize) -> std::ffi::c_long;
    fn pascal_count(text: *mut u8, size: usize) -> std::ffi::c_long;
}

/// The copy that flex needs is made here, outside the timed work. Its scanner is not reentrant.
fn bison(count: Count, text: &[u8]) -> impl FnMut() -> Option<u32> + use<> {
    static SCANNER: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let mut buffer = [text, &[0, 0]].concat();
    move || {
        let _alone = SCANNER.lock();
        // SAFETY: the buffer is ours to change and ends in two zeros, and no other scan is running.
        unsafe { count(buffer.as_mut_ptr(), buffer.len()) }.try_into().ok()
    }
}

pub fn lua_bison(text: &[u8]) -> impl FnMut() -> Option<u32> + use<> {
    bison(lua_count, text)
}

pub fn pascal_bison(text: &str) -> impl FnMut() -> Option<u32> + use<> {
    bison(pascal_count, text.as_bytes())
}
