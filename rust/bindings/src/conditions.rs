//! Conditions on their way from Python to the core.

use cyclesieve_core as core;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::numbers::numbers_from_python;
use crate::run::Deadline;

/// The rough costs and limit, and any exact ones.
type Costs<'py> = (PyReadonlyArray1<'py, i64>, i64, Option<(Bound<'py, PyAny>, Bound<'py, PyAny>)>);

/// The attributes of `cyclesieve._count.queries.Conditions`.
#[derive(FromPyObject)]
pub struct Conditions<'py> {
    closed: bool,
    through: Option<Vec<u32>>,
    through_edges: Option<Vec<[u32; 2]>>,
    sources: Option<Vec<u32>>,
    targets: Option<Vec<u32>>,
    chordless: bool,
    isometric: bool,
    costs: Option<Costs<'py>>,
    times: Option<(PyReadonlyArray1<'py, u32>, Option<PyReadonlyArray1<'py, u32>>)>,
}

impl Conditions<'_> {
    pub fn read(self, deadline: Deadline) -> PyResult<core::Conditions> {
        let Self { closed, through, through_edges, sources, targets, chordless, isometric, .. } = self;
        let costs = self.costs.map(|(rough, limit, exact)| {
            let exact = exact.map(|(costs, limit)| {
                let limit = numbers_from_python(&limit, deadline)?;
                PyResult::Ok((numbers_from_python(&costs, deadline)?, [limit[0].clone(), limit[1].clone()]))
            });
            PyResult::Ok(core::Costs { rough: rough.as_array().to_vec(), limit, exact: exact.transpose()? })
        });
        let times = self.times.map(|(ranks, deadlines)| core::Times {
            ranks: ranks.as_array().to_vec(),
            deadlines: deadlines.map(|deadlines| deadlines.as_array().to_vec()),
        });
        let costs = costs.transpose()?;
        Ok(core::Conditions {
            closed,
            through,
            through_edges,
            sources,
            targets,
            chordless,
            isometric,
            costs,
            times,
        })
    }
}
