//! Text to a syntax tree: the frontmatter, then lexemes nested by their braces.

mod frontmatter;
mod lexer;
mod note;
mod string;
mod word;

pub(super) use self::frontmatter::frontmatter;
pub(super) use self::lexer::{Lexeme, Lexer};
pub(super) use self::note::pitch;
use super::syntax::{Command, Node, Tree};
use crate::notation::scan::Scanner;
use crate::score::{Diagnostics, Span, limits};

/// Reads any text. What is wrong with it is in the tree's diagnostics, and the rest in its nodes.
///
/// ```
/// use noteroll::lml::{self, Command};
/// use noteroll::theory::Letter;
///
/// let tree = lml::parse("c5 {dt d e}");
/// let [first, second] = tree.nodes() else { panic!("two commands") };
/// let Command::Note(note) = first.command else { panic!("a note") };
/// assert_eq!((note.letter, note.octave), (Letter::C, Some(5)));
/// assert!(matches!(&second.command, Command::Block(inside) if inside.len() == 3));
/// ```
pub fn parse(text: &str) -> Tree {
    let mut rest = Scanner::new(text, 0);
    let frontmatter = frontmatter(&mut rest);
    let mut builder = Builder::default();
    for lexed in Lexer::new(rest) {
        let span = lexed.span;
        if let Some(fault) = lexed.fault {
            builder.diagnostics.push(*fault);
        }
        match lexed.lexeme {
            Lexeme::Command(command) => builder.nodes.push(Node { span, command }),
            Lexeme::Open => builder.open(span),
            Lexeme::Close => builder.close(span),
            Lexeme::Comment | Lexeme::Unknown => {}
        }
    }
    builder.close_the_rest();
    Tree { frontmatter, nodes: builder.nodes, diagnostics: builder.diagnostics.into_sorted() }
}

#[derive(Default)]
struct Builder {
    /// The nodes of every open block, the outermost first.
    nodes: Vec<Node>,
    /// The brace of each open block, and the index of its first node.
    open: Vec<(Span, usize)>,
    /// Open braces beyond the limit, which make no blocks.
    too_deep: usize,
    diagnostics: Diagnostics,
}

impl Builder {
    fn open(&mut self, brace: Span) {
        if self.open.len() < limits::NESTING {
            return self.open.push((brace, self.nodes.len()));
        }
        if self.too_deep == 0 {
            let message = format!("blocks are nested more than {} deep", limits::NESTING);
            self.diagnostics.error(brace, message, "close the earlier blocks with `}`");
        }
        self.too_deep += 1;
    }

    fn close(&mut self, brace: Span) {
        if self.too_deep > 0 {
            self.too_deep -= 1;
        } else if let Some((opener, first)) = self.open.pop() {
            let command = Command::Block(self.nodes.split_off(first));
            self.nodes.push(Node { span: Span::new(opener.start, brace.end), command });
        } else {
            let help = "remove it, or open a block with `{`";
            self.diagnostics.error(brace, "expected a `{` before this `}`", help);
        }
    }

    /// The unclosed block of a measure ends at the next `m`, so that its `dt` or track does not
    /// reach the rest of the piece. Any other runs to the end.
    fn close_the_rest(&mut self) {
        let is_measure = |node: &Node| matches!(node.command, Command::Measure(_));
        while let Some((opener, first)) = self.open.pop() {
            if self.too_deep == 0 {
                let help = "add `}` where the block ends";
                self.diagnostics.error(opener, "expected a `}` for this `{`", help);
            }
            let mut inside = self.nodes.split_off(first);
            let next_measure = inside.iter().position(is_measure);
            let end = next_measure.filter(|_| self.nodes.last().is_some_and(is_measure));
            let after = inside.split_off(end.unwrap_or(inside.len()));
            let span = Span::new(opener.start, inside.last().map_or(opener, |last| last.span).end);
            self.nodes.push(Node { span, command: Command::Block(inside) });
            self.nodes.extend(after);
        }
    }
}
