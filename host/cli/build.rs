//! Sets `cfg(shared_assets)` if the test material that lies outside the checkout is there. Without it, the tests that
//! need the material are ignored, and so cannot count as passed.

use std::env;
use std::path::Path;

fn main() {
    println!("cargo::rustc-check-cfg=cfg(shared_assets)");
    println!("cargo::rerun-if-env-changed=MOTE_TEST_ASSETS");
    let folder = env::var_os("MOTE_TEST_ASSETS").unwrap_or("../shared".into());
    let examples = Path::new("../..").join(folder).join("examples");
    // Cargo would rebuild on every run if it watched a path that is missing.
    if examples.is_dir() {
        println!("cargo::rerun-if-changed={}", examples.display());
        println!("cargo::rustc-cfg=shared_assets");
    }
}
