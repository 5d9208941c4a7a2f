//! Writes a report when the editor panics.

use std::path::PathBuf;
use std::time::SystemTime;

use mote_document::atomic;

/// Installs a panic hook that writes a report into `folder`.
pub fn report_panics(folder: PathBuf) {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        print(panic);
        let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let path = folder.join(format!("crash-{seconds}.txt"));
        let report = format!(
            "mote {}\n{panic}\n\n{}\n",
            env!("CARGO_PKG_VERSION"),
            std::backtrace::Backtrace::force_capture()
        );
        if atomic::write(&path, |file| file.write_all(report.as_bytes())).is_ok() {
            eprintln!("A report is in {}. The next `mote edit` offers any unsaved work.", path.display());
        }
    }));
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_leaves_a_report() {
        let folder = tempfile::tempdir().unwrap();
        super::report_panics(folder.path().to_owned());
        assert!(std::thread::spawn(|| panic!("on purpose")).join().is_err());
        drop(std::panic::take_hook());
        let report = folder.path().read_dir().unwrap().next().unwrap().unwrap().path();
        assert!(std::fs::read_to_string(report).unwrap().contains("on purpose"));
    }
}
