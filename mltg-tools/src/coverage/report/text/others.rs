//! The sections on incorrect inputs, microcode and changes.

use num_bigint::BigUint;

use super::{GREEN, MOST_NAMED, Printer, RED, short, visible, width};

impl Printer<'_> {
    pub(super) fn incorrect(&mut self) {
        let report = self.report;
        let incorrect: Vec<_> = report
            .inputs
            .iter()
            .filter_map(|(name, error)| Some((name, error.as_ref()?)))
            .collect();
        self.heading = Some("Incorrect inputs".to_owned());
        incorrect
            .iter()
            .take(MOST_NAMED)
            .for_each(|(name, error)| self.line(format!("  {}:{}", visible(name), visible(error))));
        if incorrect.len() > MOST_NAMED {
            self.line(format!("  and {} more", incorrect.len() - MOST_NAMED));
        }
        self.heading = Some("Errors, by kind and rule".to_owned());
        for same in report.others.mistakes.chunk_by(|a, b| a.kind == b.kind) {
            let rules = same.iter().map(|it| {
                format!("{} {}", it.rule.as_deref().unwrap_or("(no rule)"), it.count.hits)
            });
            self.line(format!("  {:14} {}", same[0].kind, rules.collect::<Vec<_>>().join(", ")));
        }
        let (messages, mut sorted) =
            (&report.others.messages, Vec::from_iter(&report.others.messages));
        let raised = messages.iter().filter(|it| it.count.hits > 0).count();
        self.heading =
            Some(format!("The description's own messages: {raised} of {} raised", messages.len()));
        sorted.sort_by_key(|it| it.count.hits > 0);
        for message in sorted {
            let hits = match message.count.hits {
                0 => self.paint(RED, "never"),
                hits => self.paint(GREEN, &format!("{hits:>5}")),
            };
            self.line(format!("  {hits}  {}  {}", message.text, self.place(message.line)));
        }
    }

    pub(super) fn microcode(&mut self) {
        let others = &self.report.others;
        self.heading = Some("Fields".to_owned());
        let names = width(others.fields.iter().map(|it| &*it.name));
        for field in &others.fields {
            let all = BigUint::from(1u8) << field.width;
            let share = format!("{} of {} values", field.values.len(), short(&all));
            self.line(format!(
                "  {:names$}  {share:20} {}",
                field.name,
                self.paint(RED, &field.lack().unwrap_or_default())
            ));
        }
        self.heading = Some("Facilities".to_owned());
        let names = width(others.classes.iter().map(|it| &*it.name));
        for class in &others.classes {
            let unused: Vec<_> =
                class.members.iter().filter(|it| it.1 == 0).map(|it| &*it.0).collect();
            let share =
                format!("{} of {} used", class.members.len() - unused.len(), class.members.len());
            let lack = if unused.is_empty() {
                String::new()
            } else {
                format!("never {}", unused.join(", "))
            };
            self.line(format!("  {:names$}  {share:20} {}", class.name, self.paint(RED, &lack)));
        }
    }

    pub(super) fn changes(&mut self) {
        let Some(changes) = &self.report.others.changes else { return };
        self.heading = Some("Against the earlier counts".to_owned());
        self.line(format!("  {} gained, {} lost", changes.gained.len(), changes.lost.len()));
        changes.lost.iter().for_each(|part| self.line(self.paint(RED, &format!("  - {part}"))));
        changes.gained.iter().for_each(|part| self.line(self.paint(GREEN, &format!("  + {part}"))));
    }
}
