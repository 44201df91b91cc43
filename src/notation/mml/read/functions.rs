//! The built-in functions that compute: those known from Python, intervals and scales.

use std::cmp::Ordering;

use super::arguments::CallArguments;
use super::failure::{Failure, Fallible};
use super::interpreter::Interpreter;
use super::operand::Operand;
use super::scale::ToneScale;
use super::value::{Value, check_size};
use crate::notation::mml::number::Number;
use crate::notation::mml::syntax::Operator;

impl Interpreter {
    pub(super) fn function(
        &mut self,
        arguments: &mut CallArguments<'_>,
    ) -> Fallible<Option<Value>> {
        let span = arguments.span;
        Ok(Some(match arguments.callee {
            "range" => self.range(arguments)?,
            "len" => {
                let list = arguments.required("list")?;
                let length = match list.value.elements() {
                    Some(elements) => elements.len(),
                    None => self.elements(&list)?.len(),
                };
                Value::whole(length.try_into().unwrap_or(i32::MAX))
            }
            "abs" => {
                changed(&arguments.required("number")?, |number| match number.to_f64() < 0.0 {
                    true => Number::ZERO.minus(number),
                    false => Some(number),
                })?
            }
            "int" => changed(&arguments.required("number")?, |number| {
                Number::from_f64(number.to_f64().trunc())
            })?,
            "float" => changed(&arguments.required("number")?, Some)?,
            "round" => round(arguments)?,
            "min" | "max" => extreme(arguments)?,
            "sum" => {
                let elements = arguments.required("list")?.elements()?;
                let start = arguments.given("start").map_or(Value::whole(0), |start| start.value);
                elements
                    .iter()
                    .try_fold(start, |sum, next| self.operate(Operator::Add, &sum, next, span))?
            }
            "reversed" => {
                let elements = arguments.required("list")?.elements()?;
                Value::List(self.new_list(elements.into_iter().rev().collect(), span)?)
            }
            "sorted" => {
                let list = arguments.required("list")?;
                let mut elements = sorted(&list, list.elements()?)?;
                if arguments.flag("reverse") == Some(true) {
                    elements.reverse();
                }
                Value::List(self.new_list(elements, span)?)
            }
            "Interval" => Value::whole(arguments.required("value")?.interval()?),
            "DEG" => {
                let degree: i32 = arguments.required("n")?.whole("a degree")?;
                Value::whole(degree - degree.signum())
            }
            "Scale" => Value::Scale(scale(arguments)?),
            _ => return Ok(None),
        }))
    }

    fn range(&mut self, arguments: &mut CallArguments<'_>) -> Fallible<Value> {
        let first: i32 = arguments.required("stop")?.whole("a bound")?;
        let (start, stop) = match arguments.optional("stop", |stop| stop.whole::<i32>("a bound"))? {
            Some(stop) => (first, stop),
            None => (0, first),
        };
        let step = arguments.optional("step", |step| match step.whole::<i32>("a step")? {
            0 => Err(step.expected("a step other than 0", "count up with 1, or down with -1")),
            step => Ok(step),
        })?;
        let step = step.unwrap_or(1);
        let distance = (i64::from(stop) - i64::from(start)) * i64::from(step.signum());
        let count = distance.max(0).unsigned_abs().div_ceil(step.unsigned_abs().into());
        let count = check_size(count.try_into().unwrap_or(usize::MAX), arguments.span)?;
        self.spend(count, arguments.span)?;
        let numbers = std::iter::successors(Some(start), |number| number.checked_add(step));
        self.new_list(numbers.take(count).map(Value::whole).collect(), arguments.span)
            .map(Value::List)
    }
}

fn changed(operand: &Operand, change: impl FnOnce(Number) -> Option<Number>) -> Fallible<Value> {
    let result = change(operand.number()?).map(Value::Number);
    result.ok_or_else(|| operand.expected("a number of ordinary size", "use smaller numbers"))
}

/// A half goes to the even neighbour.
fn round(arguments: &mut CallArguments<'_>) -> Fallible<Value> {
    let number = arguments.required("number")?;
    let digits = arguments.optional("ndigits", |digits| digits.whole("a count of digits"))?;
    changed(&number, |number| {
        let scale = Number::of(10).power(Number::of(digits.unwrap_or(0)))?;
        Number::from_f64(number.times(scale)?.to_f64().round_ties_even())?.over(scale)
    })
}

fn extreme(arguments: &mut CallArguments<'_>) -> Fallible<Value> {
    let first = arguments.required("list")?;
    let mut candidates: Vec<Value> =
        arguments.positional.by_ref().map(|other| other.value).collect();
    if candidates.is_empty() {
        candidates = first.elements()?;
    } else {
        candidates.insert(0, first.value.clone());
    }
    let mut in_order = sorted(&first, candidates)?.into_iter();
    let found = if arguments.callee == "min" { in_order.next() } else { in_order.next_back() };
    found.ok_or_else(|| {
        Failure::new(first.span, "expected a list that is not empty", "add an element")
    })
}

/// Sorts numbers, strings, or lists of numbers. Other mixtures have no order.
fn sorted(list: &Operand, mut elements: Vec<Value>) -> Fallible<Vec<Value>> {
    let is_number = |value: &Value| value.number().is_some();
    let is_sortable = |element: &Value| {
        elements.first().is_some_and(|first| first.compare(element).is_some())
            && element.elements().is_none_or(|inner| inner.iter().all(is_number))
    };
    if !elements.iter().all(is_sortable) {
        let message = "expected all numbers, all strings or all lists of numbers";
        return Err(Failure::new(list.span, message, "only values of one kind have an order"));
    }
    elements.sort_by(|left, right| left.compare(right).unwrap_or(Ordering::Equal));
    Ok(elements)
}

fn scale(arguments: &mut CallArguments<'_>) -> Fallible<ToneScale> {
    const HELP: &str =
        "write a name such as 'minor', 'dorian' or 'pentatonic'; the MML page has all";
    let tonic = arguments.required("tonic")?.pitch()?;
    let name = arguments.given("type").or_else(|| arguments.keyword("name"));
    let name = name
        .unwrap_or_else(|| Operand { value: Value::text("major".into()), span: arguments.span });
    ToneScale::named(tonic, &name.text()?.content)
        .ok_or_else(|| name.expected("a supported scale", HELP))
}
