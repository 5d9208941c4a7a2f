//! mote's side of `scripts/bench`. Each workload prints its figures on one line.
#![expect(clippy::print_stdout, reason = "the figures are for a script to read")]

mod fountain;
mod queries;

use std::error::Error;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let figures = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["fountain", particles, emitters, threads] => {
            rayon::ThreadPoolBuilder::new().num_threads(threads.parse()?).build_global()?;
            fountain::measure(particles.parse()?, emitters.parse()?)?
        }
        ["sight", level, x, y, z] => {
            rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
            queries::sight(level, [x.parse()?, y.parse()?, z.parse()?].into())?
        }
        ["budget", samples] => queries::budget(samples)?,
        _ => return Err("run scripts/bench, which knows the workloads".into()),
    };
    println!("{figures}");
    Ok(())
}
