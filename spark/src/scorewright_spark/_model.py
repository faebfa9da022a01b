import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

import pyarrow as pa
from pyspark import TaskContext
from pyspark.sql import DataFrame
from pyspark.sql.types import DataType, DoubleType, IntegerType, StringType, StructField, StructType

from ._engine import start_engine
from ._errors import ScorewrightError, ScorewrightWarning
from ._tables import Plan, arrow_schema, arrow_stream, by_place, with_intervals

#: For a model with no inputs, since a batch with no columns has no rows.
_ROWS_ONLY = pa.schema([("rows", pa.null())])


@dataclass(frozen=True)
class Traffic:
    """What the tasks of a fit exchanged. Each byte that is sent reaches every task, through the driver."""

    tasks: int
    rounds: int
    bytes_sent: int
    #: In those rounds, on the first task, which includes waiting for slower ones.
    seconds: float


def tell(found: Iterable[Mapping[str, Any]]) -> tuple[ScorewrightWarning, ...]:
    told = tuple(ScorewrightWarning(**warning) for warning in found)
    for warning in told:
        warnings.warn(warning, stacklevel=3)
    return told


def _spark_type(output: Mapping[str, str]) -> DataType:
    if output["name"] == "prediction":
        return IntegerType()
    return StringType() if output["type"] == "text" else DoubleType()


def _score_partition(
    request: Mapping[str, Any],
    places: Sequence[int],
    inputs: pa.Schema,
    added: pa.Schema,
    batches: Iterable[pa.RecordBatch],
) -> Iterator[pa.RecordBatch]:
    context = TaskContext.get()
    options = {**request["options"], "threads": context.cpus() if context else 1}
    with start_engine({**request, "job": "score", "options": options}) as engine:
        for batch in batches:
            if batch.num_rows == 0:
                continue
            read = [batch.column(place) for place in places] or [pa.nulls(batch.num_rows)]
            engine.send(b"".join(arrow_stream([read], inputs if places else _ROWS_ONLY)))
            scores = pa.ipc.open_file(engine.receive()[1]).read_all().rename_columns(added.names).cast(added)
            columns = [*batch.columns, *(column.combine_chunks() for column in scores.columns)]
            yield pa.RecordBatch.from_arrays(columns, names=[*batch.schema.names, *added.names])
        engine.send(b"")
        tell(engine.result()["warnings"])


class Model:
    """An ordinary model file, wherever it was trained. The engine checks it when it is first used."""

    def __init__(self, text: str) -> None:
        """`text` is the file's JSON."""
        self._text = text
        #: From training; none for a loaded model.
        self.warnings: tuple[ScorewrightWarning, ...] = ()
        #: From training; None for a loaded model.
        self.traffic: Traffic | None = None

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Model":
        """From the driver's file system."""
        try:
            return cls(Path(path).read_text(encoding="utf-8-sig"))
        except OSError as error:
            raise ScorewrightError("file", f"Cannot read {path}: {error.strerror}.") from None
        except UnicodeDecodeError:
            raise ScorewrightError("model", f"{path} is not a model file: it is not text.") from None

    def save(self, path: str | os.PathLike[str]) -> None:
        """To the driver's file system. The file appears whole or not at all."""
        unfinished = Path(f"{os.fspath(path)}.{uuid4().hex}.partial")
        try:
            unfinished.write_bytes(self._text.encode())
            unfinished.replace(path)
        except OSError as error:
            raise ScorewrightError("file", f"Cannot write {path}: {error.strerror}.") from None
        finally:
            unfinished.unlink(missing_ok=True)

    def to_json(self) -> str:
        return self._text

    def to_dict(self) -> dict[str, Any]:
        return dict(json.loads(self._text))

    def transform(
        self,
        table: DataFrame,
        *,
        reasons: int = 0,
        contributions: bool = False,
        reason_baseline: str | None = None,
        strict: bool = False,
    ) -> DataFrame:
        """The table's columns, then `probability`, `prediction`, a scorecard's `points`, and any reasons.

        With `strict`, a suspect value such as an unknown category fails the job.
        """
        given = {
            "reasons": reasons or None,
            "contributions": contributions,
            "reasonBaseline": reason_baseline,
            "strict": strict,
        }
        options = {name: value for name, value in given.items() if value is not None}
        request = {"model": self._text, "options": options}
        plan = Plan({**request, "job": "plan-score"}, table)
        tell(plan.answer["warnings"])
        outputs = plan.answer["outputs"]
        added = [StructField(f"s{place}", _spark_type(output)) for place, output in enumerate(outputs)]
        placed = by_place(table)
        score = partial(_score_partition, request, plan.places, plan.schema, arrow_schema(StructType(added)))
        scored = placed.mapInArrow(score, StructType([*placed.schema.fields, *added]))
        return with_intervals(scored, table).toDF(*table.columns, *(output["name"] for output in outputs))
