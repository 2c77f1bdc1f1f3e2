//! What `--json` prints: one object, on one line.

use mltg_runtime::{Error, Severity};
use serde_json::{Value, json};

use super::{Files, console};
use crate::views::hex;
use crate::{Assembly, Store};

const VERSION: u32 = 1;

pub(super) fn failure(messages: &[Error]) -> String {
    format!("{}\n", with_messages(messages))
}

pub(super) fn success(assembly: Option<&Assembly>, files: &Files, has_words: bool) -> String {
    let mut object = with_messages(assembly.map_or(&[], |assembly| assembly.messages()));
    let stores = assembly.into_iter().flat_map(Assembly::stores);
    object["stores"] = stores.map(|it| store(it, has_words)).collect();
    let labels = assembly.into_iter().flat_map(Assembly::labels);
    object["labels"] = labels
        .map(|it| json!({ "name": it.name, "store": it.store, "address": it.address }))
        .collect();
    object["inputs"] = assembly.into_iter().flat_map(Assembly::files).collect();
    object["outputs"] = files.iter().map(|(path, _)| path.display().to_string()).collect();
    format!("{object}\n")
}

fn with_messages(messages: &[Error]) -> Value {
    let all = |severity| -> Value {
        messages.iter().filter(|it| it.severity() == severity).map(console::json).collect()
    };
    json!({
        "version": VERSION,
        "errors": all(Severity::Error),
        "warnings": all(Severity::Warning),
        "notes": all(Severity::Note),
    })
}

fn store(store: Store<'_>, has_words: bool) -> Value {
    let used = (0..store.size()).filter(|&address| store.is_used(address)).count();
    let mut object =
        json!({ "name": store.name(), "width": store.width(), "size": store.size(), "used": used });
    if has_words {
        object["words"] = store.words().map(|word| hex(word, store.width())).collect();
    }
    object
}
