//! The values of expressions. None ever changes, so they are shared freely.

use std::cmp::Ordering;
use std::rc::Rc;

use super::context::NoteContext;
use super::effector::Effector;
use super::event::{Phrase, SpelledPitch};
use super::failure::{Fallible, fail};
use super::scale::ToneScale;
use crate::notation::mml::limits;
use crate::notation::mml::number::Number;
use crate::notation::mml::syntax::{Function, Text};
use crate::notation::scan::quoted;
use crate::score::Span;

#[derive(Clone, Debug)]
pub(super) enum Value {
    None,
    /// `True` and `False` are 1 and 0.
    Number(Number),
    /// A number that remembers its spelling.
    Pitch(SpelledPitch),
    Text(Rc<Text>),
    List(Rc<List>),
    Tuple(Rc<List>),
    Phrase(Rc<Phrase>),
    Context(Rc<NoteContext>),
    Scale(ToneScale),
    Effector(Rc<Effector>),
    /// A function and the values of its defaults.
    Function(Rc<Function>, Rc<List>),
    /// That of a variable whose definition has an error.
    Failed,
}

/// It knows its full size and depth, which bound the work of comparing or dropping it.
#[derive(Debug)]
pub(super) struct List {
    pub elements: Vec<Value>,
    size: usize,
    depth: usize,
}

impl List {
    pub fn new(elements: Vec<Value>, span: Span) -> Fallible<Rc<Self>> {
        let size =
            elements.iter().map(|element| element.size().max(1)).fold(0, usize::saturating_add);
        let inner = elements.iter().filter_map(Value::inner).map(|list| list.depth).max();
        let depth = inner.unwrap_or(0) + 1;
        if depth > limits::NESTING {
            let message = format!("lists are nested more than {} deep", limits::NESTING);
            return fail(span, message, "join lists with `+`");
        }
        Ok(Rc::new(Self { elements, size: check_size(size, span)?, depth }))
    }
}

pub(super) fn check_size(size: usize, span: Span) -> Fallible<usize> {
    if size > limits::ELEMENTS {
        let message = format!("this makes a list or string longer than {}", limits::ELEMENTS);
        return fail(span, message, "shorten it");
    }
    Ok(size)
}

impl Value {
    pub fn whole(number: i32) -> Self {
        Self::Number(Number::of(number))
    }

    pub fn truth(holds: bool) -> Self {
        Self::whole(holds.into())
    }

    pub fn text(content: String) -> Self {
        Self::Text(Rc::new(Text { content, offset: None }))
    }

    pub fn number(&self) -> Option<Number> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Pitch(pitch) => Some(Number::of(pitch.number)),
            _ => None,
        }
    }

    /// Those of a list or tuple.
    pub fn elements(&self) -> Option<&[Self]> {
        match self {
            Self::List(list) | Self::Tuple(list) => Some(&list.elements),
            _ => None,
        }
    }

    fn inner(&self) -> Option<&List> {
        match self {
            Self::List(list) | Self::Tuple(list) | Self::Function(_, list) => Some(list),
            _ => None,
        }
    }

    /// The steps that it takes to look at all of a list or string.
    pub fn size(&self) -> usize {
        match self {
            Self::Text(text) => text.content.len(),
            _ => self.inner().map_or(0, |list| list.size),
        }
    }

    pub fn is_true(&self) -> bool {
        match self {
            Self::None => false,
            Self::Text(_) | Self::List(_) | Self::Tuple(_) => self.size() > 0,
            _ => self.number().is_none_or(|number| !number.is_zero()),
        }
    }

    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::None, Self::None) => true,
            (Self::Scale(left), Self::Scale(right)) => left == right,
            (Self::Phrase(left), Self::Phrase(right)) => Rc::ptr_eq(left, right),
            _ => self.compare(other) == Some(Ordering::Equal),
        }
    }

    /// `None` for values that have no order between them.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Text(left), Self::Text(right)) => Some(left.content.cmp(&right.content)),
            (Self::List(left), Self::List(right)) | (Self::Tuple(left), Self::Tuple(right)) => {
                let (left, right) = (&left.elements, &right.elements);
                let mut orders = left.iter().zip(right).map(|(left, right)| {
                    let is_ordered = left.elements().is_some() || !left.equals(right);
                    if is_ordered { left.compare(right) } else { Some(Ordering::Equal) }
                });
                let decided = orders.find(|&order| order != Some(Ordering::Equal));
                decided.unwrap_or(Some(left.len().cmp(&right.len())))
            }
            _ => Some(self.number()?.compare(other.number()?)),
        }
    }

    /// How a message names it.
    pub fn described(&self) -> String {
        let kind = match self {
            Self::Number(number) if number.to_f64().abs() < 1e15 => {
                return number.to_f64().to_string();
            }
            Self::Number(_) => "a huge number",
            Self::Pitch(pitch) => return pitch.number.to_string(),
            Self::Text(text) => return format!("the string {}", quoted(&text.content)),
            Self::None | Self::Failed => "`None`",
            Self::List(_) => "a list",
            Self::Tuple(_) => "a tuple",
            Self::Phrase(_) => "a phrase",
            Self::Context(_) => "a context",
            Self::Scale(_) => "a scale",
            Self::Effector(_) => "an effector",
            Self::Function(..) => "a function",
        };
        kind.to_owned()
    }
}
