//! The keyboard down the roll's left edge.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::widgets::Widget;

use super::viewport::Viewport;
use crate::config::{Colour, Theme};
use crate::theory::{Letter, Pitch};

pub const WIDTH: u16 = 5;
const BLACK_KEY_LENGTH: u16 = 2;

fn pitch(key: i32) -> Pitch {
    Pitch::from_midi(key.into())
}

pub fn is_black(key: i32) -> bool {
    pitch(key).white_letter().is_none()
}

pub fn is_c(key: i32) -> bool {
    pitch(key).white_letter() == Some(Letter::C)
}

/// `lit` gives the colour of a key that is sounding.
pub fn draw(
    area: Rect,
    buffer: &mut Buffer,
    view: &Viewport,
    theme: &Theme,
    lit: impl Fn(i32) -> Option<Colour>,
) {
    for (row, cells) in (0..).zip(area.rows().rev()) {
        let keys = view.keys_in_row(row);
        let (lowest, highest) = (*keys.start(), *keys.end());
        if lowest > 127 {
            continue;
        }
        let shows_each_key = highest - lowest < 2;
        let ivory = theme.white_key.towards(theme.black_key, if is_c(lowest) { 0.0 } else { 0.1 });
        let front = keys.clone().filter(|&key| !shows_each_key || !is_black(key)).find_map(&lit);
        buffer.set_style(cells, Style::new().bg(front.unwrap_or(ivory).into()));

        let back = Rect { width: BLACK_KEY_LENGTH.min(cells.width), ..cells };
        if shows_each_key {
            let colour =
                |key| lit(key).unwrap_or(if is_black(key) { theme.black_key } else { ivory });
            let (symbol, ink, paper) = match (is_black(highest), is_black(lowest)) {
                (true, true) => ("██", highest, highest),
                (true, false) => ("▀▀", highest, lowest),
                (false, true) => ("▄▄", lowest, highest),
                (false, false) => {
                    ("  ", highest, if lit(highest).is_some() { highest } else { lowest })
                }
            };
            symbol.fg(colour(ink)).bg(colour(paper)).render(back, buffer);
        }

        let is_first_row_of_key = row == 0 || view.keys_in_row(row - 1) != keys;
        let named =
            keys.clone().find(|&key| if shows_each_key { !is_black(key) } else { is_c(key) });
        if let Some(key) = named.filter(|_| is_first_row_of_key) {
            let name = format!("{:>3}", pitch(key).to_string());
            let label = match is_c(key) || front.is_some() {
                true => name.fg(theme.black_key).bold(),
                false => name.fg(theme.black_key.towards(ivory, 0.35)),
            };
            label.render(Rect { x: back.right(), ..cells }.intersection(cells), buffer);
        }
    }
}
