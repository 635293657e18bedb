fn main() -> std::process::ExitCode {
    invar::run_command_line()
}
