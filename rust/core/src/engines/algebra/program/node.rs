//! The operations that patterns are summed by, each made once however many terms use it.

use hashbrown::HashMap;

pub type Id = usize;

/// The vertices that a value has a row for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rows {
    /// It has been summed to one row.
    One,
    /// At least the first pin and its neighbours.
    Near,
    /// At least the vertices that a pattern can reach from the first pin.
    Far,
    /// All of them. Such a value depends on no pin, and is worked out beforehand.
    All,
}

/// A vertex of a pattern that takes each vertex of the graph in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pin {
    pub depth: usize,
    /// The last one takes many at once, one in each lane of a panel.
    pub is_last: bool,
}

/// What a matrix holds for two neighbours u and v. It is zero for all other pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// The product of these powers of the weights from u to v, and from v to u.
    Weights(u8, u8),
    /// Row v of this value, when u is its only pin.
    Stored(Id),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Facing {
    Ahead,
    Transposed,
    Symmetric,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Matrix {
    pub source: Source,
    pub facing: Facing,
}

impl Matrix {
    pub fn stored(self) -> Option<Id> {
        if let Source::Stored(value) = self.source { Some(value) } else { None }
    }

    pub fn transposed(self) -> Self {
        let facing = match self.facing {
            Facing::Ahead => Facing::Transposed,
            Facing::Transposed => Facing::Ahead,
            Facing::Symmetric => Facing::Symmetric,
        };
        Self { facing, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Ones(Rows),
    /// For each vertex, what a value of one row comes to when that vertex is its only pin.
    Stored(Id),
    /// A pin's row of a matrix, stood on end.
    Row(Pin, Matrix, Rows),
    /// Some rows of a value that has more.
    Take(Id, Rows),
    /// A pin's row of a value that has no lanes.
    At(Pin, Id),
    /// The matrix times the value.
    Product(Matrix, Id, Rows),
    /// Entry by entry. A single row or lane stands for all.
    Times(Id, Id),
    /// The same, summed over the rows.
    Dot(Id, Id),
    /// A sum so far, if there is one, plus a multiple of what `Times` gives. It is never shared.
    Add(Option<Id>, u64, [Id; 2]),
}

impl Op {
    /// The values that it reads in the same pass.
    pub fn inputs(self) -> impl Iterator<Item = Id> {
        let inputs = match self {
            Self::Ones(_) | Self::Stored(_) | Self::Row(..) => [None; 3],
            Self::Take(input, _) | Self::At(_, input) | Self::Product(_, input, _) => {
                [Some(input), None, None]
            }
            Self::Times(a, b) | Self::Dot(a, b) => [Some(a), Some(b), None],
            Self::Add(sum, _, [a, b]) => [sum, Some(a), Some(b)],
        };
        inputs.into_iter().flatten()
    }

    /// For a product for the near vertices, the same for the far ones.
    pub fn widened(self) -> Option<Self> {
        let Self::Product(matrix, input, Rows::Near) = self else { return None };
        Some(Self::Product(matrix, input, Rows::Far))
    }

    pub fn matrix(self) -> Option<Matrix> {
        if let Self::Row(_, matrix, _) | Self::Product(matrix, ..) = self { Some(matrix) } else { None }
    }

    /// The value that an earlier pass has to store for it.
    pub fn stored(self) -> Option<Id> {
        if let Self::Stored(value) = self { Some(value) } else { self.matrix()?.stored() }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub op: Op,
    pub rows: Rows,
    /// That of the innermost pin that it depends on.
    pub depth: usize,
    pub has_lanes: bool,
    /// The number of passes over the graph that have to come before it.
    pub stage: usize,
}

#[derive(Default)]
pub struct Nodes {
    pub list: Vec<Node>,
    ids: HashMap<Op, Id>,
}

impl Nodes {
    pub fn find(&self, op: Op) -> Option<Id> {
        self.ids.get(&op).copied()
    }

    pub fn make(&mut self, op: Op) -> Id {
        if let Some(id) = self.find(op) {
            return id;
        }
        let inputs = || op.inputs().map(|input| &self.list[input]);
        let pin = if let Op::Row(pin, ..) | Op::At(pin, _) = op { Some(pin) } else { None };
        let rows = match op {
            Op::Ones(rows) | Op::Row(.., rows) | Op::Take(_, rows) | Op::Product(.., rows) => rows,
            Op::Stored(_) => Rows::All,
            Op::At(..) | Op::Dot(..) => Rows::One,
            Op::Times(..) | Op::Add(..) => inputs().map(|input| input.rows).fold(Rows::One, Rows::max),
        };
        let earliest = op.stored().map_or(0, |value| self.list[value].stage + 1);
        let node = Node {
            op,
            rows,
            depth: inputs().map(|input| input.depth).fold(pin.map_or(0, |pin| pin.depth), usize::max),
            has_lanes: pin.is_some_and(|pin| pin.is_last) || inputs().any(|input| input.has_lanes),
            stage: inputs().map(|input| input.stage).fold(earliest, usize::max),
        };
        if !matches!(op, Op::Add(..)) {
            self.ids.insert(op, self.list.len());
        }
        self.list.push(node);
        self.list.len() - 1
    }

    /// The product of some values, as two factors. Those that are cheap to multiply go together.
    pub fn two_factors(&mut self, mut factors: Vec<Id>, rows: Rows) -> [Id; 2] {
        self.sort(&mut factors);
        let last = factors.pop().unwrap_or_else(|| self.make(Op::Ones(rows)));
        [self.times(factors, rows), last]
    }

    /// The product of some values that have these rows.
    pub fn times(&mut self, mut factors: Vec<Id>, rows: Rows) -> Id {
        self.sort(&mut factors);
        let product = factors.into_iter().reduce(|a, b| self.make(Op::Times(a, b)));
        product.unwrap_or_else(|| self.make(Op::Ones(rows)))
    }

    fn sort(&self, factors: &mut [Id]) {
        factors.sort_unstable_by_key(|&id| (self.list[id].has_lanes, self.list[id].depth, id));
    }
}
