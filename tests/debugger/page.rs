use std::process::Command;

use crate::dialogue::subjects;
use crate::{PRIMES, binary, blocks, converse};

mltg::mltg_grammar! {
    grammar quotes;
    attributes { synthesized said: String for Words; }
    syntax { -> Words; Words -> word:$STR where { self.said = word.to_owned() + "</code><img>"; }; }
}

const MARKUP: &str = "\"é𝄞</script><!--<img src=x onerror=document.title='run'>\"";

/// What `script` gives when it runs in the page.
fn in_browser(html: &str, script: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let driver = format!(
        "<script>document.body.textContent = `BEGIN ${{(() => {{ {script} }})()}} END`;</script>"
    );
    std::fs::write(&path, format!("{html}{driver}")).unwrap();
    let output = Command::new("chromium")
        .args(["--headless", "--disable-background-networking", "--dump-dom"])
        .args(is_root().then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(&path)
        .output();
    let dom = String::from_utf8(output.unwrap().stdout).unwrap();
    let result = dom
        .split_once("<body>BEGIN ")
        .and_then(|it| it.1.split_once(" END"))
        .expect("the script ends");
    result.0.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
}

/// Presses a button for each answer, and gives the questions as the dialogue numbers them, and the suspects.
fn press(answers: &str) -> String {
    format!(
        "const lines = [], buttons = {{ y: 'yes', n: 'no', d: 'unknown', u: 'undo' }};
        const note = () => $('subject') && lines.push(`${{$('ask').innerText.match(/\\d+/)[0]}}. ${{$('subject').textContent}}`);
        for (const answer of {answers:?}) if (note()) $(buttons[answer]).click();
        note();
        return [...lines, ...[...document.querySelectorAll('.suspect code')].map(it => it.textContent)].join('\\n');"
    )
}

#[test]
fn input_and_values_are_only_data() {
    let html = quotes::debug(MARKUP).unwrap().html();
    assert!(!html.contains("<img") && !html.contains("<!--") && !html.contains("http:"));
    assert_eq!(html, quotes::debug(MARKUP).unwrap().html());
}

#[test]
#[ignore = "needs chromium"]
fn input_and_values_stay_text_in_a_browser() {
    let script = "const shown = [$('input').querySelector('mark').textContent, $('ask').textContent.includes('</code><' + 'img>')];
        $('no').click();
        return [...shown, document.images.length, document.title, $('verdict').textContent].join('|');";
    let seen = in_browser(&quotes::debug(MARKUP).unwrap().html(), script);
    assert_eq!(
        seen,
        format!("{MARKUP}|true|0|Attribute debugger: quotes|The fault is in this equation")
    );
}

#[test]
#[ignore = "needs chromium"]
fn the_page_asks_what_the_terminal_asks() {
    let seen = in_browser(&binary::debug(".011").unwrap().html(), &press("nnyyyn"));
    assert!(seen.ends_with("6. B at 1:3\nb.pos = self.pos + 1;"), "{seen}");
    for start in ["ynynuydnyyn", "yynnyudynn"] {
        let answers = format!("{start}{}", "yyn".repeat(20));
        let (screen, found) =
            converse(blocks::debug(PRIMES).unwrap(), &answers.replace("", "\n")[1..]);
        let seen = in_browser(&blocks::debug(PRIMES).unwrap().html(), &press(&answers));
        assert_eq!(seen, [subjects(&screen), found].concat().join("\n"));
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_chosen_value_shows_its_dependencies() {
    let script = "const all = selector => [...$('tree').querySelectorAll(selector)];
        all('.value').find(it => it.textContent === '↓pos = 2' && it.parentNode.textContent.includes('L11')).click();
        return ['.needed', '.affected'].map(it => all(it).map(chip => chip.textContent).join(' ')).join('|');";
    let seen = in_browser(&binary::debug(".011").unwrap().html(), script);
    let affected = "↑val = 0.25 ↑val = 0.25 ↑val = 0.25 ↓pos = 3 ↑val = 0.125 ↓pos = 3 ↑val = 0.125 ↓pos = 3 ↑val = 0.125";
    assert_eq!(seen, format!("↓pos = 1|{affected}"));
}

#[test]
#[ignore = "needs chromium"]
fn a_large_tree_is_folded() {
    let script = "const rows = () => document.querySelectorAll('.row').length, first = rows();
        while ($('no') && !$('ask').textContent.includes('given')) $($('ask').textContent.includes('errors') ? 'yes' : 'no').click();
        return [first < 100, rows() < 300, document.querySelectorAll('.row.current').length].join();";
    let wide = format!("fn main() {{ var x: int; {} }}", "x = x + 1;".repeat(1000));
    let deep = format!(".{}", "1".repeat(3000));
    for debugger in [blocks::debug(&wide), binary::debug(&deep)] {
        assert_eq!(in_browser(&debugger.unwrap().html(), script), "true,true,1");
    }
}

/// As root, Chromium does not start with its sandbox.
fn is_root() -> bool {
    std::process::Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n")
}
