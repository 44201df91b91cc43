//! LF, CRLF and CR, in any mixture. They are the same bytes in every encoding but UTF-16.

/// A line of a file. Only the last may have no end.
#[derive(Clone, Copy, Debug)]
pub(super) struct StoredLine<'a> {
    pub body: &'a [u8],
    pub end: &'a [u8],
}

pub(super) fn lines(mut rest: &[u8]) -> impl Iterator<Item = StoredLine<'_>> + Clone {
    std::iter::from_fn(move || {
        let length = memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len());
        let body = rest.split_off(..length)?;
        let end =
            rest.split_off(..if rest.starts_with(b"\r\n") { 2 } else { rest.len().min(1) })?;
        (!body.is_empty() || !end.is_empty()).then_some(StoredLine { body, end })
    })
}

/// The commonest in a file, if it has any.
pub(super) fn usual_end(bytes: &[u8]) -> Option<&'static [u8]> {
    let count = |byte| memchr::memchr_iter(byte, bytes).count();
    let both = memchr::memmem::find_iter(bytes, "\r\n").count();
    let counts = [(count(b'\r') - both, "\r"), (both, "\r\n"), (count(b'\n') - both, "\n")];
    let (count, end) = counts.into_iter().max_by_key(|&(count, _)| count)?;
    (count > 0).then_some(end.as_bytes())
}

/// Adds bytes that start where a line or a line end does.
pub(super) fn append(file: &mut Vec<u8>, bytes: &[u8]) {
    // CR, an empty line and LF would read back as one line end.
    if file.ends_with(b"\r") && bytes.starts_with(b"\n") {
        file.push(b'\r');
    }
    file.extend_from_slice(bytes);
}
