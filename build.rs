//! Generates the spec parser from `grammar/`.

fn main() {
    let generated = lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .set_in_dir("grammar")
        .emit_rerun_directives(true)
        .process();
    generated.expect("the grammar is LR(1)");
}
