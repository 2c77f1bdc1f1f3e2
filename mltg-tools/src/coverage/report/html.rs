//! The report as one page. Its script builds it from the JSON report, with text nodes only.

use serde_json::{Value, json};

use super::{Report, percent, short};
use crate::page::Page;

impl Report {
    /// The report as a page that needs no other file.
    pub fn to_html(&self) -> String {
        // A script's numbers would round the large ones.
        let report: Value =
            serde_json::from_str(&self.json_with(&|number| format!("\"{number}\"")))
                .unwrap_or_default();
        let lines = self.lines();
        let source = self.source_lines().map(|(number, text)| match lines.get(&number) {
            Some(line) => json!([
                text,
                line.hits,
                format!("{}/{}", line.covered, short(&line.total)),
                line.total <= line.covered.into()
            ]),
            None => json!([text]),
        });
        let shares = self.rules.iter().map(|rule| {
            let (covered, total) = (rule.all_covered(), rule.all_countable());
            json!({ "text": format!("{covered} / {}", short(&total)), "percent": percent(covered, &total) })
        });
        let fields = self.others.fields.iter().map(|field| {
            json!({ "used": super::others::ranges(field.values.iter().map(|it| it.0)), "lack": field.lack() })
        });
        let data = json!({
            "report": report,
            "summary": self.summary(),
            "shares": shares.collect::<Value>(),
            "fields": fields.collect::<Value>(),
            "source": source.collect::<Value>(),
        });
        let body = "<noscript>This page needs its script.</noscript>\n";
        let (style, script) = (include_str!("coverage.css"), include_str!("coverage.js"));
        Page { tool: "Coverage", subject: &self.file, style, body, data: &data, script }.to_html()
    }
}
