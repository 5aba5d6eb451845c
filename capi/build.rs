//! Gives a shared library the name under which the Makefile installs it.
//!
//! The 0 in that name counts breaks of the C interface, and does not follow the crate's version.

use std::env::{VarError, var};

fn main() -> Result<(), VarError> {
    let name = var("CARGO_PKG_NAME")?.replace("-capi", "");
    let argument = match var("CARGO_CFG_TARGET_OS")?.as_str() {
        "windows" => return Ok(()),
        "macos" => format!("-Wl,-install_name,@rpath/lib{name}.0.dylib"),
        _ => format!("-Wl,-soname,lib{name}.so.0"),
    };
    println!("cargo::rustc-link-arg-cdylib={argument}");
    println!("cargo::rerun-if-env-changed=CARGO_CFG_TARGET_OS");
    Ok(())
}
