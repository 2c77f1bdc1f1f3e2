//! The report as an LCOV file about the description. A rule is a function, the line of an
//! alternative or a message a line, and a combination or a counter a branch.

use std::collections::BTreeMap;
use std::fmt::Write;

use num_bigint::BigUint;

use super::Report;
use super::rules::Status;
use crate::coverage::model::visible;

impl Report {
    /// The report for editors, CI services and `genhtml`.
    pub fn to_lcov(&self) -> String {
        let mut out = format!("TN:\nSF:{}\n", visible(&self.file));
        let lines = self.lines().into_iter().filter(|it| it.1.total != BigUint::ZERO);
        let mut lines: BTreeMap<usize, u64> =
            lines.map(|(number, line)| (number, line.hits)).collect();
        for message in &self.others.messages {
            lines.entry(message.line).or_insert(message.count.hits);
        }
        // A function begins at a line that has a count, and no other begins there with another count.
        let first_line = |rule: &super::Rule| {
            rule.alternatives.iter().filter(|it| it.total != BigUint::ZERO).map(|it| it.line).min()
        };
        let functions: Vec<_> =
            self.rules.iter().filter_map(|rule| Some((first_line(rule)?, rule))).collect();
        let name = |rule: &super::Rule| rule.name.replace(',', ";");
        functions.iter().for_each(|(line, rule)| _ = writeln!(out, "FN:{line},{}", name(rule)));
        functions
            .iter()
            .for_each(|(_, rule)| _ = writeln!(out, "FNDA:{},{}", rule.count.hits, name(rule)));
        let reached = functions.iter().filter(|it| it.1.count.hits > 0).count();
        _ = writeln!(out, "FNF:{}\nFNH:{reached}", functions.len());

        let mut branches: BTreeMap<usize, Vec<u64>> = BTreeMap::new();
        for rule in &self.rules {
            for row in rule.rows().filter(|it| matches!(it.status, Status::Covered | Status::Gap)) {
                branches
                    .entry(rule.alternatives[row.alternative].line)
                    .or_default()
                    .push(row.count.hits);
            }
        }
        for (line, all) in &branches {
            for (branch, hits) in all.iter().enumerate() {
                let hits =
                    if lines.get(line) == Some(&0) { "-".to_owned() } else { hits.to_string() };
                _ = writeln!(out, "BRDA:{line},0,{branch},{hits}");
            }
        }
        let all = branches.values().flatten();
        _ = writeln!(
            out,
            "BRF:{}\nBRH:{}",
            all.clone().count(),
            all.filter(|&&hits| hits > 0).count()
        );
        lines.iter().for_each(|(line, hits)| _ = writeln!(out, "DA:{line},{hits}"));
        _ = writeln!(
            out,
            "LF:{}\nLH:{}",
            lines.len(),
            lines.values().filter(|&&hits| hits > 0).count()
        );
        out + "end_of_record\n"
    }
}
