fn main() -> std::process::ExitCode {
    noteroll::cli::main()
}
