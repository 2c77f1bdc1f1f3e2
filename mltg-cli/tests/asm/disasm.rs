//! `mltg disasm`.

use super::Folder;

#[test]
fn the_toy_comes_back_from_each_format_and_from_chips() {
    let folder = Folder::toy();
    let source = "\
L0:     B <- -3                         // 0x0
L1:     A <- A + A, READ                // 0x1
        B <- B AND PC, IF ZERO GOTO L4  // 0x2
        PC <- A, GOTO L1                // 0x3
L4:     WRITE, GOTO L0                  // 0x4
";
    let files = ["r.bin", "r.hex", "r.srec", "r.memh", "r.memb", "r.coe", "r.mif", "r.logisim"];
    for image in files.into_iter().chain(["r.w --format hex_word", "c.bin --slice 8"]) {
        assert_eq!(folder.run(&format!("asm g.mltg a.mc -o {image}")).status, 0);
        let run = folder.run(&format!("disasm g.mltg {image}"));
        assert_eq!((run.status, &*run.out, &*run.err), (0, source, ""), "{image}");
    }
    assert_eq!(folder.run("disasm g.mltg c_0.bin c_1.bin c_2.bin --slice 8").out, source);
    let run = folder.run("disasm g.mltg c_0.bin c_1.bin --slice 8");
    assert!(run.status == 2 && run.err.contains("takes 3 files, not 2"), "{}", run.err);
    let run = folder.run("disasm g.mltg r.hex -o r.hex");
    assert!(run.status == 2 && run.err.contains("is an input"), "{}", run.err);
}

#[test]
fn a_control_store_and_its_map_come_back_together() {
    let folder = Folder::example("bitslice");
    folder.run("asm bitslice.mltg processor.mc -o proms=c.hex -o map_proms=m.hex");
    let run = folder.run("disasm bitslice.mltg proms=c.hex map_proms=m.hex -o again.mc");
    assert_eq!((run.status, &*run.err), (0, ""));
    for store in ["Control", "Map"] {
        let [old, new] = ["processor.mc", "again.mc"]
            .map(|source| folder.run(&format!("asm bitslice.mltg {source} --store {store}")).out);
        assert!(!old.is_empty() && old == new, "{store}");
    }
}

#[test]
fn a_word_without_source_fails_the_run() {
    let image = include_str!("toy.memh").replace("215600", "215400");
    let run = Folder::toy().with("r.memh", &image).run("disasm g.mltg r.memh");
    assert_eq!(run.status, 1);
    assert!(run.err.starts_with("error: no source for 0x1: next = 2, "), "{}", run.err);
    assert!(run.out.contains("// no source for 0x1: next = 2, "), "{}", run.out);
}

#[test]
fn images_are_compared_across_formats() {
    let image = include_str!("toy.memh").replace("215600", "215500");
    let folder = Folder::toy().with("new.memh", &image);
    folder.run("asm g.mltg a.mc -o old.hex -o old.coe");
    let run = folder.run("disasm g.mltg old.hex --compare new.memh");
    let text = "Control[0x1]: write 0 -> 1, read 1 -> 0\nControl: 1 of 8 words differs\n";
    assert_eq!((run.status, &*run.out), (1, text));
    assert_eq!(folder.run("disasm g.mltg old.hex --compare old.coe").status, 0);
}
