//! A description in a file. Its Rust goes to a file too, where each line of the user's says which
//! line it comes from, so that rustc's messages lead there.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

use mltg_codegen::__private::runtime::source::Source;
use mltg_codegen::__private::runtime::{Error, files};
use mltg_codegen::__private::{Generation, path_in_package, read_in_package, string_value};
use proc_macro::{Span, TokenStream, TokenTree};

use crate::inline::{parse, placed};

pub fn expand(input: TokenStream) -> TokenStream {
    let mut trees: Vec<TokenTree> = input.into_iter().skip(1).collect();
    trees.pop_if(|last| matches!(last, TokenTree::Punct(mark) if *mark == ';'));
    let place = trees.first().map_or_else(Span::call_site, TokenTree::span);
    let at_place = |text: &str| -> TokenStream {
        parse(text).into_iter().map(|tree| placed(tree, place)).collect()
    };
    let refuse = |message: &str| at_place(&format!("::core::compile_error! {{ {message:?} }}"));
    let Some(path) =
        trees.first().filter(|_| trees.len() == 1).and_then(|tree| string_value(&tree.to_string()))
    else {
        return refuse("expected a path in quotes: `mltg_grammar!(include \"src/calc.mltg\");`");
    };
    let source = match read_in_package(Path::new(&path)) {
        Ok(file) => Source::single(file),
        Err(message) => return refuse(&message),
    };
    let generation = Generation::new(source.whole().text().unwrap_or_default());
    let has_errors = generation.has_errors();
    let expansion = generation.for_macro(|diagnostic| {
        let drawn = Error::locate(diagnostic.clone(), &source).to_string();
        (
            diagnostic.span,
            drawn.split_once(": ").map_or(&*drawn, |(_severity, rest)| rest).to_owned(),
        )
    });
    // This makes cargo build again when the file changes.
    let whole_path = path_in_package(Path::new(&path));
    let mut tokens = parse(&format!(
        "const _: &[u8] = ::core::include_bytes!({:?});",
        whole_path.display().to_string()
    ));
    let text = expansion.to_file(source.whole());
    tokens.extend(match (!has_errors).then(|| store(&whole_path, &text)).flatten() {
        Some(stored) => parse(&format!("::core::include!({:?});", stored.display().to_string())),
        None => everywhere(parse(&text), place),
    });
    tokens
}

fn everywhere(tokens: TokenStream, place: Span) -> TokenStream {
    let tree = |tree| match tree {
        TokenTree::Group(group) => {
            proc_macro::Group::new(group.delimiter(), everywhere(group.stream(), place)).into()
        }
        other => other,
    };
    tokens.into_iter().map(|it| placed(tree(it), place)).collect()
}

/// Writes `text` beside the compiler's other output. An editor's expansion has no such folder.
fn store(description: &Path, text: &str) -> Option<PathBuf> {
    let given = || env::args_os().skip_while(|argument| argument != "--out-dir").nth(1);
    let folder =
        std::path::absolute(given().or_else(|| env::var_os("OUT_DIR"))?).ok()?.join("mltg");
    let mut hasher = DefaultHasher::new();
    (description, text).hash(&mut hasher);
    let path =
        folder.join(format!("{}-{:016x}.rs", description.file_stem()?.to_str()?, hasher.finish()));
    if !fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
        fs::create_dir_all(&folder).ok()?;
        files::write_all(&[(path.clone(), text.into())]).ok()?;
        // Cargo would take a file that is newer than the build for a change, and build again.
        let written = fs::metadata(description).and_then(|it| it.modified()).ok()?;
        fs::File::options()
            .write(true)
            .open(&path)
            .and_then(|file| file.set_modified(written))
            .ok()?;
    }
    path.to_str().is_some().then_some(path)
}
