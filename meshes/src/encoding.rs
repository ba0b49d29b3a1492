//! Text as editors and spreadsheets save it.

use std::borrow::Cow;

/// Decodes UTF-8, UTF-16 in either byte order, or Latin-1, dropping a byte-order mark. `None` for binary data.
pub fn decode_text(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks();
        let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
        String::from_utf16(&units).ok().filter(|_| rest.is_empty()).map(Cow::Owned)
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [1..=127, 0, 1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=127, 0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ if bytes.contains(&0) => return None,
        _ => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            let latin1 = |_| Cow::Owned(bytes.iter().map(|&byte| char::from(byte)).collect());
            str::from_utf8(bytes).map_or_else(latin1, Cow::Borrowed)
        }
    };
    (!text.contains('\0')).then_some(text)
}
