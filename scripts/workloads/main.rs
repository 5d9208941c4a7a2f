//! mote's side of `scripts/bench`. Each workload prints its figures on one line.
#![expect(clippy::print_stdout, reason = "the figures are for a script to read")]

mod device;
mod fountain;
mod gallery;
mod linking;
mod queries;
mod skirmish;

use std::error::Error;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let figures = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["fountain", particles, emitters] => fountain::plain(particles.parse()?, emitters.parse()?)?,
        ["stormy", particles] => fountain::stormy(particles.parse()?)?,
        ["children", particles, parents] => fountain::on_parents(particles.parse()?, parents.parse()?)?,
        ["gallery", folder] => gallery::measure(folder, &gallery::EFFECTS)?,
        ["gallery", folder, name] => gallery::measure(folder, &[name])?,
        ["skirmish", folder, rate, work] => skirmish::measure(folder, rate.parse()?, work)?,
        ["one-shots", count] => gallery::one_shots(count.parse()?)?,
        ["sprites", particles] => device::sprites(particles.parse()?)?,
        ["gpu", particles] => device::simulation(particles.parse()?)?,
        ["linking", plugins] => linking::compare(plugins)?,
        ["terrain"] => queries::terrain()?,
        ["sight", level, x, y, z] => queries::sight(level, [x.parse()?, y.parse()?, z.parse()?].into())?,
        ["budget", samples] => queries::budget(samples)?,
        _ => return Err("run scripts/bench, which knows the workloads".into()),
    };
    println!("{figures}");
    Ok(())
}
