"""Spark's tables as the engine reads them."""

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame, functions
from pyspark.sql.types import DataType, DecimalType, StringType, StructType, YearMonthIntervalType

from ._engine import start_engine
from ._errors import ScorewrightError

_ARROW_TYPES = {
    "NullType": pa.null(),
    "BooleanType": pa.bool_(),
    "ByteType": pa.int8(),
    "ShortType": pa.int16(),
    "IntegerType": pa.int32(),
    "LongType": pa.int64(),
    "FloatType": pa.float32(),
    "DoubleType": pa.float64(),
    "BinaryType": pa.binary(),
    "DateType": pa.date32(),
    "TimeType": pa.time64("ns"),
    "TimestampType": pa.timestamp("us", "UTC"),
    "TimestampNTZType": pa.timestamp("us"),
    "DayTimeIntervalType": pa.duration("us"),
    # As `by_place` gives it.
    "YearMonthIntervalType": pa.int32(),
}
_MONTHS = "interval month"


def _intervals(table: DataFrame) -> dict[str, DataType]:
    """The year-month intervals, by their names in `by_place`."""
    kinds = enumerate(field.dataType for field in table.schema.fields)
    return {f"c{place}": kind for place, kind in kinds if isinstance(kind, YearMonthIntervalType)}


def by_place(table: DataFrame) -> DataFrame:
    """Names the columns c0, c1 and so on, since Spark reads dots and backticks in a name as syntax.

    pyarrow cannot hold a year-month interval, so one becomes its count of months, as it is in a Parquet file.
    """
    placed = table.toDF(*(f"c{place}" for place in range(len(table.columns))))
    return placed.withColumns({name: functions.col(name).cast(_MONTHS).cast("int") for name in _intervals(table)})


def with_intervals(placed: DataFrame, table: DataFrame) -> DataFrame:
    """Turns the counts of months that `by_place` made of `table` back into intervals."""
    intervals = _intervals(table).items()
    return placed.withColumns({name: functions.col(name).cast(_MONTHS).cast(kind) for name, kind in intervals})


def _arrow_type(kind: DataType) -> pa.DataType:
    if isinstance(kind, DecimalType):
        return pa.decimal128(kind.precision, kind.scale)
    if isinstance(kind, StringType):
        return pa.string()
    # The engine leaves out, with a warning, a column that has more than one value in a cell.
    return _ARROW_TYPES.get(type(kind).__name__, pa.list_(pa.int8()))


def arrow_schema(schema: StructType) -> pa.Schema:
    """As Spark's batches have it. PySpark's own conversion is private, and changes between releases."""
    return pa.schema([(field.name, _arrow_type(field.dataType)) for field in schema.fields])


def _is_text(kind: pa.DataType) -> bool:
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))


def _for_engine(columns: Iterable[pa.Array], names: Sequence[str]) -> pa.RecordBatch:
    # With a dictionary, the engine decodes each category once, and not once a row.
    coded = [column.dictionary_encode() if _is_text(column.type) else column for column in columns]
    return pa.RecordBatch.from_arrays(coded, names=list(names))


def arrow_stream(batches: Iterable[Sequence[pa.Array]], schema: pa.Schema) -> Iterator[bytes]:
    """One Arrow stream, a piece for each batch of columns. `schema` names them, and types an empty stream."""
    sink = io.BytesIO()
    writer = None
    for columns in batches:
        batch = _for_engine(columns, schema.names)
        writer = writer or pa.ipc.new_stream(sink, batch.schema)
        writer.write_batch(batch)
        yield sink.getvalue()
        sink.seek(0)
        sink.truncate()
    (writer or pa.ipc.new_stream(sink, schema)).close()
    yield sink.getvalue()


class Plan:
    """What the driver's engine makes of a job, from the table's schema alone."""

    def __init__(self, request: Mapping[str, object], table: DataFrame) -> None:
        if not isinstance(table, DataFrame):
            kind = f"{type(table).__module__}.{type(table).__name__}"
            raise ScorewrightError("data", f"The table must be a Spark DataFrame, not a {kind}.")
        schema = arrow_schema(table.schema)
        with start_engine(request) as engine:
            engine.send(b"".join(arrow_stream([], schema)))
            self.answer: dict[str, Any] = engine.result()
        inputs = self.answer["inputs"]
        #: Where the columns that the engine needs are in the table.
        self.places: list[int] = [column["place"] for column in inputs]
        for name in (schema.names[place] for place in self.places):
            if schema.names.count(name) > 1:
                raise ScorewrightError("column", f'The table has more than one column "{name}". Rename or drop one.')
        #: Those columns, under the engine's names.
        self.schema = pa.schema([(column["name"], schema.field(column["place"]).type) for column in inputs])
