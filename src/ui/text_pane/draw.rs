//! The text pane's picture: gutter, colours, underlines and the message for the cursor's line.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Block, Padding, Paragraph, Widget};

use super::TextPane;
use super::wrap::Part;
use crate::config::Theme;
use crate::score::{Diagnostic, Severity, Span};
use crate::ui::analysis::Markup;
use crate::ui::frame;

/// Rows kept in view above and below the cursor.
const CONTEXT: usize = 2;

/// What the pane shows besides its own text.
pub struct Chrome<'a> {
    pub name: &'a str,
    pub is_modified: bool,
    pub notation: &'a str,
    pub is_focused: bool,
    pub markup: &'a Markup,
    /// The text of each note that is sounding, and its track.
    pub sounding: &'a [(Span, usize)],
    pub theme: &'a Theme,
}

impl Chrome<'_> {
    /// Those that start on a line, counted from 0.
    fn diagnostics_on(&self, line: usize) -> &[Diagnostic] {
        let Some(span) = self.markup.lines.line(line + 1) else { return &[] };
        let all = self.markup.diagnostics.as_slice();
        let before = |offset| all.partition_point(|diagnostic| diagnostic.span.start < offset);
        &all[before(span.start)..before(span.end + 1)]
    }
}

impl TextPane {
    /// Gives the place for the terminal's cursor.
    pub fn draw(
        &mut self,
        area: Rect,
        buffer: &mut Buffer,
        chrome: &Chrome<'_>,
    ) -> Option<Position> {
        let block = self.border(area, chrome);
        let inner = block.inner(area);
        block.render(area, buffer);

        let message = self.message(inner.width.saturating_sub(2).into(), chrome);
        let message_height = u16::try_from(message.len()).unwrap_or(u16::MAX).min(inner.height / 2);
        let [body, foot] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(message_height)])
                .areas(inner);
        let panel = Block::new().padding(Padding::horizontal(1)).bg(chrome.theme.surface);
        Paragraph::new(message).block(panel).render(foot, buffer);

        let digits = self.buffer.lines().len().to_string().len().max(2) as u16;
        let [gutter, text] =
            Layout::horizontal([Constraint::Length(digits + 2), Constraint::Fill(1)]).areas(body);
        let growth = text.height.saturating_sub(std::mem::replace(&mut self.area, text).height);
        if growth > 0 {
            // Room that would stay empty below shows more of what is above.
            let wrapping = self.wrapping();
            let end = wrapping.moved(self.top, text.height.cast_signed().into());
            self.top =
                self.top.min(wrapping.moved(end, 1 - isize::from(text.height.cast_signed())));
        }
        self.stops.clone_from(&chrome.markup.stops);
        self.parted_at = self.parted_at.filter(|&place| place == self.buffer.place());
        if self.parted_at.is_none() {
            self.scroll_to_cursor();
        }
        self.draw_rows(gutter, text, buffer, chrome)
    }

    fn border(&self, area: Rect, chrome: &Chrome<'_>) -> Block<'static> {
        let theme = chrome.theme;
        let notation = format!(" {} ", chrome.notation);
        let mark = if chrome.is_modified { "* " } else { "" };
        let room = usize::from(area.width).saturating_sub(notation.len() + 5);
        let count = |severity: Severity| {
            let count =
                chrome.markup.diagnostics.iter().filter(|found| found.severity == severity).count();
            let plural = if count == 1 { "" } else { "s" };
            (count > 0).then(|| {
                format!(" {count} {}{plural} ", severity.name()).fg(theme.severity(severity))
            })
        };
        let (line, column) = self.buffer.place();
        frame::pane(theme, chrome.is_focused)
            .title(vec![frame::title(chrome.name, room, theme), mark.fg(theme.warning).bold()])
            .title(Line::from(notation.fg(theme.muted)).right_aligned())
            .title_bottom(Line::from_iter(
                [Severity::Error, Severity::Warning].into_iter().filter_map(count),
            ))
            .title_bottom(
                Line::from(format!(" {}:{} ", line + 1, column + 1).fg(theme.muted))
                    .right_aligned(),
            )
    }

    /// The diagnostic at the cursor, or else the gravest on its line.
    fn message(&self, width: usize, chrome: &Chrome<'_>) -> Vec<Line<'static>> {
        let cursor = self.buffer.cursor();
        let is_elsewhere =
            |found: &Diagnostic| !(found.span.start..=found.span.end).contains(&cursor);
        let on_line = chrome.diagnostics_on(self.buffer.place().0).iter();
        let Some(diagnostic) = on_line.min_by_key(|found| (is_elsewhere(found), found.severity))
        else {
            return Vec::new();
        };
        let paragraph = |text: &str, colour| {
            frame::wrapped(text, width).into_iter().map(move |line| Line::from(line).fg(colour))
        };
        paragraph(&diagnostic.message, chrome.theme.severity(diagnostic.severity))
            .chain(paragraph(&diagnostic.help, chrome.theme.text))
            .collect()
    }

    fn scroll_to_cursor(&mut self) {
        let wrapping = self.wrapping();
        let (cursor, x) = wrapping.locate(self.buffer.place());
        let last = usize::from(self.area.height).saturating_sub(1);
        let context = CONTEXT.min(last / 2).cast_signed();
        let highest = wrapping.moved(wrapping.moved(cursor, context), -last.cast_signed());
        let lowest = if self.top == cursor && cursor.part == 0 {
            cursor
        } else {
            wrapping.moved(cursor, -context)
        };
        let width = wrapping.width;
        self.top = wrapping.moved(self.top, 0).min(lowest).max(highest);
        let margin = if self.stops.is_some() { width / 4 } else { 0 };
        self.left =
            self.left.min(x.saturating_sub(2 * margin)).max((x + margin).saturating_sub(width));
        self.left *= usize::from(self.stops.is_some());
    }

    fn draw_rows(
        &self,
        gutter: Rect,
        text: Rect,
        buffer: &mut Buffer,
        chrome: &Chrome<'_>,
    ) -> Option<Position> {
        let (theme, wrapping) = (chrome.theme, self.wrapping());
        let (cursor_row, cursor_x) = wrapping.locate(self.buffer.place());
        let lines = self.top.line..self.buffer.lines().len();
        let parts = lines.flat_map(|line| {
            (0..).zip(wrapping.parts(line)).map(move |(index, part)| (line, index, part))
        });
        let mut cursor = None;
        for ((gutter, row), (line, index, part)) in
            gutter.rows().zip(text.rows()).zip(parts.skip(self.top.part))
        {
            let is_current = line == cursor_row.line;
            if is_current {
                let band = theme.background.towards(theme.surface, 0.6);
                buffer.set_style(gutter.union(row), Style::new().bg(band.into()));
            }
            if index == 0 {
                let gravest = chrome.diagnostics_on(line).iter().map(|found| found.severity).min();
                let plain = if is_current { theme.text } else { theme.faded(theme.muted, 0.3) };
                let colour = gravest.map_or(plain, |severity| theme.severity(severity));
                let mark = if gravest.is_some() { '●' } else { ' ' };
                let digits = usize::from(gutter.width).saturating_sub(2);
                format!("{mark}{:>digits$}", line + 1).fg(colour).render(gutter, buffer);
            }
            self.draw_part(line, part, row, buffer, chrome);
            if is_current && index == cursor_row.part {
                cursor = cursor_x.checked_sub(self.left).and_then(|x| row.positions().nth(x));
            }
        }
        cursor
    }

    fn draw_part(
        &self,
        line: usize,
        part: Part<'_>,
        row: Rect,
        buffer: &mut Buffer,
        chrome: &Chrome<'_>,
    ) {
        let (theme, markup) = (chrome.theme, chrome.markup);
        let Some(first) = part.glyphs().next() else { return };
        let line_start = markup.lines.line(line + 1).map_or(usize::MAX / 2, |span| span.start);
        let mut tokens = markup.tokens
            [markup.tokens.partition_point(|token| token.span.end <= line_start + first.byte)..]
            .iter()
            .peekable();
        let (faults, selection) = (chrome.diagnostics_on(line), self.buffer.selected_places());

        let mut glyphs = part.glyphs().skip_while(|glyph| glyph.x < self.left).peekable();
        let mut symbol = String::new();
        while let Some(glyph) = glyphs.next().filter(|glyph| glyph.x - self.left < row.width.into())
        {
            symbol.clear();
            symbol.push(glyph.character);
            symbol.extend(
                std::iter::from_fn(|| glyphs.next_if(|next| next.width == 0))
                    .map(|accent| accent.character),
            );

            let offset = line_start + glyph.byte;
            while tokens.next_if(|token| token.span.end <= offset).is_some() {}
            let token = tokens.peek().filter(|token| token.span.start <= offset);
            let mut style =
                Style::new().fg(token.map_or(theme.text, |token| theme.token(token.kind)).into());
            if let Some(severity) = faults
                .iter()
                .filter(|found| found.span.range().contains(&offset))
                .map(|found| found.severity)
                .min()
            {
                style = style.fg(theme.severity(severity).into()).underlined();
            }
            if selection.is_some_and(|(start, end)| (start..end).contains(&(line, glyph.column))) {
                style = style.bg(theme.selection.into());
            }
            if let Some(&(_, track)) =
                chrome.sounding.iter().find(|(span, _)| span.range().contains(&offset))
            {
                style = style.fg(theme.black_key.into()).bg(theme.track(track).into()).bold();
            }
            let cells =
                Rect { x: row.x + (glyph.x - self.left) as u16, width: glyph.width as u16, ..row }
                    .intersection(row);
            buffer.set_style(cells, style);
            if let Some(cell) = buffer
                .cell_mut(cells.as_position())
                .filter(|_| glyph.width > 0 && glyph.width == usize::from(cells.width))
            {
                cell.set_symbol(&symbol);
            }
        }
    }
}
