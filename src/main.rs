//! The `polarstair` command.

fn main() -> std::process::ExitCode {
    polarstair::run_command_line()
}
