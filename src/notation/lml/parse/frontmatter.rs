//! The `# key: value` lines that open a text.

use crate::notation::lml::Field;
use crate::notation::scan::Scanner;
use crate::score::limits;

/// Reads the frontmatter and any blank lines above it, as far as the first line past the limit.
pub fn frontmatter(rest: &mut Scanner<'_>) -> Vec<Field> {
    rest.skip_spaces();
    let next = || {
        let mut ahead = *rest;
        let field = field(ahead.line()?)?;
        *rest = ahead;
        Some(field)
    };
    std::iter::from_fn(next).take(limits::OTHER_EVENTS + 1).collect()
}

fn field(mut line: Scanner<'_>) -> Option<Field> {
    let sign = |line: &mut Scanner<'_>, wanted| {
        line.skip_spaces();
        line.eat(wanted).then(|| line.skip_spaces())
    };
    sign(&mut line, '#')?;
    line.peek().filter(|&first| first.is_ascii_alphabetic() || first == '_')?;
    let key = line.take_while(|next| next.is_ascii_alphanumeric() || next == '_');
    sign(&mut line, ':')?;
    let value = line.trimmed();
    Some(Field { key: key.to_owned(), value: value.rest().to_owned(), span: value.span() })
}
