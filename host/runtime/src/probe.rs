//! Tries each new or changed library in a child process, before it is loaded into this one.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant, SystemTime};
use std::{env, io, thread};

use mote_cache::{Cache, Priority};
use mote_kernel::Prober;
use mote_plugin_api::Context;

use crate::{Error, Result};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(5);
/// Long enough to spare a script's next commands the wait, and short enough to forgive a busy machine.
const TIME_OUT_MEMORY: Duration = Duration::from_secs(60);
const PASSED: &[u8] = b"passed";
const FIX: &str = "Remove it from the plugin folder, or ask its author for a fix";

/// How long a plugin may take to load: 5 s, or the seconds in `MOTE_PLUGIN_TIMEOUT`.
pub fn plugin_time_limit() -> Duration {
    let seconds = env::var("MOTE_PLUGIN_TIMEOUT").ok().and_then(|text| text.parse::<f64>().ok());
    seconds
        .filter(|seconds| (0.001..=86_400.0).contains(seconds))
        .map_or(DEFAULT_TIME_LIMIT, Duration::from_secs_f64)
}

/// Readies a child process to run code that may crash or hang: it leaves no core dump, and ends when
/// its standard input does, and so with its parent.
pub fn become_expendable() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, setrlimit};
        let _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    }
    thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        // Exiting in order could wait for a lock that the hanging library holds.
        std::process::abort();
    });
}

/// What the child process of [`RuntimeBuilder::probe_with`](crate::RuntimeBuilder::probe_with) must
/// call, with its last argument, before it exits.
pub fn run_probe(library: &Path) -> Result<()> {
    become_expendable();
    let verdict =
        mote_kernel::probe(library).map_or_else(|error| error.to_string().into_bytes(), |()| PASSED.into());
    // A file and not a stream, to which the library could print as well.
    Ok(fs::write(verdict_file(library), verdict)?)
}

fn verdict_file(library: &Path) -> PathBuf {
    library.with_extension("verdict")
}

pub(crate) struct ChildProber {
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
    pub cache: Option<Cache>,
    /// Libraries that may have taken a host down since they passed, say after a change to the system.
    pub suspects: Vec<u128>,
}

impl Prober for ChildProber {
    fn probe(&self, library: &Path, fingerprint: u128) -> Result<()> {
        let key = format!("probe/{}/{fingerprint:x}", env!("CARGO_PKG_VERSION"));
        let remember = |note: &[u8]| {
            // A note that is not kept only costs another probe, which is better than waiting for a lock.
            let _ = self.cache.as_ref().map(|cache| cache.try_put(&key, note, Priority::High));
        };
        let limit = plugin_time_limit();
        let hung = || {
            let message = format!(
                "it hangs: loading took over {limit:?}. {FIX}; if it is only slow, raise MOTE_PLUGIN_TIMEOUT"
            );
            Error::internal(message)
        };
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        match self.cache.as_ref().and_then(|cache| cache.get(&key)) {
            Some(note) if note == PASSED && !self.suspects.contains(&fingerprint) => return Ok(()),
            Some(note) if note == PASSED => remember(b"in doubt"),
            Some(note) if is_recent_time_out(&note, now, limit) => return Err(hung()),
            _ => {}
        }

        let log = library.with_extension("log");
        let Some(status) =
            self.run(library, &log, limit).context(|| "it cannot be tried in a child process")?
        else {
            remember(format!("{now} {limit:?}").as_bytes());
            return Err(hung());
        };
        match fs::read(verdict_file(library)) {
            Ok(verdict) if status.success() && verdict == PASSED => {
                remember(PASSED);
                Ok(())
            }
            Ok(reason) if status.success() => Err(Error::invalid_input(String::from_utf8_lossy(&reason))),
            _ => Err(Error::internal(format!(
                "it crashed or quit while loading ({status}{}). {FIX}",
                last_words(&log)
            ))),
        }
    }
}

impl ChildProber {
    /// How the child ended, or `None` if it had to be killed.
    fn run(&self, library: &Path, log: &Path, limit: Duration) -> io::Result<Option<ExitStatus>> {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).arg(library).env("RUST_BACKTRACE", "0");
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(File::create(log)?).spawn()?;
        let start = Instant::now();
        while start.elapsed() < limit {
            if let Some(status) = child.try_wait()? {
                return Ok(Some(status));
            }
            thread::sleep((start.elapsed() / 8).clamp(Duration::from_micros(200), Duration::from_millis(20)));
        }
        child.kill()?;
        child.wait().map(|_| None)
    }
}

/// Whether `note` tells of a time-out at this same limit, a short while before `now`.
fn is_recent_time_out(note: &[u8], now: u64, limit: Duration) -> bool {
    let time =
        str::from_utf8(note).ok().and_then(|note| note.strip_suffix(&format!(" {limit:?}"))?.parse().ok());
    time.and_then(|time| now.checked_sub(time)).is_some_and(|age| age < TIME_OUT_MEMORY.as_secs())
}

/// The start of what the child printed, on one line.
fn last_words(log: &Path) -> String {
    let mut bytes = Vec::new();
    let _ = File::open(log).and_then(|file| file.take(300).read_to_end(&mut bytes));
    let words = String::from_utf8_lossy(&bytes).split_whitespace().collect::<Vec<_>>().join(" ");
    if words.is_empty() { words } else { format!("; it said {words:?}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_out_is_remembered_for_a_minute_and_for_its_own_limit() {
        let recent = |now, limit| is_recent_time_out(b"1000 5s", now, Duration::from_secs(limit));
        assert_eq!(
            [recent(1059, 5), recent(1060, 5), recent(999, 5), recent(1001, 9)],
            [true, false, false, false]
        );
    }
}
