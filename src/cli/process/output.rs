//! Standard output, or a file that is replaced only once the new one is whole.

use super::{Failure, Outcome, progress};
use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// How far the output is. It is kept here so that an abort can reach it.
static STATE: Mutex<State> = Mutex::new(State { unfinished: None, is_delivered: false });

struct State {
    /// The file being written, which is deleted when it is dropped.
    unfinished: Option<TempPath>,
    is_delivered: bool,
}

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes the unfinished file; no other can be begun or put in place while the result is held. `None` if it is too
/// late, because the whole output has been delivered.
pub(super) fn abandon() -> Option<impl Sized> {
    let mut state = state();
    state.unfinished = None;
    (!state.is_delivered).then_some(state)
}

pub(super) struct Output {
    name: String,
    file: File,
    is_terminal: bool,
    /// Where the unfinished file goes in the end.
    destination: Option<PathBuf>,
    failure: Option<io::Error>,
}

impl Output {
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        #[cfg(unix)]
        super::last_resort::survive_file_size_limit();
        let name = path.map_or("standard output".to_owned(), |path| path.display().to_string());
        let opened = path.map_or_else(|| Ok((raw_stdout()?, None)), open_beside);
        let (file, destination) = opened.map_err(|cause| cannot_write(&name, &cause))?;
        Ok(Self { name, is_terminal: file.is_terminal(), file, destination, failure: None })
    }

    /// Puts the file in place if all went well, and deletes it otherwise.
    pub fn close<T>(self, produced: Outcome<T>) -> Outcome<T> {
        let fail = |cause: io::Error| cannot_write(&self.name, &cause);
        let outcome = self.failure.map_or(produced, |cause| Err(fail(cause)));
        let outcome = outcome.and_then(|value| close_checked(self.file).map(|()| value).map_err(fail));
        let mut state = state();
        if let (Some(temporary), Some(destination), Ok(_)) = (state.unfinished.take(), self.destination, &outcome) {
            temporary.persist(destination).map_err(|refusal| fail(refusal.error))?;
        }
        state.is_delivered = true;
        outcome
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_terminal {
            progress::end();
        }
        self.file.write(bytes).map_err(|cause| {
            let kind = cause.kind();
            if kind != ErrorKind::Interrupted {
                self.failure.get_or_insert(cause);
            }
            kind.into()
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn cannot_write(name: &str, cause: &io::Error) -> Failure {
    match cause.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::bad_input(format_args!("cannot write {name}: {cause}")),
    }
}

/// A network file system may report a full disk only when the file is closed, and dropping it would lose that.
#[cfg(unix)]
#[allow(unsafe_code)]
fn close_checked(file: File) -> io::Result<()> {
    // SAFETY: the file gives up its descriptor, so that is closed once.
    let status = unsafe { libc::close(std::os::fd::IntoRawFd::into_raw_fd(file)) };
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

#[cfg(not(unix))]
fn close_checked(_: File) -> io::Result<()> {
    Ok(())
}

/// Standard output without the standard library's search for line ends.
fn raw_stdout() -> io::Result<File> {
    #[cfg(not(windows))]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    handle.map(File::from)
}

/// Opens a temporary file beside the path, and says where it is to go. A device or a pipe is opened as it is.
fn open_beside(path: &Path) -> io::Result<(File, Option<PathBuf>)> {
    let old = fs::metadata(path).ok();
    let destination = behind_links(path)?;
    if let Some(old) = &old {
        // This also refuses a folder, and a file that the user may not write.
        let file = File::options().append(true).open(path)?;
        if !old.is_file() || destination.is_none() {
            return Ok((file, None));
        }
    }
    let destination = destination.ok_or(ErrorKind::NotFound)?;
    let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut state = state();
    let create = |path: &Path| File::create_new(path);
    let (file, temporary) = tempfile::Builder::new().prefix(".rpqc-").make_in(folder, create)?.into_parts();
    if let Some(old) = old {
        // A file system without permissions refuses this, and has none to keep.
        _ = file.set_permissions(old.permissions());
    }
    #[cfg(unix)]
    super::last_resort::delete_on_abort(&temporary);
    state.unfinished = Some(temporary);
    Ok((file, Some(destination)))
}

/// The path that symbolic links lead to, or `None` if it stands for a file that is open already, as `/dev/stdout` does.
fn behind_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = path.with_file_name("").join(target),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
