//! Files that appear whole or not at all.

use crate::error::{Context, Result, refuse};
use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};
use tempfile::{Builder, TempPath};

/// A file being written. An older file of the same name stays until [`finish`](Self::finish).
pub struct OutputFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The temporary file and the real one that it will replace. Devices and pipes have none.
    staged: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    pub fn create(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            refuse!("`-` does not stand for standard output here; give a file name");
        }
        let open = || -> io::Result<_> {
            let existing = fs::metadata(path).ok();
            if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
                return Ok((File::create(path)?, None));
            }
            let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
            let create = |path: &Path| File::create_new(path);
            let (file, temporary) =
                Builder::new().prefix(".polarstair").make_in(folder_of(&target), create)?.into_parts();
            if let Some(metadata) = existing {
                file.set_permissions(metadata.permissions())?;
            }
            Ok((file, Some((temporary, target))))
        };
        let (file, staged) = open().doing("write", path.display())?;
        Ok(Self { path: path.to_owned(), writer: BufWriter::new(file), staged })
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer.flush().doing("write", self.path.display())?;
        match self.staged {
            Some((temporary, target)) => {
                temporary.persist(target).map_err(|e| e.error).doing("write", self.path.display())
            }
            None => Ok(()),
        }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// The folder that holds `path`, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn write_file(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut file = OutputFile::create(path)?;
    file.write_all(bytes.as_ref()).doing("write", path.display())?;
    file.finish()
}
