fn main() {
    mltg_codegen::Build::new().file("json.mltg").run();
}
