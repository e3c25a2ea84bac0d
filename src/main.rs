fn main() -> std::process::ExitCode {
    bilex::main()
}
