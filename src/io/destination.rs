//! Where results are written. A file is replaced whole or not at all, a stream is written to, and no output
//! takes the place of an input or of another output.

use std::fs::{File, Metadata, OpenOptions};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// The longest chain of symbolic links that is followed, as in Linux.
const MAX_LINKS: usize = 40;

/// What a path leads to.
enum Destination {
    /// An open descriptor of this process, such as `/dev/stdout`. Opening its path anew would start at the
    /// beginning of a file that the shell has redirected it to.
    Descriptor(i32),
    /// A device or a pipe.
    Stream,
    /// A file or a folder, by its path without links. It need not exist.
    Stored(PathBuf),
}

/// `path` with the links of its folders resolved, as far as those exist.
fn in_real_folder(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().map(|folder| folder.canonicalize().unwrap_or_else(|_| in_real_folder(folder)));
    folder.zip(path.file_name()).map_or_else(|| path.clone(), |(folder, name)| folder.join(name))
}

impl Destination {
    fn of(path: &Path) -> Self {
        let descriptors = Path::new("/dev/fd").canonicalize().ok();
        let mut real = in_real_folder(path);
        for _ in 0..MAX_LINKS {
            let number = real.file_name().and_then(|name| name.to_str()?.parse().ok());
            if let Some(number) = number.filter(|_| real.parent() == descriptors.as_deref() && real.exists())
            {
                return Self::Descriptor(number);
            }
            let Ok(target) = real.read_link() else { break };
            real = in_real_folder(&real.with_file_name(target));
        }
        let is_stream = path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
        if is_stream { Self::Stream } else { Self::Stored(real) }
    }
}

/// What all names of one file share.
#[derive(PartialEq)]
enum Identity {
    #[cfg(unix)]
    Inode(u64, u64),
    Path(PathBuf),
}

impl Identity {
    /// Devices and pipes have none, since writing to them loses nothing.
    fn of(path: &Path) -> Option<Self> {
        match path.metadata() {
            Ok(found) if !found.is_file() && !found.is_dir() => None,
            #[cfg(unix)]
            Ok(found) => {
                use std::os::unix::fs::MetadataExt;
                Some(Self::Inode(found.dev(), found.ino()))
            }
            _ => match Destination::of(path) {
                Destination::Stored(real) => Some(Self::Path(real)),
                _ => None,
            },
        }
    }
}

/// Whether two paths lead to one file or folder, or will once it is made.
fn is_same(first: &Path, second: &Path) -> bool {
    Identity::of(first).is_some_and(|identity| Some(identity) == Identity::of(second))
}

fn unwritable(path: &Path, cause: &std::io::Error) -> Error {
    let cause = match cause.kind() {
        ErrorKind::NotFound => "its folder does not exist".into(),
        kind => kind.to_string(),
    };
    Error::input(format!("cannot write it: {cause}")).in_file(path)
}

/// The metadata of the file that `path` would replace. Renaming over a file needs no permission to write it,
/// so that is asked for here.
fn replaced(path: &Path) -> Result<Option<Metadata>> {
    let found = match path.metadata() {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
        found => found.map_err(|cause| unwritable(path, &cause))?,
    };
    if found.is_file() && found.permissions().readonly() {
        let error = Error::input("cannot write it: the file is read-only").in_file(path);
        return Err(error.with_help("make it writable, or choose another name"));
    }
    OpenOptions::new().write(true).open(path).map_err(|cause| unwritable(path, &cause))?;
    Ok(Some(found))
}

/// Fails if an output would replace an input or another output, or plainly cannot be written. An input `-` is
/// standard input. `made` is a folder that the run makes before it writes.
pub(crate) fn check(inputs: &[PathBuf], outputs: &[PathBuf], made: Option<&Path>) -> Result<()> {
    let stdout = Path::new("/dev/stdout");
    let input_at = |path: &Path| {
        let is_there = |input: &&PathBuf| {
            is_same(if *input == Path::new("-") { Path::new("/dev/stdin") } else { input }, path)
        };
        inputs.iter().find(is_there)
    };
    if let Some(input) = input_at(stdout) {
        return Err(Error::input("standard output is redirected to this input").in_file(input));
    }
    let is_stored = |path: &Path| matches!(Destination::of(path), Destination::Stored(_));
    let is_made = |folder: &Path| made.is_some_and(|made| made.ancestors().any(|made| is_same(made, folder)));
    for (at, path) in outputs.iter().enumerate() {
        let refuse = |cause: String| Err(Error::input(cause).in_file(path).with_help("choose another name"));
        if let Some(input) = input_at(path) {
            return refuse(format!("the output would replace an input, {}", input.display()));
        }
        let mut others = outputs[..at].iter().map(PathBuf::as_path).chain(made).chain([stdout]);
        if let Some(other) =
            others.find(|other| is_same(other, path) && (is_stored(other) || is_stored(path)))
        {
            return refuse(format!("this output and {} would be one file", other.display()));
        }
        if let Destination::Stored(real) = Destination::of(path)
            && replaced(path)?.is_none()
            && real.parent().is_some_and(|folder| !folder.exists() && !is_made(folder))
        {
            return Err(unwritable(path, &ErrorKind::NotFound.into()));
        }
    }
    Ok(())
}

/// Writes a file, a device or a pipe.
pub(crate) fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let contents = contents.as_ref();
    let written = match Destination::of(path) {
        Destination::Descriptor(number) => duplicate(number).and_then(|mut file| file.write_all(contents)),
        Destination::Stream => std::fs::write(path, contents),
        Destination::Stored(real) => replace(&real, replaced(path)?, contents),
    };
    match written {
        // A reader that has closed the pipe has all it wanted.
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(unwritable(path, &cause)),
        _ => Ok(()),
    }
}

/// Writes through a temporary file beside `path`, so that a failure leaves the `old` one as it was.
fn replace(path: &Path, old: Option<Metadata>, contents: &[u8]) -> std::io::Result<()> {
    let attempt = || -> std::io::Result<()> {
        let folder = path.parent().unwrap_or(Path::new("."));
        let mut file = tempfile::Builder::new().make_in(folder, |temporary| File::create_new(temporary))?;
        if let Some(old) = &old {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                let new = file.as_file().metadata()?;
                if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
                    fchown(file.as_file(), Some(old.uid()), Some(old.gid()))?;
                }
            }
            file.as_file().set_permissions(old.permissions())?;
        }
        file.write_all(contents)?;
        file.persist(path)?;
        Ok(())
    };
    match attempt() {
        // A file of another owner, in a closed folder or mounted by itself can be written but not replaced.
        Err(cause)
            if old.is_some()
                && matches!(cause.kind(), ErrorKind::PermissionDenied | ErrorKind::ResourceBusy) =>
        {
            std::fs::write(path, contents)
        }
        outcome => outcome,
    }
}

/// A second handle of an open descriptor, which shares its position.
#[cfg(unix)]
fn duplicate(number: i32) -> std::io::Result<File> {
    std::io::stdout().flush()?;
    // SAFETY: `Destination::of` has just found it open, and it is borrowed only to be duplicated.
    Ok(unsafe { std::os::fd::BorrowedFd::borrow_raw(number) }.try_clone_to_owned()?.into())
}

#[cfg(not(unix))]
fn duplicate(_: i32) -> std::io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}
