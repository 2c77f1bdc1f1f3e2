//! What the HTML pages share, so that they look like one product and users' text stays text.

use std::fmt::{self, Write};

const STYLE: &str = include_str!("page.css");

/// Text for an element or a quoted attribute.
pub struct Escaped<T>(pub T);

impl<T: AsRef<str>> fmt::Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_ref().chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            '\n' | '\t' => f.write_char(character),
            _ if character.is_control() => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(character),
        })
    }
}

/// A page that needs no other file, and may load none.
pub struct Page<'a> {
    /// What the page is, such as "Coverage".
    pub tool: &'a str,
    /// What it is about, as plain text.
    pub subject: &'a str,
    /// Rules beside those of `page.css`.
    pub style: &'a str,
    /// HTML for `<main>`.
    pub body: &'a str,
    /// The script finds this in the constant `DATA`.
    pub data: &'a serde_json::Value,
    pub script: &'a str,
}

impl Page<'_> {
    pub fn to_html(&self) -> String {
        let Self { tool, subject, style, body, data, script } = self;
        let (tool, subject) = (Escaped(tool), Escaped(subject));
        // In JSON a `<` stands only inside a string, where it could otherwise end the element.
        let data = data.to_string().replace('<', "\\u003c");
        format!(
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{tool}: {subject}</title>
<style>
{STYLE}{style}</style>
<header><b>MLTG</b><h1>{tool}</h1><span>{subject}</span></header>
<main>
{body}</main>
<script type="application/json" id="data">{data}</script>
<script>
"use strict";
const DATA = JSON.parse(document.getElementById("data").textContent);
{script}</script>
</html>
"#
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn users_text_stays_text() {
        let text = "</script><b a='1'>&";
        let page =
            Page { tool: "T", subject: text, style: "", body: "", data: &text.into(), script: "" };
        let html = page.to_html();
        assert!(html.contains("&lt;/script&gt;&lt;b a=&#39;1&#39;&gt;&amp;"));
        assert_eq!(html.matches("</script>").count(), 2);
    }
}
