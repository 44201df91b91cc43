//! `mmlconfig`, which changes the meaning of signs and letters.

use std::rc::Rc;

use super::arguments::CallArguments;
use super::failure::{Fallible, fail};
use super::interpreter::Interpreter;
use super::operand::Operand;
use crate::notation::mml::alphabet::{Alphabet, SymbolClass};

impl Interpreter {
    pub(super) fn configure(&mut self, arguments: &mut CallArguments<'_>) -> Fallible<()> {
        if let Some(alphabet) = changed_alphabet(&self.alphabet, arguments)? {
            self.count_values(alphabet.size(), arguments.span)?;
            self.alphabet = Rc::new(alphabet);
        }
        let config = &mut self.config;
        if let Some(amount) = arguments.keyword("accent_amount") {
            config.accent = amount.number()?.to_f64();
        }
        if let Some(amount) = arguments.keyword("timeshift_amount") {
            config.shift = amount.time()?;
        }
        if let Some(amount) = arguments.keyword("staccato_amount") {
            config.staccato = amount.number()?;
        }
        if let Some(choice) = arguments.keyword("octave_number_suffix") {
            config.numbers_are_octaves = choice.value.is_true();
        }
        Ok(())
    }
}

/// `None` if the arguments leave it alone.
fn changed_alphabet(
    old: &Alphabet,
    arguments: &mut CallArguments<'_>,
) -> Fallible<Option<Alphabet>> {
    let characters = |given: &Operand| {
        let text = &given.text()?.content;
        match text.chars().find(|&character| Alphabet::is_reserved(character)) {
            None => Ok(Vec::from_iter(text.chars())),
            Some(reserved) => {
                let message = format!("the meaning of {reserved:?} cannot be changed");
                fail(given.span, message, "choose another character")
            }
        }
    };
    let mut new = None;
    if let Some(pair) = arguments.given("translate") {
        let malformed =
            || pair.expected("two strings of one length", "write `translate=('xyz', 'cde')`");
        let Some([written, meant]) = pair.value.elements() else { return Err(malformed()) };
        let (written, meant) = (characters(&pair.with(written))?, pair.with(meant));
        let meant = meant.text()?.content.chars();
        if written.len() != meant.clone().count() {
            return Err(malformed());
        }
        let new = new.insert(old.clone());
        for (written, meant) in written.into_iter().zip(meant) {
            if meant != ' ' && Alphabet::is_reserved(meant) {
                let message = format!("no other character can have the meaning of {meant:?}");
                return fail(pair.span, message, "write that character itself");
            }
            new.symbol_mut(written).meaning = old.symbol(meant).meaning;
        }
    }
    for (keyword, from, to) in [
        ("del_prefixes", Some(SymbolClass::Prefix), SymbolClass::Other),
        ("del_suffixes", Some(SymbolClass::Suffix), SymbolClass::Other),
        ("add_prefixes", None, SymbolClass::Prefix),
        ("add_suffixes", None, SymbolClass::Suffix),
    ] {
        let Some(given) = arguments.keyword(keyword) else { continue };
        let new = new.get_or_insert_with(|| old.clone());
        for character in characters(&given)? {
            let class = &mut new.symbol_mut(character).class;
            if from.is_none_or(|from| from == *class) {
                *class = to;
            }
        }
    }
    Ok(new)
}
