//! Gathers the wanted columns of an edge list, and numbers its vertices.

use crate::names::Names;
use crate::{Cells, Error, Result, Row, push};

/// So many rows of another width are enough to judge what they are.
const MOST_ODD_ROWS: usize = 1000;

/// So many names, with what is fetched for them, stay in the cache.
const BATCH: usize = 512;

/// Where a table has its edges.
#[derive(Default)]
pub struct Layout {
    pub first_line: u32,
    /// The number of cells that a row is expected to have.
    pub width: usize,
    pub ends: [usize; 2],
    /// The further columns to keep.
    pub others: Vec<usize>,
    /// Files that were joined end to end repeat this row. It is empty if there is no header.
    pub header: Vec<String>,
    /// Whether the two columns name the two sides of a bipartite graph, each in its own way.
    pub is_two_sided: bool,
}

#[derive(Default)]
pub struct Edges {
    layout: Layout,
    names: Names,
    /// The names of the ends that have no numbers yet, a tail and a head in turn.
    batch: Cells,
    pub ends: [Vec<u32>; 2],
    /// The line of each edge, if there are other columns to find fault with.
    pub lines: Vec<u32>,
    pub others: Vec<Cells>,
    /// The first rows that are not as wide as expected.
    pub odd_rows: Vec<Row>,
    pub repeated_headers: usize,
}

impl Edges {
    pub fn new(layout: Layout) -> Self {
        Self { others: vec![Cells::default(); layout.others.len()], layout, ..Self::default() }
    }

    pub fn add(&mut self, row: &Row) -> Result<()> {
        let layout = &self.layout;
        if row.line < layout.first_line {
            return Ok(());
        }
        let is_as_wide = row.cells.len() == layout.header.len();
        if is_as_wide && row.cells.iter().map(|cell| cell.trim_start_matches('\u{feff}')).eq(&layout.header) {
            self.repeated_headers += 1;
            return Ok(());
        }
        if row.cells.len() != layout.width && self.odd_rows.len() < MOST_ODD_ROWS {
            self.odd_rows.push(row.clone());
        }
        for (column, side) in layout.ends.into_iter().zip(["L", "R"]) {
            match row.cells.get(column) {
                "" => return Err(Error::NoEnd(row.line)),
                name if layout.is_two_sided => self.batch.push(&[side, name].concat())?,
                name => self.batch.push(name)?,
            }
        }
        for (&column, cells) in layout.others.iter().zip(&mut self.others) {
            cells.push(row.cells.get(column))?;
        }
        if !self.others.is_empty() {
            push(&mut self.lines, row.line)?;
        }
        if self.batch.len() < BATCH { Ok(()) } else { self.number_batch() }
    }

    fn number_batch(&mut self) -> Result<()> {
        let numbers = self.names.number(&self.batch)?;
        self.batch.clear();
        for (side, ends) in self.ends.iter_mut().enumerate() {
            ends.try_reserve(numbers.len() / 2)?;
            ends.extend(numbers.iter().skip(side).step_by(2));
        }
        Ok(())
    }

    /// To be called after the last row.
    pub fn close(&mut self) -> Result<()> {
        self.number_batch()?;
        self.names.close();
        self.ends.iter_mut().for_each(Vec::shrink_to_fit);
        Ok(())
    }

    pub fn names(&self) -> &Cells {
        &self.names.list
    }
}
