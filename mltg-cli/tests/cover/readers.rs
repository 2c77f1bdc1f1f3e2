//! The reports in the programs that they are for.

use super::*;

#[test]
#[ignore = "needs genhtml"]
fn genhtml_reads_the_lcov_file() {
    let folder = Folder::new();
    for options in ["--order 0", "--order 1 --separate Expr,Term"] {
        let report = folder.json(&format!("cover stmt.mltg tests --lcov lcov.info {options}"));
        let run = folder.run_program("genhtml", "--branch-coverage lcov.info -o pages");
        let branches = format!("({} of {} branches)", report["covered"], report["total"]);
        assert!(
            run.status == 0 && run.out.contains(&branches) && run.err.is_empty(),
            "{}{}",
            run.out,
            run.err
        );
    }
}

/// Opens every rule, filters them, and writes down what a reader then sees.
const VISIT: &str = r#"<script>
document.querySelectorAll(".rule").forEach((rule) => (rule.open = true));
setTimeout(() => {
  const seen = { text: document.querySelector("main").innerText, marked: document.querySelectorAll("u, img").length };
  const search = document.querySelector("input[type=search]");
  search.value = "pair";
  search.dispatchEvent(new Event("input"));
  seen.found = [...document.querySelectorAll(".rule:not([hidden]) > summary code")].map((it) => it.textContent);
  document.title = encodeURIComponent(JSON.stringify(seen));
}, 100);
</script>"#;

#[test]
#[ignore = "needs chromium"]
fn the_page_opens_its_rules_and_keeps_text_as_text() {
    let description = r#"grammar g; syntax { -> S; S -> Pair<u> | "</script><img>"; u -> "<u>"; Pair<T> -> T T?; }"#;
    let folder = Folder::new()
        .with("g.mltg", description)
        .with("<u>&amp;.txt", "<u>")
        .with("bad.txt", "<img>");
    folder.output("cover g.mltg <u>&amp;.txt bad.txt --html page.html");
    let page = folder.read("page.html") + VISIT;
    let folder = folder.with("page.html", &page);
    let headless = if is_root() { "--headless --no-sandbox" } else { "--headless" };
    let options =
        format!("{headless} --disable-gpu --disable-background-networking --user-data-dir=profile");
    let dom = folder
        .run_program(
            "chromium",
            &format!("{options} --virtual-time-budget=2000 --dump-dom page.html"),
        )
        .out;
    let title = dom.split_once("<title>").and_then(|it| it.1.split_once("</title>")).expect(&dom).0;
    let mut pieces = title.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap());
    for piece in pieces {
        bytes.extend(
            [u8::from_str_radix(&piece[..2], 16).unwrap()].into_iter().chain(piece[2..].bytes()),
        );
    }
    let seen: Value = serde_json::from_slice(&bytes).expect(title);
    assert_eq!((&seen["marked"], &seen["found"]), (&0.into(), &["Pair<u>"].into()));
    for text in [
        "60.0%",
        "gap\t\"</script><img>\"\t</script><img>",
        "gap\tu u\t<u> <u>",
        "1\tu\t<u>&amp;.txt",
    ] {
        assert!(seen["text"].as_str().unwrap().contains(text), "{text} in {seen}");
    }
}

/// As root, Chromium does not start with its sandbox.
fn is_root() -> bool {
    std::process::Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n")
}
