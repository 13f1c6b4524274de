//! A picture in aligned columns. Those that don't fit go on in another band below.

use std::ops::Range;

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::scale::Scale;
use super::{Page, Role, Run, width_of};
use crate::session::layout::picture::{Heading, Picture, PictureKind, Piece};

/// The room between columns, unless less makes them all fit.
const GAP: usize = 2;
/// The least room for a time axis, or for the members of a group.
const NARROWEST: usize = 24;
const DIVIDER: &str = " │";

type Lines<'a> = Vec<Vec<Run<'a>>>;

struct Table<'a> {
    picture: &'a Picture,
    /// The width of the row headings.
    margin: usize,
    widths: Vec<usize>,
    scale: Option<Scale>,
    gap: usize,
}

pub fn draw(page: &mut Page, picture: &Picture) {
    let table = Table::new(picture, page.room());
    let mut first = 0;
    while first < table.widths.len() {
        let fitting = (first + 1..=table.widths.len()).take_while(|&end| table.width(first..end) <= page.room());
        let band = first..fitting.last().unwrap_or(first + 1);
        if first > 0 {
            page.gap();
        }
        first = band.end;
        table.draw_band(page, &band);
    }
}

fn piece_width(piece: &Piece) -> usize {
    piece.text.width() + piece.note.width()
}

impl<'a> Table<'a> {
    fn new(picture: &'a Picture, room: usize) -> Self {
        let rows = || picture.rows.iter().filter(|row| !row.cells.is_empty());
        let widest = |column: usize| rows().flat_map(|row| &row.cells[column]).map(piece_width).max().unwrap_or(0);
        let is_even = |column: &usize| picture.form == PictureKind::Grid && !picture.columns[*column].aside;
        let even = (0..picture.columns.len()).filter(is_even).map(widest).max().unwrap_or(0);
        let widths = picture.columns.iter().enumerate();
        let widths = widths
            .map(|(column, heading)| heading.text.width().max(if is_even(&column) { even } else { widest(column) }));
        let margin = rows().map(|row| row.heading.text.width()).fold(picture.title.width(), usize::max);
        let mut table = Self { picture, margin, widths: widths.collect(), scale: None, gap: GAP };

        let all = 0..table.widths.len();
        let room_for = |table: &Self, column: usize| {
            (room + table.widths[column]).saturating_sub(table.width(all.clone())).max(NARROWEST)
        };
        if let Some((column, range)) = picture.columns.iter().enumerate().find_map(|(at, it)| Some((at, it.scale?))) {
            let scale = Scale::new(range, room_for(&table, column));
            (table.widths[column], table.scale) = (scale.width, Some(scale));
        } else if picture.form == PictureKind::Groups {
            let in_one_line =
                rows().map(|row| row.cells[0].iter().map(|piece| piece_width(piece) + GAP).sum::<usize>());
            let wanted = in_one_line.max().unwrap_or(0).saturating_sub(GAP);
            table.widths[0] = table.widths[0].max(wanted.min(room_for(&table, 0)));
        }
        if table.width(all.clone()) > room && table.width(all.clone()) - all.len() <= room {
            table.gap = 1;
        }
        table
    }

    /// Whether a line sets this column, and the data from there on, apart from the values.
    fn has_divider(&self, column: usize) -> bool {
        let columns = &self.picture.columns;
        column > 0 && columns[column].aside && !columns[column - 1].aside && self.picture.form != PictureKind::Timeline
    }

    fn width(&self, band: Range<usize>) -> usize {
        let column =
            |column| self.gap + self.widths[column] + if self.has_divider(column) { DIVIDER.width() } else { 0 };
        self.margin + band.map(column).sum::<usize>()
    }

    fn draw_band(&self, page: &mut Page, band: &Range<usize>) {
        let picture = self.picture;
        let title = vec![Run::new(&picture.title, Role::Title), Run::space(self.margin - picture.title.width())];
        let headings = band.clone().map(|column| match (&self.scale, &picture.columns[column]) {
            (Some(scale), Heading { scale: Some(_), .. }) => vec![vec![scale.axis()]],
            (_, heading) => vec![vec![heading_run(heading, Role::Column)]],
        });
        self.draw_row(page, band, title, &headings.collect_vec());

        let mut is_among_values = false;
        for row in &picture.rows {
            let text = &row.heading.text;
            if std::mem::replace(&mut is_among_values, !row.heading.aside) && row.heading.aside || row.cells.is_empty()
            {
                let caption = if row.cells.is_empty() { format!("── {text} ") } else { String::new() };
                let rest = "─".repeat(self.width(band.clone()).saturating_sub(caption.width()));
                page.line([Run::new(caption + &rest, Role::Empty)]);
            }
            if row.cells.is_empty() || row.heading.aside && row.cells[band.clone()].iter().all(Vec::is_empty) {
                continue;
            }
            let heading = vec![Run::space(self.margin - text.width()), heading_run(&row.heading, Role::Row)];
            let cells = band.clone().map(|column| self.cell(column, &row.cells[column]));
            self.draw_row(page, band, heading, &cells.collect_vec());
        }
    }

    fn cell(&self, column: usize, pieces: &'a [Piece]) -> Lines<'a> {
        if let Some(scale) = self.scale.as_ref().filter(|_| self.picture.columns[column].scale.is_some()) {
            return vec![scale.draw(pieces)];
        }
        let mut lines: Lines<'a> = Vec::new();
        for piece in pieces {
            match lines.last_mut().filter(|line| width_of(line) + GAP + piece_width(piece) <= self.widths[column]) {
                Some(line) => line.extend([Run::space(GAP)].into_iter().chain(Run::of_piece(piece))),
                None => lines.push(Run::of_piece(piece).into()),
            }
        }
        lines
    }

    fn draw_row(&self, page: &mut Page, band: &Range<usize>, heading: Vec<Run<'a>>, cells: &[Lines<'a>]) {
        let mut heading = Some(heading);
        for line in 0..cells.iter().map(Vec::len).fold(1, usize::max) {
            let mut runs = heading.take().unwrap_or_else(|| vec![Run::space(self.margin)]);
            for (column, cell) in band.clone().zip(cells) {
                let content = cell.get(line).cloned().unwrap_or_default();
                let spare = self.widths[column].saturating_sub(width_of(&content));
                let before = if self.is_flush_left(column) { 0 } else { spare };
                runs.extend(self.has_divider(column).then(|| Run::new(DIVIDER, Role::Empty)));
                runs.extend(
                    [Run::space(self.gap + before)].into_iter().chain(content).chain([Run::space(spare - before)]),
                );
            }
            page.line(runs);
        }
    }

    fn is_flush_left(&self, column: usize) -> bool {
        let heading = &self.picture.columns[column];
        heading.scale.is_some()
            || !heading.aside && matches!(self.picture.form, PictureKind::Groups | PictureKind::Timetable)
    }
}

fn heading_run(heading: &Heading, role: Role) -> Run<'_> {
    let role = if heading.variables.is_empty() { Role::Label } else { role };
    Run { variables: &heading.variables, ..Run::new(&heading.text, role) }
}
