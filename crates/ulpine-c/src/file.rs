//! Writes a file so that it has its name only once it is whole.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use crate::Error;

pub(crate) fn write(path: &Path, text: &str) -> Result<(), Error> {
    let write = || {
        // The usual permissions, where a temporary file's would be private.
        let create = |path: &Path| File::create_new(path);
        let mut file = tempfile::Builder::new().make_in(path.with_file_name("."), create)?;
        file.write_all(text.as_bytes())?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(Error::io(path))
}
