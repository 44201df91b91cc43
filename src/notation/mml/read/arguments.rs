//! The arguments of a call, by position or by keyword.

use super::failure::{Failure, Fallible, fail};
use super::operand::Operand;
use crate::notation::scan::quoted;
use crate::score::Span;

/// The arguments of one call. The callee takes them in the order of its parameters.
#[derive(Debug)]
pub(super) struct CallArguments<'a> {
    pub callee: &'a str,
    pub span: Span,
    pub positional: std::vec::IntoIter<Operand>,
    pub keywords: Vec<(&'a str, Operand)>,
}

impl CallArguments<'_> {
    pub fn keyword(&mut self, name: &str) -> Option<Operand> {
        let index = self.keywords.iter().position(|(keyword, _)| *keyword == name)?;
        Some(self.keywords.remove(index).1)
    }

    pub fn given(&mut self, name: &str) -> Option<Operand> {
        self.positional.next().or_else(|| self.keyword(name))
    }

    /// An argument that may be left out or be `None`.
    pub fn optional<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&Operand) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        self.given(name).filter(|given| !given.is_none()).as_ref().map(read).transpose()
    }

    pub fn flag(&mut self, name: &str) -> Option<bool> {
        self.given(name).map(|given| given.value.is_true())
    }

    pub fn required(&mut self, name: &str) -> Fallible<Operand> {
        self.given(name).ok_or_else(|| {
            let message = format!("expected a value for `{name}` in the call of `{}`", self.callee);
            Failure::new(self.span, message, "add it between the parentheses")
        })
    }

    pub fn ignore_the_rest(&mut self) {
        self.positional = Vec::new().into_iter();
        self.keywords.clear();
    }

    /// Fails if the callee has left any.
    pub fn finish(mut self) -> Fallible<()> {
        let callee = self.callee;
        if let Some(extra) = self.positional.next() {
            return fail(
                extra.span,
                format!("`{callee}` takes no more arguments"),
                "delete this one",
            );
        }
        self.keywords.first().map_or(Ok(()), |(keyword, value)| {
            let message =
                format!("{} is not supported by `{callee}`, or is given twice", quoted(keyword));
            fail(value.span, message, "check its spelling, or delete it")
        })
    }
}
