//! Folders that nobody else can put files into.

use std::path::Path;
use std::{fs, io};

/// Makes `folder` if need be, and fails unless it is private to the user.
#[cfg(unix)]
pub fn make_private_folder(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};

    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let user = rustix::process::geteuid().as_raw();
    let shared = |path: &Path| {
        io::Error::new(io::ErrorKind::PermissionDenied, format!("others can write to {}", path.display()))
    };
    // Whoever can rename a folder on the way to it can put another in its place.
    for parent in folder.canonicalize()?.ancestors().skip(1) {
        let metadata = fs::metadata(parent)?;
        let (others_write, is_sticky) = (metadata.mode() & 0o002 != 0, metadata.mode() & 0o1000 != 0);
        if ![0, user].contains(&metadata.uid()) || (others_write && !is_sticky) {
            return Err(shared(parent));
        }
    }
    let metadata = fs::metadata(folder)?;
    // What others could write to may hold their files already, so closing it now would be too late.
    if metadata.uid() != user || metadata.mode() & 0o022 != 0 {
        return Err(shared(folder));
    }
    if metadata.mode() & 0o077 == 0 {
        Ok(())
    } else {
        fs::set_permissions(folder, fs::Permissions::from_mode(0o700))
    }
}

/// Makes `folder` if need be. The user's profile is private already.
#[cfg(not(unix))]
pub fn make_private_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}
