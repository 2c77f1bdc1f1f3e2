//! Files that a release has written open in every later one.

use crate::Folder;

fn version_1() -> Folder {
    let folder = Folder::empty();
    folder.text(concat!("cp '", env!("CARGO_MANIFEST_DIR"), "'/../tests/stored/1/* ."));
    folder
}

#[test]
fn counts_and_plans_of_version_1_open() {
    assert!(
        version_1()
            .text("mltg cover counter.mltg --merge counts.json --summary")
            .starts_with("5 of 10 parts")
    );
    assert!(
        version_1()
            .text("mltg cover counter.mltg counter.mc --plan counter.plan --summary")
            .starts_with("5 of 9 parts")
    );
}

#[test]
fn a_run_of_version_1_opens() {
    let debug = "mltg debug counter.mltg counter.mc --recording counter.run --batch --ex 'goto 2' --ex 'print A'";
    assert!(version_1().text(debug).ends_with("A = 0x2a (42)\n"));
}
