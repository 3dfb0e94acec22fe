//! The `rpqc` binary.

#[cfg(unix)]
#[global_allocator]
static ALLOCATOR: rpqc::Allocator = rpqc::Allocator;

fn main() -> std::process::ExitCode {
    rpqc::run_command(std::env::args_os()).into()
}
