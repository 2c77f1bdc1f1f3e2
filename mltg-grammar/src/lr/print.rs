//! Writes what `inspect` gives as text and as DOT.

use std::fmt::{self, Display, Formatter};

use mltg_runtime::diagnostic::listed;

use super::inspect::{RuleSets, StateView};

impl Display for RuleSets {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let first = self.first.iter().map(String::as_str).chain(self.can_be_empty.then_some("@"));
        writeln!(out, "{}", self.name)?;
        writeln!(out, "  FIRST   {}", first.collect::<Vec<_>>().join(" "))?;
        writeln!(out, "  FOLLOW  {}", self.follow.join(" "))
    }
}

impl Display for StateView {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.heading())?;
        self.items.iter().try_for_each(|item| writeln!(out, "  {item}"))?;
        self.move_lines().try_for_each(|line| writeln!(out, "    {line}"))
    }
}

impl StateView {
    pub fn heading(&self) -> String {
        let (number, tokens) = (self.number, listed(&self.undecided, "and"));
        match self.lookahead {
            1 => format!("state {number}"),
            most => format!("state {number} needs {most} tokens, on {tokens}"),
        }
    }

    fn move_lines(&self) -> impl Iterator<Item = String> {
        let moves = self.moves.iter().map(|(what, on)| format!("on {}: {what}", on.join(", ")));
        moves.chain(self.conflicts.iter().map(|(token, losers)| {
            format!("conflict on {token}, settled against: {}", losers.join("; "))
        }))
    }
}

/// The automaton for Graphviz. States with a conflict are red, and those that look further blue.
pub fn dot(states: impl Iterator<Item = StateView>) -> String {
    let mut text = String::from("digraph automaton {\n  rankdir=LR;\n");
    text.push_str(
        "  node [shape=box, fontname=\"monospace\"];\n  edge [fontname=\"monospace\"];\n",
    );
    for state in states {
        // An edge says all about a plain shift.
        let is_edge = |line: &String| {
            let what = line.rsplit_once(": ").map_or("", |parts| parts.1);
            what.starts_with("go to ") || what.starts_with("shift to ") && state.lookahead == 1
        };
        let lines = [state.heading()].into_iter().chain(state.items.iter().cloned());
        let lines = lines.chain(state.move_lines().filter(|line| !is_edge(line)));
        let label: Vec<_> = lines.map(|line| format!("\"{}\\l\"", escaped(&line))).collect();
        let color = match (state.conflicts.len(), state.lookahead) {
            (0, 1) => "",
            (0, _) => ", color=blue",
            _ => ", color=red",
        };
        text.push_str(&format!("  {} [label={}{color}];\n", state.number, label.join(" + ")));
        for (symbol, target) in &state.edges {
            text.push_str(&format!(
                "  {} -> {target} [label=\"{}\"];\n",
                state.number,
                escaped(symbol)
            ));
        }
    }
    text + "}\n"
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
