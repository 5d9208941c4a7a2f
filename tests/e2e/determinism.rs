//! Equal inputs give equal bits.

use crate::support::{Ran, Sandbox, files_in};

#[test]
fn no_frame_rate_thread_count_or_vector_width_changes_a_sample() {
    let sandbox = Sandbox::new();
    for sample in files_in("samples", ".effect.toml") {
        let run = |options: &str, width: &str| {
            let mut command = sandbox.command(&format!("simulate --json --particles --time 1.713 {options}"));
            Ran::of(command.arg(&sample).env("MOTE_SIMD", width)).succeeds().stdout
        };
        let expected = run("--fps 60 --threads 1", "");
        for (options, width) in
            [("--fps 7 --threads 2", ""), ("--fps 144.5 --threads 5", "avx2"), ("--fps 1", "baseline")]
        {
            assert!(run(options, width) == expected, "{} differs with {options} {width}", sample.display());
        }
        assert!(run("--seed -1", "") != expected, "{} ignores the seed", sample.display());
    }
}
