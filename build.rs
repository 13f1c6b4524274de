fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Naming the file keeps cargo from running this again after every edit to the crate.
    println!("cargo::rerun-if-changed=grammar/quacq.lalrpop");
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(std::env::var("OUT_DIR")?).process()
}
