"""A Parquet table as CSV, so that its columns are chosen and checked as any table's are."""

from __future__ import annotations

import json
import re
from typing import IO, Any

from cyclesieve._io.source import Source, require_size

_BATCH_ROWS = 1 << 16


def fits(source: Source) -> bool:
    return source.start.startswith(b"PAR1\x15")


def write_csv(source: Source, target: IO[bytes]) -> None:
    """The first line has the columns' names."""
    try:
        import pyarrow
        from pyarrow import csv, parquet
    except ImportError:
        raise ImportError("Parquet files need pyarrow. Install it with: pip install pyarrow") from None
    try:
        file = parquet.ParquetFile(source.rewound())
        names, stored = file.schema_arrow.names, file.schema_arrow.pandas_metadata or {}
        # pandas stores its index last. In a table it comes first, as the labels of a matrix do.
        index = stored.get("index_columns", ())
        order = sorted(range(len(names)), key=lambda place: names[place] not in index)
        header = [re.sub(r"__index_level_\d+__", "", names[place]) for place in order]
        for number, batch in enumerate(file.iter_batches(_BATCH_ROWS, use_threads=False)):
            table = pyarrow.Table.from_arrays([_writable(batch.column(place)) for place in order], header)
            buffer = pyarrow.BufferOutputStream()
            csv.write_csv(table, buffer, csv.WriteOptions(include_header=not number))
            require_size(target.tell() + buffer.tell())
            target.write(buffer.getvalue())
    except (MemoryError, TimeoutError):
        raise
    except (pyarrow.ArrowException, OSError, UnicodeError, json.JSONDecodeError) as error:
        cause = str(error)[:200].strip().rstrip(".")
        raise ValueError(f"this is truncated or invalid Parquet ({cause}).") from None
    if not target.tell():
        raise ValueError("the table has no rows.")


def _writable(column: Any) -> Any:
    """Bytes are spelt in hexadecimal, and lists and records as Python spells them."""
    import pyarrow
    from pyarrow import compute, types

    column = column.dictionary_decode() if types.is_dictionary(column.type) else column
    kind = column.type
    if types.is_floating(kind):
        return column.cast(pyarrow.float64())
    if types.is_timestamp(kind):
        return column.cast(pyarrow.timestamp(kind.unit))
    if types.is_string(kind) or types.is_large_string(kind):
        return compute.replace_substring_regex(column, r"[\x00-\x08\x0e-\x1f]", " ")
    if types.is_primitive(kind) or types.is_decimal(kind):
        return column
    spelt = (value.hex() if isinstance(value, bytes) else value for value in column.to_pylist())
    return pyarrow.array([None if value is None else str(value) for value in spelt], pyarrow.string())
