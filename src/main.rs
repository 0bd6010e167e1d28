//! The `farwood` program. `tools::main` reads the options and either plays or runs a tool.

/// Counts the heap, for `farwood bench`.
#[cfg(not(target_arch = "wasm32"))]
#[global_allocator]
static HEAP: farwood::binary::Counting = farwood::binary::Counting;

fn main() -> std::process::ExitCode {
    farwood::binary::main()
}
