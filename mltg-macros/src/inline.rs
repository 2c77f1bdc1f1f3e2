//! A description that stands in the macro. It is read as text, and the user's own tokens are put
//! back into the result, so that rustc's messages point at them.

use mltg_codegen::__private::runtime::diagnostic::Diagnostic;
use mltg_codegen::__private::runtime::span::Span as Bytes;
use mltg_codegen::__private::{Expansion, Generation, Message, Piece};
use proc_macro::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

const PLACEHOLDER: &str = "__mltg_piece_";

#[derive(Default)]
pub struct Written {
    text: String,
    /// Each token or group and its bytes in `text`, a group before what it holds.
    trees: Vec<(Bytes, TokenTree)>,
    /// The line and the column at which the last token ends.
    end: (usize, usize),
}

pub fn expand(input: TokenStream) -> TokenStream {
    let written = Written::new(input);
    written.splice(&Generation::new(&written.text).for_macro(|diagnostic| written.word(diagnostic)))
}

impl Written {
    pub fn new(input: TokenStream) -> Self {
        let mut written = Self::default();
        written.add(input);
        written
    }

    fn add(&mut self, tokens: TokenStream) {
        let mut is_joined = false;
        for tree in tokens {
            let brackets = match &tree {
                TokenTree::Group(group) => match group.delimiter() {
                    Delimiter::Parenthesis => Some(("(", ")", group)),
                    Delimiter::Brace => Some(("{", "}", group)),
                    Delimiter::Bracket => Some(("[", "]", group)),
                    Delimiter::None => {
                        self.add(group.stream());
                        continue;
                    }
                },
                _ => None,
            };
            let index = self.trees.len();
            self.trees.push((Bytes::default(), tree.clone()));
            let start = match brackets {
                Some((open, close, group)) => {
                    let start = self.write(open, group.span_open(), false);
                    self.add(group.stream());
                    self.write(close, group.span_close(), false);
                    start
                }
                None => self.write(&tree.to_string(), tree.span(), is_joined),
            };
            self.trees[index].0 = Bytes::new(start, self.text.len());
            is_joined = matches!(&tree, TokenTree::Punct(mark) if mark.spacing() == Spacing::Joint);
        }
    }

    /// Tokens that touch in the source touch here, since a message may quote them.
    fn write(&mut self, token: &str, span: Span, is_joined: bool) -> usize {
        let end = span.end();
        let (start, end) = ((span.line(), span.column()), (end.line(), end.column()));
        // Where tokens have no places, as in an editor's expansion, all would seem to touch.
        if !is_joined && (start != self.end || start == end) {
            self.text.push(' ');
        }
        self.end = end;
        self.text.push_str(token);
        self.text.len() - token.len()
    }

    /// The place of the innermost token or bracket at `offset`, or else of the one before.
    fn place(&self, offset: u32) -> Span {
        let before = &self.trees[..self.trees.partition_point(|(bytes, _)| bytes.start <= offset)];
        let closed = before
            .iter()
            .rev()
            .find(|(bytes, tree)| matches!(tree, TokenTree::Group(_)) && bytes.end == offset + 1);
        match (closed, before.last()) {
            (Some((_, TokenTree::Group(group))), _) => group.span_close(),
            (_, Some((_, TokenTree::Group(group)))) => group.span_open(),
            (_, last) => {
                last.or(self.trees.first()).map_or_else(Span::call_site, |(_, tree)| tree.span())
            }
        }
    }

    /// The place of the token or the whole group that starts at `offset`.
    fn whole_place(&self, offset: u32) -> Span {
        let index = self.trees.partition_point(|(bytes, _)| bytes.start < offset);
        self.trees.get(index).map_or_else(Span::call_site, |(_, tree)| tree.span())
    }

    /// rustc draws one place, so the others are given by line and column.
    fn word(&self, diagnostic: &Diagnostic) -> Message {
        let mut text = diagnostic.message.clone();
        diagnostic.label.iter().for_each(|label| text += &format!(": {label}"));
        for related in &diagnostic.related {
            let place = self.place(related.span.start);
            text += &format!(
                "\nnote: at line {}, column {}: {}",
                place.line(),
                place.column(),
                related.label
            );
        }
        diagnostic.notes.iter().for_each(|note| text += &format!("\nnote: {note}"));
        diagnostic.help.iter().for_each(|help| text += &format!("\nhelp: {help}"));
        (diagnostic.span, text)
    }

    pub fn splice(&self, expansion: &Expansion) -> TokenStream {
        let (mut text, mut pieces) = (String::new(), Vec::new());
        for piece in expansion.pieces() {
            match piece {
                Piece::Generated(generated) => text += generated,
                other => {
                    text += &format!(" {PLACEHOLDER}{} ", pieces.len());
                    pieces.push(other);
                }
            }
        }
        self.replace(parse(&text), &pieces)
    }

    fn replace(&self, tokens: TokenStream, pieces: &[Piece<'_>]) -> TokenStream {
        let (mut trees, mut brackets) = (Vec::new(), None);
        for tree in tokens {
            match &tree {
                TokenTree::Group(group) => trees.push(placed(
                    Group::new(group.delimiter(), self.replace(group.stream(), pieces)).into(),
                    brackets.take().unwrap_or_else(Span::call_site),
                )),
                TokenTree::Ident(word) => match word
                    .to_string()
                    .strip_prefix(PLACEHOLDER)
                    .and_then(|index| pieces.get(index.parse::<usize>().ok()?))
                {
                    Some(&Piece::User(bytes)) => trees.extend(self.user(bytes)),
                    Some(&Piece::At(bytes, tokens)) => trees.extend(
                        parse(tokens).into_iter().map(|tree| placed(tree, self.place(bytes.start))),
                    ),
                    Some(&Piece::Brackets(bytes)) => brackets = Some(self.whole_place(bytes.start)),
                    Some(&Piece::FileAndLine(bytes)) => {
                        let place = self.place(bytes.start);
                        trees.extend(parse(&format!("({:?}, {})", place.file(), place.line())));
                    }
                    _ => trees.push(tree),
                },
                _ => trees.push(tree),
            }
        }
        trees.into_iter().collect()
    }

    fn user(&self, span: Bytes) -> Vec<TokenTree> {
        let (mut trees, mut offset) = (Vec::new(), span.start);
        while let Some((bytes, tree)) = self
            .trees
            .get(self.trees.partition_point(|(bytes, _)| bytes.start < offset))
            .filter(|it| it.0.start < span.end)
        {
            trees.push(tree.clone());
            offset = bytes.end;
        }
        // The last mark may have been joined to one that is not a part of this.
        if let Some(TokenTree::Punct(last)) = trees.last_mut() {
            let place = last.span();
            *last = Punct::new(last.as_char(), Spacing::Alone);
            last.set_span(place);
        }
        if self.text[span.range()].contains("super") { one_module_down(trees) } else { trees }
    }
}

pub fn parse(text: &str) -> TokenStream {
    text.parse().expect("generated code is made of Rust tokens")
}

pub fn placed(mut tree: TokenTree, place: Span) -> TokenTree {
    tree.set_span(place);
    tree
}

fn one_module_down(trees: impl IntoIterator<Item = TokenTree>) -> Vec<TokenTree> {
    let mut moved: Vec<TokenTree> = Vec::new();
    for tree in trees {
        let is_in_path = matches!(&moved[..], [.., TokenTree::Punct(first), TokenTree::Punct(second)] if *first == ':' && *second == ':');
        match &tree {
            TokenTree::Ident(word) if !is_in_path && word.to_string() == "super" => {
                moved.push(Ident::new("super", word.span()).into());
                moved.extend(parse("::super").into_iter().map(|tree| placed(tree, word.span())));
            }
            TokenTree::Group(group) => {
                let inside = one_module_down(group.stream()).into_iter().collect();
                moved.push(placed(Group::new(group.delimiter(), inside).into(), group.span()));
            }
            _ => moved.push(tree),
        }
    }
    moved
}
