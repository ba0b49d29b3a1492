//! Reads the numbers of a file in turn, as text or in binary, and says where one is wrong.

use crate::grid::GridError;

pub(crate) struct Words<'a> {
    bytes: &'a [u8],
    at: usize,
    /// For numbers in binary: whether they are big-endian.
    pub binary: Option<bool>,
}

impl<'a> Words<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, binary: None }
    }

    pub fn fault(&self, what: impl std::fmt::Display) -> GridError {
        if self.binary.is_some() {
            return GridError(format!("byte {}: {what}", self.at));
        }
        let before = self.bytes[..self.at].trim_ascii_end();
        let count = |end: u8| before.iter().filter(|&&byte| byte == end).count();
        GridError(format!("line {}: {what}", count(b'\n').max(count(b'\r')) + 1))
    }

    fn take_until(&mut self, is_end: impl Fn(&u8) -> bool) -> Option<&'a [u8]> {
        let rest = self.bytes[self.at..].trim_ascii_start();
        let length = rest.iter().position(is_end).unwrap_or(rest.len());
        self.at = self.bytes.len() - rest.len() + length;
        (length > 0).then(|| &rest[..length])
    }

    /// The next line that is not blank. Its ending is passed, so that binary data may follow.
    pub fn line(&mut self) -> Option<String> {
        let line = self.take_until(|byte| b"\r\n".contains(byte))?;
        self.at += if self.bytes[self.at..].starts_with(b"\r\n") {
            2
        } else {
            usize::from(self.at < self.bytes.len())
        };
        Some(String::from_utf8_lossy(line).trim().into())
    }

    /// Passes the next `mark`.
    pub fn skip_past(&mut self, mark: &str) -> Result<(), GridError> {
        let found = self.bytes[self.at..].windows(mark.len()).position(|bytes| bytes == mark.as_bytes());
        self.at += found.ok_or_else(|| self.fault(format!("no `{mark}` follows; the file is truncated")))?
            + mark.len();
        Ok(())
    }

    fn next<T: std::str::FromStr, const WIDTH: usize>(
        &mut self,
        decode: fn([u8; WIDTH]) -> T,
    ) -> Result<T, GridError> {
        const TRUNCATED: &str = "the file ends before its counts say; it is truncated";
        let Some(is_big_endian) = self.binary else {
            let word = String::from_utf8_lossy(
                self.take_until(u8::is_ascii_whitespace).ok_or_else(|| self.fault(TRUNCATED))?,
            );
            return word
                .parse()
                .map_err(|_| self.fault(format!("{word:.30?} is not the number that belongs here")));
        };
        let mut word = *self.bytes[self.at..].first_chunk::<WIDTH>().ok_or_else(|| self.fault(TRUNCATED))?;
        self.at += WIDTH;
        if is_big_endian {
            word.reverse();
        }
        Ok(decode(word))
    }

    pub fn integer(&mut self) -> Result<i32, GridError> {
        self.next(i32::from_le_bytes)
    }

    /// Eight bytes wide in binary.
    pub fn size(&mut self) -> Result<usize, GridError> {
        Ok(usize::try_from(self.next(u64::from_le_bytes)?).unwrap_or(usize::MAX))
    }

    pub fn real(&mut self) -> Result<f64, GridError> {
        self.next(f64::from_le_bytes)
    }
}
