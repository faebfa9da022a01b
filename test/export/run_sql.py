"""Runs queries in one engine: `run_sql.py ENGINE`, with the jobs of sql-engines.ts on standard input.

Every session is in a time zone far from UTC, which must change no score.
"""

import json
import os
import sqlite3
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypedDict

ZONE = "America/Los_Angeles"
# The one schema in which Spark needs no catalog.
SCHEMA = "global_temp"
QUICK_JAVA = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"


class Job(TypedDict):
    table: str
    columns: list[tuple[str, str]]
    rows: list[list[Any]]
    # Statements that come before the query.
    setup: list[str]
    sql: str
    compiled: bool


Result = tuple[list[str], Sequence[Sequence[Any]]]
Run = Callable[[Job], Result]


def instant(text: str) -> datetime:
    return datetime.fromisoformat(text.replace("Z", "+00:00"))


# JSON has no NaN, dates or decimals, so those come as text.
PARSERS: dict[str, Callable[[Any], Any]] = {
    "float8": float,
    "float4": float,
    "decimal(12, 2)": Decimal,
    "date": date.fromisoformat,
    "timestamp": lambda text: instant(text).replace(tzinfo=None),
    "timestamptz": instant,
}


def typed_rows(job: Job) -> list[list[Any]]:
    parsers = [PARSERS.get(kind) for _, kind in job["columns"]]
    return [
        [parse(cell) if parse and cell is not None else cell for parse, cell in zip(parsers, row, strict=True)]
        for row in job["rows"]
    ]


def quoted(name: str, mark: str = '"') -> str:
    return mark + name.replace(mark, mark * 2) + mark


def create_table(job: Job) -> tuple[str, str]:
    """The table's name, and the statement that makes it."""
    table = f"{SCHEMA}.{quoted(job['table'])}"
    columns = ", ".join(f"{quoted(name)} {kind}" for name, kind in job["columns"])
    return table, f"CREATE TABLE {table} ({columns})"


def arrow_table(job: Job) -> Any:
    import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]

    types = {
        "float8": pa.float64(),
        "float4": pa.float32(),
        "integer": pa.int32(),
        "decimal(12, 2)": pa.decimal128(12, 2),
        "text": pa.string(),
        "boolean": pa.bool_(),
        "date": pa.date32(),
        "timestamp": pa.timestamp("us"),
        "timestamptz": pa.timestamp("us", "UTC"),
    }
    cells = zip(*typed_rows(job), strict=True)
    return pa.table({name: pa.array(c, types[kind]) for (name, kind), c in zip(job["columns"], cells, strict=True)})


@contextmanager
def open_sqlite() -> Iterator[Run]:
    def run(job: Job) -> Result:
        table, create = create_table(job)
        # SQLite has no type for these, and keeps them as text.
        for kind in (datetime, date, Decimal):
            sqlite3.register_adapter(kind, str)
        with closing(sqlite3.connect(":memory:")) as connection:
            connection.execute(f"ATTACH ':memory:' AS {SCHEMA}")
            connection.execute(create)
            marks = ", ".join("?" * len(job["columns"]))
            connection.executemany(f"INSERT INTO {table} VALUES ({marks})", typed_rows(job))
            for statement in job["setup"]:
                connection.execute(statement)
            cursor = connection.execute(job["sql"])
            return [column[0] for column in cursor.description], cursor.fetchall()

    yield run


@contextmanager
def open_duckdb() -> Iterator[Run]:
    import duckdb

    def run(job: Job) -> Result:
        table, create = create_table(job)
        connection.execute(f"DROP TABLE IF EXISTS {table}; {create}")
        connection.from_arrow(arrow_table(job)).insert_into(table)
        for statement in job["setup"]:
            connection.execute(statement)
        result = connection.sql(job["sql"]).to_arrow_table()
        return result.column_names, list(zip(*(column.to_pylist() for column in result.columns), strict=True))

    with duckdb.connect(config={"threads": 1, "autoinstall_known_extensions": False}) as connection:
        connection.execute(f"SET TimeZone = '{ZONE}'; CREATE SCHEMA {SCHEMA}; SET search_path = '{SCHEMA}'")
        yield run


@contextmanager
def open_postgres() -> Iterator[Run]:
    import psycopg

    def run(job: Job) -> Result:
        table, create = create_table(job)
        with connection.transaction(force_rollback=True), connection.cursor() as cursor:
            setup = f"SET TimeZone = '{ZONE}'; SET jit = off; CREATE SCHEMA {SCHEMA}; SET search_path = {SCHEMA}"
            cursor.execute(f"{setup}; {create}".encode())
            with cursor.copy(f"COPY {table} FROM STDIN".encode()) as copy:
                for row in typed_rows(job):
                    copy.write_row(row)
            for statement in [*job["setup"], job["sql"]]:
                cursor.execute(statement.encode())
            return [column.name for column in cursor.description or []], cursor.fetchall()

    with psycopg.connect(os.environ["SCOREWRIGHT_POSTGRES"], autocommit=True) as connection:
        yield run


@contextmanager
def open_spark() -> Iterator[Run]:
    from pyspark.sql import SparkSession
    from pyspark.sql.pandas.types import from_arrow_schema

    def run(job: Job) -> Result:
        # A table in memory is scored by Spark's interpreter, which spares the compiling of most queries.
        rule = "org.apache.spark.sql.catalyst.optimizer.ConvertToLocalRelation"
        session.conf.set("spark.sql.optimizer.excludedRules", rule if job["compiled"] else "")
        session.conf.set("spark.sql.codegen.wholeStage", job["compiled"])
        session.conf.set("spark.sql.codegen.factoryMode", "FALLBACK" if job["compiled"] else "NO_CODEGEN")
        rows = arrow_table(job)
        table = session.createDataFrame(rows, from_arrow_schema(rows.schema, prefer_timestamp_ntz=True))
        table.createOrReplaceTempView(quoted(job["table"], "`"))
        table.createOrReplaceGlobalTempView(quoted(job["table"], "`"))
        for statement in job["setup"]:
            session.sql(statement)
        result = session.sql(job["sql"])
        return result.columns, result.collect()

    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    with tempfile.TemporaryDirectory() as folder:
        settings: dict[str, Any] = {
            "spark.driver.host": "127.0.0.1",
            "spark.driver.extraJavaOptions": QUICK_JAVA,
            "spark.ui.enabled": False,
            "spark.ui.showConsoleProgress": False,
            "spark.sql.ansi.enabled": True,
            "spark.sql.session.timeZone": ZONE,
            "spark.sql.warehouse.dir": folder,
        }
        with SparkSession.builder.master("local[1]").config(map=settings).getOrCreate() as session:
            yield run


ENGINES: dict[str, Callable[[], AbstractContextManager[Run]]] = {
    "sqlite": open_sqlite,
    "duckdb": open_duckdb,
    "postgres": open_postgres,
    "spark": open_spark,
}


def answer(run: Run, job: Job) -> dict[str, Any]:
    """The result's names, and of each row the first cell, which is its number, and those that were added."""
    try:
        names, rows = run(job)
    except Exception as error:  # One job's failure is one test's, and the rest must still run.
        return {"error": str(error)[:1000]}
    return {"names": names, "rows": sorted([row[0], *row[len(job["columns"]) :]] for row in rows)}


if __name__ == "__main__":
    jobs: list[Job] = json.load(sys.stdin.buffer)
    with ENGINES[sys.argv[1]]() as run_job:
        json.dump([answer(run_job, job) for job in jobs], sys.stdout)
