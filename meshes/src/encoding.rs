//! Bytes as text.

use std::borrow::Cow;

/// UTF-8, or what a byte-order mark names. A byte that is neither becomes U+FFFD. `None` for binary data.
pub fn decode_text(bytes: &[u8]) -> Option<Cow<'_, str>> {
    Some(encoding_rs::UTF_8.decode(bytes).0).filter(|text| !text.contains('\0'))
}
