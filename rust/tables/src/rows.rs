//! Cuts text into rows of trimmed cells, and passes over blank lines, rules and comments.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};
use memchr::memchr;

use crate::{Cells, Error, Result};

/// A quoted cell that goes on for more bytes is taken to be unclosed.
const LONGEST_QUOTE: usize = 100_000;

#[derive(Clone, Default)]
pub struct Row {
    /// The line on which it starts, from 1.
    pub line: u32,
    pub cells: Cells,
}

enum Separator {
    /// Any run of white space.
    Space,
    /// With the quoting of CSV.
    Byte(u8, Box<Reader>),
    /// Such as an arrow.
    Text(String),
}

pub struct Splitter {
    separator: Separator,
    /// With a separator, "#python" may well be a name. It is one in a row of so many cells.
    width: usize,
    /// The text of the rows that have not ended yet.
    pending: String,
    lines_done: u32,
    row: Row,
}

impl Splitter {
    /// An empty `separator` stands for white space. The text has line feeds alone.
    pub fn new(separator: &str, width: usize) -> Self {
        let separator = match *separator.as_bytes() {
            [] => Separator::Space,
            [byte] => {
                let reader = ReaderBuilder::new().delimiter(byte).terminator(Terminator::Any(b'\n')).build();
                Separator::Byte(byte, Box::new(reader))
            }
            _ => Separator::Text(separator.into()),
        };
        Self { separator, width, pending: String::new(), lines_done: 0, row: Row::default() }
    }

    /// Visits the rows that end in a further `piece` of the text. `None` is the end of it.
    pub fn feed(&mut self, piece: Option<&str>, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let added = piece.unwrap_or("\n");
        self.pending.try_reserve(added.len())?;
        self.pending.push_str(added);
        if !added.contains('\n') {
            return Ok(());
        }
        let mut pending = std::mem::take(&mut self.pending);
        let mut rest = &pending[..];
        while let Some(line) = memchr(b'\n', rest.as_bytes()).map(|end| &rest[..end]) {
            self.row.line = self.lines_done + 1;
            self.row.cells.clear();
            let Some(length) = self.split(line, rest)? else {
                if piece.is_none() || rest.len() > line.len() + LONGEST_QUOTE {
                    return Err(Error::Unclosed(self.row.line));
                }
                break;
            };
            let is_marked = trimmed(line).starts_with(['#', '%']);
            let cells = &self.row.cells;
            if cells.iter().any(|cell| !cell.is_empty()) && (!is_marked || cells.len() == self.width) {
                visit(&self.row)?;
            }
            self.lines_done += rest[line.len()..length].bytes().filter(|&byte| byte == b'\n').count() as u32;
            rest = &rest[length..];
        }
        let done = pending.len() - rest.len();
        pending.drain(..done);
        self.pending = pending;
        Ok(())
    }

    /// Fills the row that starts with `line`, the first of `text`. Returns its bytes with the line feed, or
    /// `None` if it goes on beyond `text`.
    fn split(&mut self, line: &str, text: &str) -> Result<Option<usize>> {
        if is_comment(line, &self.separator) || is_rule(line) {
            return Ok(Some(line.len() + 1));
        }
        let cells = &mut self.row.cells;
        let (ends, attributes) = line.split_at(attributes_start(line).unwrap_or(line.len()));
        match &mut self.separator {
            Separator::Space => split_words(ends, cells)?,
            Separator::Text(mark) => split_at_text(line, mark, cells)?,
            Separator::Byte(byte, reader) => {
                let ends = if attributes.is_empty() {
                    ends
                } else {
                    ends.trim_end_matches([char::from(*byte), ' '])
                };
                if !split_simply(ends, *byte, cells)? {
                    cells.clear();
                    return split_quoted(text, reader, &mut self.row);
                }
            }
        }
        if !attributes.is_empty() && !matches!(self.separator, Separator::Text(_)) {
            cells.push(attributes.trim())?;
        }
        Ok(Some(line.len() + 1))
    }
}

/// Quick where there is nothing to trim.
#[inline]
fn trimmed(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => text.trim(),
    }
}

fn is_comment(line: &str, separator: &Separator) -> bool {
    let line = trimmed(line);
    if !line.starts_with(['#', '%', '/']) {
        return false;
    }
    let after_marks = line.strip_prefix("//").unwrap_or_else(|| line.trim_start_matches(['#', '%']));
    let is_set_off = after_marks.chars().next().is_none_or(char::is_whitespace);
    let is_always = matches!(separator, Separator::Space) && !line.starts_with('/');
    after_marks.len() < line.len() && (is_set_off || is_always)
}

/// Such as the line under the header of a table in Markdown, or from a database's shell.
fn is_rule(line: &str) -> bool {
    line.bytes().all(|byte| b"-=+|:,; \t".contains(&byte)) && (line.contains("---") || line.contains("==="))
}

/// Where the dictionary starts with which networkx ends a line.
fn attributes_start(line: &str) -> Option<usize> {
    let open = line.trim_ascii_end().strip_suffix('}')?;
    let start = open.find("{'").or_else(|| open.strip_suffix('{').map(str::len))?;
    line[..start].ends_with([' ', '\t', ',', ';', '|']).then_some(start)
}

/// Quotes hold a word together, and so do the brackets of a tuple. A lone # after the ends starts a comment.
fn split_words(line: &str, cells: &mut Cells) -> Result<()> {
    let mut rest = line.trim_start();
    let mut may_close = true;
    while !rest.is_empty() {
        if let Some((word, after)) = rest.strip_prefix('"').and_then(|open| open.split_once('"')) {
            cells.push(word)?;
            rest = after.trim_start();
            continue;
        }
        let mut start = 0;
        if may_close && rest.starts_with('(') {
            let close = rest.find(')');
            (start, may_close) = (close.unwrap_or(0), close.is_some());
        }
        let length = rest[start..].find(char::is_whitespace).map_or(rest.len(), |found| start + found);
        let (word, after) = rest.split_at(length);
        if word == "#" && cells.len() >= 2 {
            break;
        }
        cells.push(word)?;
        rest = after.trim_start();
    }
    Ok(())
}

/// A semicolon at the end of the line closes a statement, as in `a -> b;`.
fn split_at_text(line: &str, mark: &str, cells: &mut Cells) -> Result<()> {
    let mut rest = line.trim_end().trim_end_matches(';');
    loop {
        rest = rest.trim_start();
        let quoted = rest.strip_prefix('"').and_then(|open| open.find('"')).map_or(0, |inner| inner + 2);
        let end = rest[quoted..].find(mark).map(|found| quoted + found);
        let cell = rest[..end.unwrap_or(rest.len())].trim_end();
        cells.push(if quoted > 0 && cell.len() == quoted { &cell[1..quoted - 1] } else { cell })?;
        let Some(end) = end else { return Ok(()) };
        rest = &rest[end + mark.len()..];
    }
}

/// Gives up, with `false`, at a quote that does more than enclose a whole cell.
fn split_simply(line: &str, separator: u8, cells: &mut Cells) -> Result<bool> {
    let mut rest = line;
    loop {
        let (cell, after) = if let Some(open) = rest.strip_prefix('"') {
            let Some(close) = memchr(b'"', open.as_bytes()) else { return Ok(false) };
            (&open[..close], &open[close + 1..])
        } else {
            let end = rest.bytes().position(|byte| byte == separator || byte == b'"');
            rest.split_at(end.unwrap_or(rest.len()))
        };
        cells.push(trimmed(cell))?;
        match after.bytes().next() {
            None => return Ok(true),
            Some(byte) if byte == separator => rest = &after[1..],
            Some(_) => return Ok(false),
        }
    }
}

/// Spaces may come before an opening quote, and a quoted cell may go on over several lines.
fn split_quoted(text: &str, reader: &mut Reader, row: &mut Row) -> Result<Option<usize>> {
    reader.reset();
    let (mut rest, mut cell, mut buffer) = (text.as_bytes(), Vec::new(), [0; 256]);
    loop {
        rest = &rest[rest.iter().take_while(|&&byte| byte == b' ').count()..];
        let start = rest;
        cell.clear();
        let is_last = loop {
            if rest.is_empty() {
                return Ok(None);
            }
            let (outcome, read, written) = reader.read_field(rest, &mut buffer);
            cell.try_reserve(written)?;
            cell.extend_from_slice(&buffer[..written]);
            rest = &rest[read..];
            if let ReadFieldResult::Field { record_end } = outcome {
                break record_end;
            }
        };
        // A stray quote would swallow every row up to the next one.
        let spelling = &start[..start.len() - rest.len() - 1];
        let is_closed = spelling.trim_ascii_end().ends_with(b"\"") && cell.len() <= LONGEST_QUOTE;
        if !is_closed && cell.contains(&b'\n') {
            return Err(Error::Unclosed(row.line));
        }
        row.cells.push(String::from_utf8_lossy(&cell).trim())?;
        if is_last {
            return Ok(Some(text.len() - rest.len()));
        }
    }
}
