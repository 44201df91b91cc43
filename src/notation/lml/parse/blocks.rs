//! Braces paired, and what to do when one is missing.

use std::cell::LazyCell;

use super::lexeme::{Lexed, Lexeme};
use super::lexer::Lexer;
use crate::notation::lml::Command;
use crate::notation::scan::Scanner;
use crate::score::{Diagnostic, Diagnostics, Span, limits};

/// Hands the lexemes to `take` until that fails, with exactly one `Close` for each `Open`.
///
/// The unclosed block of a measure ends at the next `m`, so that its `dt` or track does not reach
/// the rest of the piece. Any other runs to the end.
pub fn nested(
    music: Scanner<'_>,
    mut take: impl FnMut(Lexeme, Span) -> Result<(), Diagnostic>,
) -> Diagnostics {
    // This takes a second pass, which only an `m` inside the block of another calls for.
    let unclosed = LazyCell::new(|| unclosed_braces(music));
    let (mut braces, mut diagnostics) = (Braces::default(), Diagnostics::default());
    let mut last = Span::default();
    let outcome = Lexer::new(music).try_for_each(|Lexed { span, lexeme, fault }| {
        if let Some(fault) = fault {
            diagnostics.push(*fault);
        }
        match &lexeme {
            Lexeme::Comment => return Ok(()),
            Lexeme::Unknown => return take(lexeme, span),
            Lexeme::Open if !braces.open(span, &mut diagnostics) => return Ok(()),
            Lexeme::Close if !braces.close(span, &mut diagnostics) => return Ok(()),
            Lexeme::Open | Lexeme::Close => {}
            Lexeme::Command(command) => {
                braces.follows_measure = matches!(command, Command::Measure(_));
                while braces.follows_measure
                    && let Some(block) = braces.blocks.iter_mut().rfind(|block| !block.has_ended)
                    && block.is_measure
                    && unclosed.contains(&block.brace)
                {
                    block.has_ended = true;
                    take(Lexeme::Close, last)?;
                }
            }
        }
        last = span;
        take(lexeme, span)
    });

    let is_read = diagnostics.accept(outcome).is_some() && braces.too_deep == 0;
    for block in braces.blocks.iter().rev() {
        if is_read {
            let help = "add `}` where the block ends";
            diagnostics.error(block.brace, "expected a `}` for this `{`", help);
        }
        if !block.has_ended {
            // Reading is over, so a limit has nothing left to stop.
            take(Lexeme::Close, last).ok();
        }
    }
    diagnostics
}

fn unclosed_braces(music: Scanner<'_>) -> Vec<Span> {
    let (mut braces, ignored) = (Braces::default(), &mut Diagnostics::default());
    for Lexed { span, lexeme, .. } in Lexer::new(music) {
        _ = match lexeme {
            Lexeme::Open => braces.open(span, ignored),
            Lexeme::Close => braces.close(span, ignored),
            _ => continue,
        };
    }
    braces.blocks.iter().map(|block| block.brace).collect()
}

#[derive(Default)]
struct Braces {
    /// Those whose `}` has not come, the outermost first.
    blocks: Vec<OpenBlock>,
    /// Open braces beyond the limit, which make no blocks.
    too_deep: usize,
    follows_measure: bool,
}

struct OpenBlock {
    brace: Span,
    /// Whether an `m` comes just before it.
    is_measure: bool,
    has_ended: bool,
}

impl Braces {
    /// Whether it opens a block.
    fn open(&mut self, brace: Span, diagnostics: &mut Diagnostics) -> bool {
        if self.blocks.len() < limits::NESTING {
            self.blocks.push(OpenBlock {
                brace,
                is_measure: self.follows_measure,
                has_ended: false,
            });
            return true;
        }
        if self.too_deep == 0 {
            let message = format!("blocks are nested more than {} deep", limits::NESTING);
            diagnostics.error(brace, message, "close the earlier blocks with `}`");
        }
        self.too_deep += 1;
        false
    }

    /// Whether it closes a block.
    fn close(&mut self, brace: Span, diagnostics: &mut Diagnostics) -> bool {
        if self.too_deep > 0 {
            self.too_deep -= 1;
        } else if self.blocks.pop().is_some() {
            self.follows_measure = false;
            return true;
        } else {
            let help = "remove it, or open a block with `{`";
            diagnostics.error(brace, "expected a `{` before this `}`", help);
        }
        false
    }
}
