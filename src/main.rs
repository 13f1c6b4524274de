fn main() -> std::process::ExitCode {
    quacq::run()
}
