//! LF, CRLF and CR, in any mixture.

/// The end of each line of a file.
#[derive(Clone, Debug, Default)]
pub(super) struct LineEnds(Vec<&'static str>);

impl LineEnds {
    /// The text with LF throughout, and what its lines ended in.
    pub fn strip(text: String) -> (String, Self) {
        if !text.contains('\r') {
            let ends = if text.contains('\n') { vec!["\n"] } else { Vec::new() };
            return (text, Self(ends));
        }
        let (mut plain, mut ends, mut rest) =
            (String::with_capacity(text.len()), Vec::new(), text.as_str());
        while let Some(length) = rest.find(['\r', '\n']) {
            let (line, after) = rest.split_at(length);
            let end = ["\r\n", "\r"].into_iter().find(|end| after.starts_with(end)).unwrap_or("\n");
            plain.extend([line, "\n"]);
            ends.push(end);
            rest = &after[end.len()..];
        }
        (plain + rest, Self(ends))
    }

    /// These, unless the text had no line end to go by.
    pub fn or(self, earlier: &Self) -> Self {
        if self.0.is_empty() { Self(vec![earlier.usual()]) } else { self }
    }

    fn usual(&self) -> &'static str {
        let count = |end: &&str| self.0.iter().filter(|found| *found == end).count();
        ["\r", "\r\n", "\n"].into_iter().max_by_key(count).unwrap_or("\n")
    }

    /// Lines keep the ends that they had in `original`, and new ones get the usual kind.
    pub fn restore(&self, text: &str, original: &str) -> String {
        let usual = self.usual();
        if self.0.iter().all(|&end| end == usual) {
            return text.replace('\n', usual);
        }
        let (new, old): (Vec<&str>, Vec<&str>) =
            (text.split('\n').collect(), original.split('\n').collect());
        let same_above = new.iter().zip(&old).take_while(|(a, b)| a == b).count();
        let mut stored = String::with_capacity(text.len() + new.len());
        for (index, line) in new.iter().enumerate() {
            let from_the_end = (index + old.len()).checked_sub(new.len());
            let was = match from_the_end {
                _ if index < same_above || new.len() == old.len() => Some(index),
                was => was.filter(|&was| old.get(was) == Some(line)),
            };
            let end = match was.and_then(|was| self.0.get(was).copied()).unwrap_or(usual) {
                _ if index + 1 == new.len() => "",
                // CR, an empty line and LF would read back as one line end.
                "\n" if line.is_empty() && stored.ends_with('\r') => "\r",
                end => end,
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
