//! `.xlsx` and `.ods` workbooks, as sheets. A small file can stand for a huge one, so its size is checked first.

use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::sync::Arc;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::sheet::{Row, Sheet};

/// In bytes, for all the files in a workbook, and again for the text of all its cells.
pub const MAX_UNPACKED: u64 = 128 << 20;
/// Empty cells before the last one of a row count too.
pub const MAX_CELLS: u64 = 5_000_000;

const OLD_OR_ENCRYPTED: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(OLD_OR_ENCRYPTED)
}

fn damaged(cause: impl Display) -> String {
    format!("it cannot be read as an .xlsx or .ods workbook: {cause}")
}

fn too_large() -> String {
    format!("it unpacks to more than the limit of {} MB", MAX_UNPACKED >> 20)
}

fn too_many_cells() -> String {
    format!("it spans more than the limit of {} million cells", MAX_CELLS / 1_000_000)
}

pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    if bytes.starts_with(OLD_OR_ENCRYPTED) {
        return Err("it is an .xls workbook, or has a password; save it as .xlsx without one".to_owned());
    }
    let mut filling = Filling::default();
    if measure(bytes)? {
        let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
        for sheet in book.sheets_metadata().to_vec() {
            let range = book.worksheet_range(&sheet.name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            let cells = range.used_cells().map(|(row, at, data)| Ok((top + row as u32, left + at as u32, text(data))));
            filling.add(&sheet, cells)?;
        }
    } else {
        let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        for sheet in book.sheets_metadata().to_vec().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
            // Cell by cell, since a whole range takes room for every empty cell within it.
            let mut reader = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            let cells = std::iter::from_fn(|| reader.next_cell().map_err(damaged).transpose()).map(|cell| {
                cell.map(|it| (it.get_position().0, it.get_position().1, text(&it.get_value().clone().into())))
            });
            filling.add(sheet, cells)?;
        }
    }
    Ok(filling.sheets)
}

/// Refuses a workbook that is too large. Returns whether it is an `.ods` one.
fn measure(bytes: &[u8]) -> Result<bool, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let is_ods = archive.by_name("mimetype").is_ok();
    let mut left = MAX_UNPACKED;
    for at in 0..archive.len() {
        let file = archive.by_index(at).map_err(damaged)?;
        if file.size() > left {
            return Err(too_large());
        }
        // The stated size may be false.
        let size = io::copy(&mut file.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    if is_ods {
        let mut content = String::new();
        archive.by_name("content.xml").map_err(damaged)?.read_to_string(&mut content).map_err(damaged)?;
        measure_repeats(&content)?;
    }
    Ok(is_ods)
}

/// `.ods` writes equal rows and cells once, with a count, and `calamine` makes room for them all at once.
fn measure_repeats(content: &str) -> Result<(), String> {
    let repeats = |element: &str, attribute: &str| -> u64 {
        let Some((_, rest)) = element.split_once(attribute) else { return 1 };
        rest.split(['"', '\'']).nth(1).and_then(|count| count.parse::<u32>().ok()).unwrap_or(u32::MAX).into()
    };
    let (mut cells, mut bytes) = (0_u64, 0_u64);
    for table in content.split("</table:table>") {
        let (mut rows, mut height, mut width) = (0, 0, 0);
        for row in table.split("<table:table-row").skip(1) {
            let (row_repeats, mut columns) = (repeats(row, "number-rows-repeated"), 0);
            rows += row_repeats;
            for cell in row.split("<table:table-cell").flat_map(|it| it.split("<table:covered-table-cell")).skip(1) {
                let cell_repeats = repeats(cell, "number-columns-repeated");
                columns += cell_repeats;
                if cell.contains("value") || cell.contains("formula") {
                    (height, width) = (rows, width.max(columns));
                    // A run of spaces is written as a count too.
                    let spaces: u64 = cell.split("<text:s").skip(1).map(|it| repeats(it, "text:c")).sum();
                    let length = cell.len() as u64 + spaces;
                    bytes = bytes.saturating_add((row_repeats * cell_repeats).saturating_mul(length));
                }
            }
        }
        cells = cells.saturating_add(u64::saturating_mul(height, width));
    }
    if cells > MAX_CELLS {
        return Err(too_many_cells());
    }
    if bytes > MAX_UNPACKED { Err(too_large()) } else { Ok(()) }
}

fn text(data: &Data) -> String {
    match data {
        Data::DateTime(time) if time.is_datetime() && (1.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        other => other.to_string().trim().to_owned(),
    }
}

#[derive(Default)]
struct Filling {
    sheets: Vec<Sheet>,
    cells: u64,
    bytes: u64,
}

impl Filling {
    /// `cells` has each one's row, column and text, in reading order.
    fn add(
        &mut self,
        sheet: &calamine::Sheet,
        cells: impl Iterator<Item = Result<(u32, u32, String), String>>,
    ) -> Result<(), String> {
        let mut rows: Vec<Row> = Vec::new();
        for cell in cells {
            let (row, column, text) = cell?;
            let (line, column) = (row as usize + 1, column as usize);
            let last = rows.last().map_or((0, 0), |last| (last.line, last.cells.len()));
            if text.is_empty() {
                continue;
            } else if (line, column) < last {
                return Err(damaged(format!("the cells of sheet {} are out of order", sheet.name)));
            } else if line > last.0 {
                rows.push(Row { line, follows_gap: line > last.0 + 1, ..Row::default() });
            }
            let Some(Row { cells, .. }) = rows.last_mut() else { continue };
            self.cells += (column + 1 - cells.len()) as u64;
            self.bytes += text.len() as u64;
            if self.cells > MAX_CELLS {
                return Err(too_many_cells());
            } else if self.bytes > MAX_UNPACKED {
                return Err(too_large());
            }
            cells.extend(std::iter::repeat_n("", column - cells.len()).chain([&text[..]]));
        }
        let (name, is_hidden) = (Some(sheet.name.clone()), sheet.visible != SheetVisible::Visible);
        self.sheets.push(Sheet { name, is_hidden, rows: rows.into_iter().map(Arc::new).collect() });
        Ok(())
    }
}
