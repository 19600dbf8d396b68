//! The `runvec` command.

fn main() -> std::process::ExitCode {
    runvec::cli::main()
}
