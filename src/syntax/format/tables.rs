//! Lines up the columns of data that is written as rows.

use unicode_width::UnicodeWidthStr;

use super::pieces::Piece;
use crate::syntax::TokenKind::{self, *};

struct Cell {
    /// Its first piece.
    at: usize,
    width: usize,
}

pub fn align(pieces: &mut [Piece]) {
    let mut previous = None;
    for at in 0..pieces.len() {
        let Some(kind) = pieces[at].kind else { continue };
        if kind == OpenRows || kind == OpenBracket && !previous.is_some_and(TokenKind::takes_indices) {
            pieces[at].opens_table = kind == OpenRows;
            if let Some(rows) = rows(pieces, at + 1) {
                pieces[at].opens_table = true;
                pad(pieces, &rows);
            }
        }
        previous = Some(kind);
    }
}

/// The cells on each line of a list, if they are all plain values.
fn rows(pieces: &[Piece], start: usize) -> Option<Vec<Vec<Cell>>> {
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    let (mut starts_row, mut after_sign) = (true, false);
    for (at, piece) in pieces.iter().enumerate().skip(start) {
        starts_row |= piece.breaks > 0;
        match piece.kind {
            None | Some(Comma | Bar) => {}
            Some(CloseBracket | CloseRows) => return Some(rows),
            Some(Integer) if after_sign => rows.last_mut()?.last_mut()?.width += piece.text.width(),
            Some(Sign(_)) if pieces[at - 1].kind.is_some_and(TokenKind::ends_operand) => return None,
            Some(Sign(_) | Integer | Name | Bool(_) | Underscore) if !after_sign => {
                if std::mem::take(&mut starts_row) {
                    rows.push(Vec::new());
                }
                rows.last_mut()?.push(Cell { at, width: piece.text.width() });
            }
            _ => return None,
        }
        after_sign = matches!(piece.kind, Some(Sign(_)));
    }
    None
}

fn pad(pieces: &mut [Piece], rows: &[Vec<Cell>]) {
    let Some(first) = rows.first().filter(|first| rows.iter().all(|row| row.len() == first.len())) else { return };
    // A list with one name a line is no table.
    if first.len() < 2 {
        return;
    }
    for column in 0..first.len() {
        let widest = rows.iter().map(|row| row[column].width).max().unwrap_or(0);
        for cell in rows.iter().map(|row| &row[column]) {
            pieces[cell.at].padding = widest - cell.width;
        }
    }
}
