//! The report for a terminal: the gaps, then the annotated description, then the sums.

mod others;

use std::fmt::Write;

use mltg_runtime::diagnostic::counted;
use num_bigint::BigUint;

use super::rules::{Row, Rule, Status};
use super::{Report, percent_text, short};
use crate::coverage::model::visible;

/// The gaps of a rule that a terminal shows unless it is told otherwise.
pub const USUAL_GAPS_SHOWN: usize = 8;
/// The most files, or incorrect inputs, that are named in one place.
const MOST_NAMED: usize = 10;
/// Examples stand in a column unless the text before them is wider than this.
const MOST_PADDED: usize = 56;

const BOLD: &str = "1";
const FAINT: &str = "2";
const RED: &str = "31";
const GREEN: &str = "32";
const YELLOW: &str = "33";

struct Printer<'r> {
    report: &'r Report,
    has_colour: bool,
    out: String,
    /// The heading that the next line brings with it.
    heading: Option<String>,
}

impl Report {
    /// It shows up to so many `gaps` of each rule.
    #[doc(hidden)]
    pub fn to_text(&self, has_colour: bool, gaps: usize) -> String {
        let mut printer = Printer { report: self, has_colour, out: String::new(), heading: None };
        printer.gaps(gaps);
        printer.description();
        printer.incorrect();
        printer.microcode();
        printer.changes();
        printer.finish()
    }

    /// All that is known of the rules that were wished for.
    #[doc(hidden)]
    pub fn to_details(&self, has_colour: bool) -> String {
        let mut printer = Printer { report: self, has_colour, out: String::new(), heading: None };
        self.rules.iter().filter(|rule| rule.is_wished).for_each(|rule| printer.details(rule));
        printer.changes();
        printer.finish()
    }

    /// One line with the sums.
    #[doc(hidden)]
    pub fn summary(&self) -> String {
        let incorrect = self.inputs.iter().filter(|it| it.1.is_some()).count();
        let mut text = format!(
            "{} of {}{} parts covered at order {} ({}), by {}",
            self.covered,
            if self.is_exact { "" } else { "at most " },
            short(&self.total),
            self.order,
            percent_text(self.covered, &self.total),
            counted(self.inputs.len(), "input"),
        );
        text.extend((incorrect > 0).then(|| format!(", {incorrect} of them incorrect")));
        let impossible: BigUint =
            self.rules.iter().map(|it| it.impossible() + counters(it, "impossible")).sum();
        let excluded: BigUint =
            self.rules.iter().map(|it| &it.excluded + counters(it, "excluded")).sum();
        text.extend(
            (impossible != BigUint::ZERO)
                .then(|| format!("; {} more cannot happen", short(&impossible))),
        );
        text.extend(
            (excluded != BigUint::ZERO).then(|| format!("; {} excluded", short(&excluded))),
        );
        text
    }
}

fn counters(rule: &Rule, status: &str) -> usize {
    rule.counters.iter().filter(|it| it.status.name() == status).count()
}

fn width<'t>(texts: impl Iterator<Item = &'t str>) -> usize {
    texts.map(|text| text.chars().count()).filter(|&it| it <= MOST_PADDED).max().unwrap_or(0)
}

impl Printer<'_> {
    fn paint(&self, colour: &str, text: &str) -> String {
        if self.has_colour && !text.is_empty() {
            format!("\x1b[{colour}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }

    fn line(&mut self, text: impl AsRef<str>) {
        if let Some(heading) = self.heading.take() {
            let gap = if self.out.is_empty() { "" } else { "\n" };
            _ = writeln!(self.out, "{gap}{}", self.paint(BOLD, &heading));
        }
        _ = writeln!(self.out, "{}", text.as_ref().trim_end());
    }

    fn finish(mut self) -> String {
        let gap = if self.out.is_empty() { "" } else { "\n" };
        _ = writeln!(self.out, "{gap}{}", self.paint(BOLD, &self.report.summary()));
        self.out
    }

    fn place(&self, line: usize) -> String {
        self.paint(FAINT, &format!("{}:{line}", visible(&self.report.file)))
    }

    fn files(&self, inputs: &[usize]) -> String {
        let names: Vec<_> =
            inputs.iter().take(MOST_NAMED).map(|&it| visible(&self.report.inputs[it].0)).collect();
        let more =
            inputs.len().checked_sub(MOST_NAMED + 1).map(|it| format!(" and {} more", it + 1));
        names.join(", ") + &more.unwrap_or_default()
    }

    fn example(&self, row: &Row) -> String {
        self.paint(
            FAINT,
            &match row.example.as_deref() {
                Some("") => "an empty input".to_owned(),
                Some(text) => format!("e.g. {}", visible(text)),
                None => "no text was found that the lexer reads this way".to_owned(),
            },
        )
    }

    fn gaps(&mut self, most: usize) {
        let report = self.report;
        self.heading = Some("Gaps".to_owned());
        for need in report.others.needs.iter().filter(|need| need.is_unmet()) {
            self.line(format!(
                "  {} has {} of the {} that it needs",
                self.paint(RED, &need.text),
                need.cases,
                counted(need.wanted as usize, "case")
            ));
        }
        for rule in
            report.rules.iter().filter(|rule| rule.all_countable() > rule.all_covered().into())
        {
            let (covered, total) = (rule.all_covered(), rule.all_countable());
            let never = if rule.count.hits == 0 { ", never used" } else { "" };
            self.line(format!(
                "  {}: {covered} of {}{never}  {}",
                self.paint(BOLD, &rule.name),
                short(&total),
                self.place(rule.line)
            ));
            let gaps: Vec<_> =
                rule.rows().filter(|row| row.status == Status::Gap).take(most).collect();
            let width = width(gaps.iter().map(|row| &*row.text));
            gaps.iter().for_each(|row| {
                self.line(format!(
                    "    {}  {}",
                    self.paint(RED, &format!("{:width$}", row.text)),
                    self.example(row)
                ))
            });
            let more = &total - total.clone().min((covered + gaps.len() as u64).into());
            if more != BigUint::ZERO && most > 0 {
                self.line(format!("    and {} more", short(&more)));
            }
        }
        self.heading = Some("Excluded, and yet reached".to_owned());
        for rule in &report.rules {
            for row in rule.rows().filter(|row| row.count.hits > 0) {
                let Status::Excluded(reason) = &row.status else { continue };
                self.line(format!(
                    "  {}: {}  ({}) in {}",
                    rule.name,
                    row.text,
                    visible(reason),
                    self.files(&row.count.inputs)
                ));
            }
        }
        self.heading = Some("Needs that take a higher order".to_owned());
        for need in &report.others.needs {
            need.higher_order
                .into_iter()
                .for_each(|order| self.line(format!("  {}  order {order}", need.text)));
        }
    }

    fn description(&mut self) {
        let (report, lines) = (self.report, self.report.lines());
        let share = |line: &super::Line| format!("{}/{}", line.covered, short(&line.total));
        let hits = lines.values().map(|it| it.hits.to_string().len()).max().unwrap_or(0).max(4);
        let parts = lines.values().map(|it| share(it).len()).max().unwrap_or(0).max(5);
        let first = report.rules.iter().map(|rule| rule.line).min().unwrap_or(0);
        let last = lines.keys().next_back().copied().unwrap_or(0);
        self.heading = Some(format!(
            "  {:>hits$}  {:>parts$}        {}",
            "uses",
            "parts",
            visible(&report.file)
        ));
        for (number, text) in report.source_lines().filter(|it| (first..=last).contains(&it.0)) {
            let (mark, colour) = match lines.get(&number) {
                Some(line) if line.total <= line.covered.into() => (' ', GREEN),
                Some(line) if line.hits > 0 => ('~', YELLOW),
                _ => ('!', RED),
            };
            let gutter = match lines.get(&number) {
                Some(line) => self.paint(
                    colour,
                    &format!("{mark} {:>hits$}  {:>parts$}", line.hits, share(line)),
                ),
                None => " ".repeat(hits + parts + 4),
            };
            self.line(format!(
                "{gutter} {} {}",
                self.paint(FAINT, &format!("{number:>4} |")),
                visible(&text.replace('\t', "    "))
            ));
        }
    }

    fn details(&mut self, rule: &Rule) {
        self.heading = Some(format!(
            "{}: complexity {}, {} of {} combinations covered",
            rule.name, rule.complexity, rule.covered, rule.total
        ));
        self.line(format!("  defined at {}", self.place(rule.line)));
        rule.used_in
            .iter()
            .for_each(|(user, line)| self.line(format!("  used in {user}  {}", self.place(*line))));
        for (text, _, hits) in &rule.groups {
            self.line(format!(
                "  {text} is taken {} times",
                hits.iter().map(u64::to_string).collect::<Vec<_>>().join(" | ")
            ));
        }
        let mut rows: Vec<_> = rule.rows().collect();
        rows.sort_by_key(|row| row.status != Status::Gap);
        let width = width(rows.iter().map(|row| &*row.text));
        for row in rows {
            let (colour, hits, note) = match &row.status {
                Status::Covered => {
                    (GREEN, row.count.hits.to_string(), self.files(&row.count.inputs))
                }
                Status::Gap => (RED, "gap".to_owned(), self.example(row)),
                Status::Excluded(reason) => {
                    (FAINT, "-".to_owned(), format!("excluded: {}", visible(reason)))
                }
                Status::Impossible => (FAINT, "-".to_owned(), "cannot happen".to_owned()),
            };
            self.line(format!(
                "  {}  {:width$}  {note}",
                self.paint(colour, &format!("{hits:>7}")),
                row.text
            ));
        }
        if rule.unlisted() != BigUint::ZERO {
            self.line(format!("  and {} more gaps", short(&rule.unlisted())));
        }
    }
}
