//! The page that replays a run.

use crate::{Folder, MIC1};

const MARKUP: &str = "</script><img id=planted src=x>&amp;";

/// The page of a program whose labels, source and output are markup.
fn page_with_markup(folder: &Folder) -> String {
    let description = r#"
        grammar g;
        fields { store Control[4]: 2 { next[1:0] = here() + 1; } }
        syntax { -> All; All -> (name:$STR { label(name); emit(); })*; }
        machine {
            state { W: 64; m: [8; 4]; }
            flow { edge(next % 2); }
            cycle { W -= 1; m[next] = W; print("MARKUP"); jump(next % 2); }
        }"#;
    folder.write("g.mltg", description.replace("MARKUP", MARKUP));
    folder.write("a.mc", format!("\"{MARKUP}\"\n\"<!-- views -->\"\n"));
    folder.run("run g.mltg a.mc --cycles 9 --html a.html --html-from 2").text();
    folder.read("a.html")
}

#[test]
fn labels_and_source_stay_text() {
    let folder = Folder::new();
    let page = page_with_markup(&folder);
    assert!(
        !page.contains("<img") && !page.contains("<!--") && page.contains("&lt;img id=planted")
    );
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(!folder.run("flow g.mltg a.mc -f svg").text().contains("<img"));
}

/// Runs `script` in `page`, and gives what it has passed to `say`.
fn in_browser(folder: &Folder, page: &str, script: &str) -> String {
    let helpers = r#"const say = (...all) => (document.title += all.join(",") + "|");
        const count = (selector) => document.querySelectorAll(selector).length;
        const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
        const set = (id, value, kind) => { byId(id).value = value; byId(id).dispatchEvent(new Event(kind)); };"#;
    folder.write(
        "test.html",
        format!("{page}<script>document.title = ''; {helpers} {script}</script>"),
    );
    let output = std::process::Command::new("chromium")
        .args([
            "--headless",
            "--disable-background-networking",
            "--virtual-time-budget=5000",
            "--dump-dom",
        ])
        .args(is_root().then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path("profile").display()))
        .arg(folder.path("test.html"))
        .output()
        .unwrap();
    let document = String::from_utf8_lossy(&output.stdout);
    document.split("<title>").nth(1).unwrap().split("</title>").next().unwrap().to_owned()
}

#[test]
#[ignore = "needs chromium"]
fn the_page_plays_in_a_browser() {
    let folder = Folder::new();
    folder.run(&format!("run {MIC1} --html a.html")).text();
    let script = r##"
        const line = () => document.querySelector("#source .current").dataset.line;
        const rows = () => count(".view:not([hidden]) .body");
        set("time", 7, "input");
        say(step, line(), count(".view .current"), byId("registers").rows[7].cells[1].textContent);
        say(byId("writes").rows[0].cells[0].textContent, byId("now").textContent.startsWith("Breakpoint"));
        press("PageDown"); say(step); press("ArrowLeft"); say(line());
        const all = rows(); set("fold", 1, "change"); say(rows() < all / 2, count(".view:not([hidden]) .current"));
        document.querySelector("#source [data-line='46']").click(); say(step);
        document.querySelector("#source [data-line='45']").click(); say(line(), count("#source .cut"));
        press("Home"); set("speed", 2000, "change"); press(" ");
        setTimeout(() => say(step, byId("output").textContent.trim(), byId("now").textContent), 2000);"##;
    let told = in_browser(&folder, &folder.read("a.html"), script);
    assert_eq!(
        told,
        "7,22,1,0x00000003|memory[0x8001],true|10|39|true,1|141|45,11|178,321AB,Halted.|"
    );

    let script = format!(
        r#"press("End"); say(count("img"), byId("output").textContent.endsWith({MARKUP}), byId("step").textContent);
        say(byId("registers").rows[0].cells[2].textContent, byId("source").textContent.includes({MARKUP}));"#,
        MARKUP = format!("{MARKUP:?}").replace('<', "\\u003c"),
    );
    let told = in_browser(&folder, &page_with_markup(&folder), &script);
    assert_eq!(told, "0,true,step 9 of 9|18446744073709551607,true|");
}

/// As root, Chromium does not start with its sandbox.
fn is_root() -> bool {
    std::process::Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n")
}
