//! The one way from source files to images, for the interpreter and generated assemblers alike.

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::layout::Layout;
use mltg_runtime::lexer::Language;
use mltg_runtime::observer::Observer;
use mltg_runtime::order::Order;
use mltg_runtime::parse::Sentence;
use mltg_runtime::preprocess::{self, Dialect};
use mltg_runtime::source::{Source, SourceFile};
use mltg_runtime::tables::StateId;
use mltg_runtime::{ErrorKind, Errors, Severity};

use crate::assembler::symbols::{Meaning, Symbols};
use crate::assembler::{Assembler, Finished, error};
use crate::damage::{Damage, Names};
use crate::job::Job;
use crate::{Assembly, Sources, fused};

/// A description that can be run.
pub trait Translator {
    /// The name after `grammar`.
    fn name(&self) -> &str;

    fn language(&self) -> &dyn Language;

    fn layout(&self) -> &Layout;

    fn dialect(&self) -> &Dialect;

    /// Whether the actions change nothing but the assembler, and so can be run again.
    fn is_repeatable(&self) -> bool {
        false
    }

    /// States the constant defaults, and runs the actions over `sentence`, which is one of the
    /// first start symbol. It returns what [`Sentence::run`] does: whether they got to its end.
    fn run(
        &self,
        sentence: &Sentence<'_>,
        source: &Source<'_>,
        assembler: &mut Assembler<'_>,
        observer: Option<&mut (dyn Observer + '_)>,
    ) -> bool;
}

/// Assembles `sources`. If there is an error, the result is every message, in source order.
pub fn assemble(
    translator: &dyn Translator,
    mut sources: Sources,
    observer: Option<&mut (dyn Observer + '_)>,
) -> Result<Assembly, Errors> {
    let language = translator.language();
    let files = sources.take_files(language.tables().lexer.bytes)?;
    let plan = Translation {
        language,
        layout: translator.layout(),
        dialect: translator.dialect(),
        start: StateId(0),
        is_repeatable: translator.is_repeatable(),
    };
    let run = &mut |job: Job<'_, '_, '_>, source: &Source<'_>| {
        translator.run(job.sentence, source, job.assembler, job.observer)
    };
    let (source, finished, messages) = translate(plan, files, &sources, observer, run)?;
    Ok(Assembly::new(translator, source, finished, messages))
}

/// What a translation needs of a description.
pub struct Translation<'a> {
    pub language: &'a dyn Language,
    pub layout: &'a Layout,
    pub dialect: &'a Dialect,
    pub start: StateId,
    /// See [`Translator::is_repeatable`].
    pub is_repeatable: bool,
}

/// `run` runs the actions, and says whether they got to the end. `sources` gives only the options.
pub(crate) fn translate<'f>(
    Translation { language, layout, dialect, start, is_repeatable }: Translation<'_>,
    files: Vec<SourceFile<'f>>,
    sources: &Sources,
    mut observer: Option<&mut (dyn Observer + '_)>,
    run: &mut dyn FnMut(Job<'_, '_, '_>, &Source<'_>) -> bool,
) -> Result<(Source<'f>, Finished, Errors), Errors> {
    let max_errors = sources.max_errors.unwrap_or(usize::MAX);
    let (source, early) = preprocess::run(files, dialect, &sources.preprocess);
    if let Some(observer) = &mut observer {
        early.iter().for_each(|message| observer.error(message));
    }
    if early.iter().any(|message| message.severity() == Severity::Error) {
        return Err(capped(early, max_errors, |it| it.diagnostic().is_error()).collect());
    }

    // Most sources are correct, and are read only once if a wrong guess can be undone.
    let mut presumed = (is_repeatable && observer.is_none())
        .then(|| Sentence::presume(language, &source, start))
        .flatten();
    let (sentence, assembler, is_complete) = loop {
        let check = || Sentence::check(language, &source, start, max_errors);
        let sentence = presumed.take().unwrap_or_else(check);
        let mut assembler = Assembler::new(layout);
        assembler.forgets_causes = sources.forgets_causes && observer.is_none();
        assembler.damage = Damage::of_lines(sentence.damage(), source.whole());
        assembler.lost = Names::within(&assembler.damage, source.whole().bytes());
        let is_complete =
            run(Job::new(start, &sentence, &mut assembler, observer.as_deref_mut()), &source);
        if !sentence.is_unproven() {
            break (sentence, assembler, is_complete);
        }
    };
    let mut damage = Damage::of_lines(sentence.damage(), source.whole());
    damage.spread_to(assembler.word_spans());
    let (finished, mut diagnostics) = if is_complete {
        let lost = assembler.lost.clone();
        let doubted: &dyn Fn(&str) -> bool = &|name| lost.contains(name);
        let doubted = Some(doubted).filter(|_| !sentence.errors().is_empty());
        let (mut finished, _) = assembler.finish(&[], doubted);
        let diagnostics = std::mem::take(&mut finished.diagnostics);
        (Some(finished), diagnostics)
    } else {
        (None, assembler.abandon())
    };
    diagnostics.extend(fused::signals(language, layout, sentence.input()));
    diagnostics.retain(|diagnostic| !damage.explains(diagnostic));
    diagnostics.splice(..0, sentence.errors().iter().cloned());
    let has_errors = diagnostics.iter().any(Diagnostic::is_error);
    match &finished {
        _ if has_errors => {}
        Some(finished) if sources.warn_unused_labels => {
            diagnostics.extend(unused_labels(&finished.symbols));
        }
        Some(_) => {}
        None => diagnostics.push(error(Default::default(), "an action stopped the translation")),
    }

    diagnostics.order_by_key(|diagnostic| diagnostic.span.start);
    let diagnostics = capped(diagnostics, max_errors, Diagnostic::is_error).collect();
    let located = Errors::locate(diagnostics, &source);
    if let Some(observer) = observer {
        let untold = located.iter().filter(|message| message.kind() == ErrorKind::Action);
        untold.for_each(|message| observer.error(message));
    }
    let messages = merged(early, located, &source);
    match finished.filter(|_| !has_errors) {
        Some(finished) => Ok((source, finished, messages)),
        None => Err(messages),
    }
}

/// The messages up to the error number `most`.
fn capped<T>(messages: Vec<T>, most: usize, is_error: fn(&T) -> bool) -> impl Iterator<Item = T> {
    let mut errors = 0;
    messages.into_iter().take_while(move |message| {
        let has_room = errors < most;
        errors += usize::from(is_error(message));
        has_room
    })
}

/// Puts each warning of the preprocessor before the first other message that comes later.
fn merged(early: Vec<mltg_runtime::Error>, others: Errors, source: &Source<'_>) -> Errors {
    if early.is_empty() {
        return others;
    }
    let file = |name: &str| source.files().iter().position(|file| file.name() == name);
    let place = |message: &mltg_runtime::Error| (file(message.file()), message.span().start);
    let (mut early, mut all) = (early.into_iter().peekable(), Vec::new());
    for other in others {
        all.extend(std::iter::from_fn(|| early.next_if(|it| place(it) <= place(&other))));
        all.push(other);
    }
    all.into_iter().chain(early).collect()
}

fn unused_labels(symbols: &Symbols) -> impl Iterator<Item = Diagnostic> {
    let mut is_used = vec![false; symbols.all.len()];
    symbols.uses.iter().for_each(|(id, _)| is_used[id.index()] = true);
    let all = symbols.ids().zip(&symbols.all);
    let unused = all
        .filter(move |(id, it)| matches!(it.meaning, Meaning::Label(..)) && !is_used[id.index()]);
    unused.map(|(id, symbol)| {
        error(symbol.defined, format!("the label `{}` is never used", symbols.shown(id)))
            .with_severity(Severity::Warning)
    })
}
