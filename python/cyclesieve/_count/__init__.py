"""The functions that count, list and forecast.

Each checks its arguments into a `Call`, and hands that and a query to `arithmetic`, which returns a `Tally`.
"""

from cyclesieve._base.names import public_function as __getattr__  # noqa: F401
