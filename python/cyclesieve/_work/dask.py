"""Where a pickle of the error that a dying Dask worker caused may look for its class."""

from cyclesieve._run.dask import _KilledWorker as _KilledWorker
