//! LF, CRLF and CR, in any mixture.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LineEnd {
    Cr,
    CrLf,
    Lf,
}

impl LineEnd {
    fn text(self) -> &'static str {
        match self {
            Self::Cr => "\r",
            Self::CrLf => "\r\n",
            Self::Lf => "\n",
        }
    }
}

/// The end of each line of a file.
#[derive(Clone, Debug, Default)]
pub(super) struct LineEnds(Vec<LineEnd>);

impl LineEnds {
    /// The text with LF throughout, and what its lines ended in.
    pub fn strip(text: String) -> (String, Self) {
        if !text.contains('\r') {
            let ends = Vec::from_iter(text.contains('\n').then_some(LineEnd::Lf));
            return (text, Self(ends));
        }
        let (mut plain, mut ends, mut rest) =
            (String::with_capacity(text.len()), Vec::new(), text.as_str());
        while let Some(length) = rest.find(['\r', '\n']) {
            let (line, after) = rest.split_at(length);
            let end = match after.as_bytes() {
                [b'\r', b'\n', ..] => LineEnd::CrLf,
                [b'\r', ..] => LineEnd::Cr,
                _ => LineEnd::Lf,
            };
            plain.extend([line, "\n"]);
            ends.push(end);
            rest = &after[end.text().len()..];
        }
        (plain + rest, Self(ends))
    }

    /// These, unless the text had no line end to go by.
    pub fn or(self, earlier: &Self) -> Self {
        if self.0.is_empty() { Self(vec![earlier.usual()]) } else { self }
    }

    fn usual(&self) -> LineEnd {
        let count = |end: &LineEnd| self.0.iter().filter(|found| *found == end).count();
        [LineEnd::Cr, LineEnd::CrLf, LineEnd::Lf]
            .into_iter()
            .max_by_key(count)
            .unwrap_or(LineEnd::Lf)
    }

    /// Lines keep the ends that they had in `original`, and new ones get the usual kind.
    pub fn restore(&self, text: &str, original: &str) -> String {
        let usual = self.usual();
        if self.0.iter().all(|&end| end == usual) {
            return text.replace('\n', usual.text());
        }
        let (new, old) = (text.split('\n'), original.split('\n'));
        let (new_count, old_count) = (new.clone().count(), old.clone().count());
        let same_above = new.clone().zip(old.clone()).take_while(|(a, b)| a == b).count();
        // For each new line, the old one that is as far from the end.
        let from_the_end = std::iter::repeat_n(None, new_count.saturating_sub(old_count))
            .chain(old.enumerate().skip(old_count.saturating_sub(new_count)).map(Some));
        let mut stored = String::with_capacity(text.len() + new_count);
        for ((index, line), opposite) in new.enumerate().zip(from_the_end) {
            let was = match opposite {
                _ if index < same_above || new_count == old_count => Some(index),
                Some((was, old_line)) if old_line == line => Some(was),
                _ => None,
            };
            let end = match was.and_then(|was| self.0.get(was).copied()).unwrap_or(usual) {
                _ if index + 1 == new_count => "",
                // CR, an empty line and LF would read back as one line end.
                LineEnd::Lf if line.is_empty() && stored.ends_with('\r') => "\r",
                end => end.text(),
            };
            stored.extend([line, end]);
        }
        stored
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mixed_line_ends_stay_with_their_lines() {
        let stored = "a\r\nb\nc\r\nd\re";
        let (text, ends) = LineEnds::strip(stored.to_owned());
        assert_eq!(text, "a\nb\nc\nd\ne");
        assert_eq!(ends.restore(&text, &text), stored);
        assert_eq!(ends.restore("a\nnew\nb\nc\nd\ne", &text), "a\r\nnew\r\nb\nc\r\nd\re");
    }
}
