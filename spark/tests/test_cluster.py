"""Fits and scores on the cluster, against one machine's. A round takes a second, so the models are small."""

import json
import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pyarrow.parquet as pq
import pytest
from pyspark.sql import functions
from scorewright_spark import GradientBoosting, LogisticRegression, Model, Scorecard, ScorewrightError
from support import ENGINE, LABEL, ROWS, fit_alone, leaves, near

pytestmark = pytest.mark.filterwarnings("ignore::scorewright_spark.ScorewrightWarning")

TREES = {"maxIter": 2, "maxDepth": 3, "earlyStopping": False, "subsamplingRate": 0.8}
TREE_OPTIONS = {**LABEL, "features": ["*", "opened", "seen"], "drop": ["id"], "weight": "amount", "seed": 5}


def cut_at(loans, row):
    """Two partitions, of which the second starts at `row`."""
    return loans.repartitionById(2, (functions.col("id") >= row).cast("int")).sortWithinPartitions("id")


@pytest.fixture(scope="module")
def trees_alone(loans_file):
    return fit_alone(loans_file, "GradientBoosting", TREES, TREE_OPTIONS)


def test_boosting_gives_one_machines_model(loans, trees_alone):
    # A union cannot feed a barrier stage as it is.
    halves = loans.where("id < 1000").union(loans.where("id >= 1000"))
    model = GradientBoosting(**TREES).fit(halves, **TREE_OPTIONS, tasks=2)
    assert model.to_dict() == trees_alone
    assert {column["name"]: column["type"] for column in trees_alone["inputs"]} == {
        "debt.ratio": "number",
        "age": "number",
        "in`come": "number",
        "region": "text",
        "branch": "text",
        "owner": "boolean",
        "opened": "date",
        "seen": "date",
    }
    assert model.traffic.tasks == 2
    assert model.traffic.rounds > 2 * 3
    assert "unsupported-column" in [warning.code for warning in model.warnings]


def test_logistic_regression_agrees_when_a_partition_has_one_class(loans, loans_file):
    model = LogisticRegression().fit(cut_at(loans, 40), **LABEL, tasks=2)
    alone = fit_alone(loans_file, "LogisticRegression", {}, LABEL)
    assert leaves(model.to_dict()) == near(alone)


def test_the_scorecard_agrees_when_a_partition_is_empty(loans, loans_file):
    options = {**LABEL, "weight": "amount"}
    model = Scorecard(pdo=40).fit(cut_at(loans, 0), **options, special=[-9], tasks=2)
    alone = fit_alone(loans_file, "Scorecard", {"pdo": 40, "special": [-9]}, options)
    assert leaves(model.to_dict()) == near(alone)
    assert model.traffic.tasks == 2


def test_a_small_table_takes_one_task_and_no_rounds(loans, trees_alone):
    model = GradientBoosting(**TREES).fit(cut_at(loans, 2000), **TREE_OPTIONS)
    assert model.to_dict() == trees_alone
    assert (model.traffic.tasks, model.traffic.rounds) == (1, 0)


def test_a_table_with_no_rows_is_refused(loans):
    with pytest.raises(ScorewrightError, match="no row"):
        LogisticRegression().fit(loans.limit(0), **LABEL, tasks=2)


def test_one_tasks_error_reaches_the_user_in_one_line(loans):
    spoilt = loans.withColumn("amount", functions.expr("if(id = 2500, -1, amount)"))
    with pytest.raises(ScorewrightError) as raised:
        LogisticRegression().fit(cut_at(spoilt, 2000), **LABEL, weight="amount", tasks=2)
    assert str(raised.value) == 'Weight column "amount": a weight is -1. Each must be a number, 0 or more.'
    assert raised.value.code == "data"


@pytest.mark.parametrize(
    ("learner", "options", "message"),
    [
        (GradientBoosting(maxDepht=3), LABEL, "maxDepht"),
        (GradientBoosting(stepSize=float("nan")), LABEL, "finite numbers"),
        (Scorecard(), {"label": "staus"}, '"staus"'),
        (Scorecard(), {**LABEL, "special": "-9"}, "special must be"),
        (Scorecard(), {**LABEL, "tasks": 0}, "tasks must be"),
    ],
)
def test_bad_settings_fail_on_the_driver(loans, learner, options, message):
    with pytest.raises(ScorewrightError, match=message):
        learner.fit(loans, **options)


@pytest.mark.parametrize("flags", [["--model", "scorecard"], ["--model", "logistic", "--special=-9"]])
def test_scoring_matches_and_keeps_the_columns(loans, loans_file, tmp_path, flags):
    saved, scores = tmp_path / "model.json", tmp_path / "scores.parquet"
    train = ["train", loans_file, "--label", "status", "--bad", "charged*", "--features", "*,opened,seen"]
    codes = tmp_path / "codes.csv"
    codes.write_text("column,code,text\nage,01,Age\n")
    subprocess.run([*ENGINE, *train, *flags, "--reason-codes", codes, "--out", saved], check=True)
    reasons = ["--reasons", "2", "--reason-baseline", "cutoff"]
    subprocess.run([*ENGINE, "score", saved, loans_file, *reasons, "--out", scores], check=True)
    model = Model.load(saved)
    parts = cut_at(loans, 0 if "scorecard" in flags else 2000)
    scored = model.transform(parts, reasons=2, reason_baseline="cutoff").toArrow()

    expected = pq.read_table(scores)
    assert scored.num_rows == ROWS
    assert scored.column_names == [*loans.columns, *expected.column_names]
    assert scored.select(expected.column_names).to_pydict() == expected.to_pydict()
    assert scored.select(loans.columns).to_pydict() == pq.read_table(loans_file).to_pydict()
    with pytest.raises(ScorewrightError, match='lacks: "age"'):
        model.transform(loans.drop("age"))
    with pytest.raises(ScorewrightError, match='already has a column "probability"'):
        model.transform(loans.withColumn("Probability", functions.lit(0)))
    with pytest.raises(ScorewrightError, match='more than one column "age"'):
        model.transform(loans.select(functions.lit(0).alias("age"), "*"))


def test_intervals_mean_what_they_do_in_sparks_own_file(spark, tmp_path):
    folder, saved, scores = tmp_path / "loans", tmp_path / "model.json", tmp_path / "scores.parquet"
    spark.range(300, numPartitions=1).selectExpr(
        "date_add(date'2024-01-01', int(id % 40)) - date'2024-01-01' as late",
        "interval '90' minute * (id % 11) as waited",
        "cast(int(id % 7) as interval year) as employed",
        "make_ym_interval(1, int(id % 13)) as term",
        "int(id % 40 + id % 7 * 3 + id % 17 > 45) as bad",
    ).write.parquet(str(folder))
    table = spark.read.parquet(str(folder))
    model = LogisticRegression().fit(table, label="bad")
    assert [column["name"] for column in model.to_dict()["inputs"]] == ["late", "waited", "employed", "term"]
    model.save(saved)
    subprocess.run([*ENGINE, "score", saved, folder, "--out", scores], check=True)

    scored = model.transform(table)
    assert scored.dtypes[:5] == table.dtypes
    assert scored.select(table.columns).exceptAll(table).isEmpty()
    found = [row.probability for row in scored.select("probability").collect()]
    assert found == pq.read_table(scores)["probability"].to_pylist()


def fitting_executors():
    """This process's own executors that have an engine running, with that engine."""
    found = {}
    for process in psutil.Process().children(recursive=True):
        try:
            if "spark-task" not in process.cmdline():
                continue
            for parent in process.parents():
                if any(word.endswith("CoarseGrainedExecutorBackend") for word in parent.cmdline()):
                    found[parent.pid] = process
                    break
        except psutil.Error:
            continue
    return found


def wait_for(condition, fit):
    deadline = time.monotonic() + 300
    while not condition():
        assert not fit.done(), fit.result()
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_a_fit_outlives_an_executor(loans, trees_alone, rounds_log, tmp_path):
    def rounds():
        return rounds_log.read_text().count("finished successfully")

    before = rounds()
    with ThreadPoolExecutor(1) as pool:
        fit = pool.submit(GradientBoosting(**TREES).fit, cut_at(loans, 2000), **TREE_OPTIONS, tasks=2)
        # Four rounds prepare the table, so this is in the first tree.
        wait_for(lambda: rounds() >= before + 6, fit)
        first_engines = fitting_executors()
        executor = max(first_engines)
        assert len(first_engines) == 2
        os.kill(executor, signal.SIGKILL)
        wait_for(lambda: set(fitting_executors()) - set(first_engines), fit)
        fit.result(timeout=300).save(tmp_path / "model.json")

    assert json.loads((tmp_path / "model.json").read_text()) == trees_alone
    assert not [engine for engine in first_engines.values() if engine.is_running() and engine.status() != "zombie"]
