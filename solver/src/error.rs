//! What can go wrong before or after a solve. A solve that does not converge is not an error: see
//! [`Solution::converged`](crate::Solution::converged).

use favre_files::FileError;
use std::path::{Path, PathBuf};

/// Bad input, or a file that could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A case, or a file that it names, is not valid. The message says where, and what is allowed.
    #[error("{0}")]
    #[non_exhaustive]
    Input(String),
    /// The operating system refused to read or write a file.
    #[error("cannot {action} {}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// What was tried.
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        source: std::io::Error,
    },
}

#[doc(hidden)]
impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        match error {
            FileError::Input(message) => Self::Input(message),
            FileError::Io { action, path, source } => Self::Io { action, path, source },
        }
    }
}

impl Error {
    #[doc(hidden)]
    pub fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    pub(crate) fn grid(fault: favre_meshes::GridError) -> Self {
        Self::Input(fault.0)
    }

    #[doc(hidden)]
    pub fn io(action: &'static str, path: &Path) -> impl FnOnce(std::io::Error) -> Self + use<> {
        let path = path.to_path_buf();
        move |source| Self::Io { action, path, source }
    }
}
