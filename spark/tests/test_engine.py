"""The engine's process and the rounds, which need no cluster."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scorewright_spark
from scorewright_spark import Model, ScorewrightError, _engine, _model, _tables, _task
from support import ROOT, fit_alone


def ask(request):
    with _engine.start_engine(request) as engine:
        return engine.result()


def in_step(*jobs):
    """Runs each job on a thread with its own Rounds, and returns what each gave or raised."""
    board, barrier = [""] * len(jobs), threading.Barrier(len(jobs), timeout=30)

    def run(task):
        def all_gather(message):
            board[task] = message
            barrier.wait()
            reply = list(board)
            barrier.wait()
            return reply

        try:
            return jobs[task](_task.Rounds(all_gather, len(jobs)))
        except ScorewrightError as error:
            return str(error)

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, range(len(jobs))))


def test_the_versions_are_the_same():
    assert scorewright_spark.__version__ == json.loads((ROOT / "package.json").read_text())["version"]


def test_the_engine_refuses_another_version(monkeypatch):
    monkeypatch.setattr(_engine, "__version__", "0.0.1")
    with pytest.raises(ScorewrightError, match=r"The Python package is version 0\.0\.1, and the engine is"):
        ask({"job": "plan-fit"})


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("no-such-engine", "Cannot start no-such-engine"),
        ("sh -c 'echo out of memory >&2; exit 3'", "status 3. out of memory"),
        ("sh -c 'echo welcome; cat > /dev/null'", "garbled"),
    ],
)
def test_an_engine_that_does_not_work_is_named(monkeypatch, command, message):
    monkeypatch.setenv("SCOREWRIGHT_COMMAND", command)
    with pytest.raises(ScorewrightError, match=message):
        ask({"job": "plan-fit"})


def test_a_damaged_or_absent_model_is_refused(tmp_path):
    with pytest.raises(ScorewrightError) as raised:
        ask({"job": "plan-score", "model": "{}", "options": {}})
    assert raised.value.code == "model"
    with pytest.raises(ScorewrightError, match="Cannot read"):
        Model.load(tmp_path / "absent.json")


def test_batches_may_have_no_rows_or_no_values():
    schema = pa.schema([("grade", pa.string()), ("nothing", pa.null()), ("bad", pa.bool_())])
    options = {"label": "bad"}
    request = {"job": "fit", "learner": "logistic", "settings": {}, "options": options, "columns": schema.names}

    def fit(task, grades, rounds):
        batches = [
            [pa.array(some, pa.string()), pa.nulls(len(some)), pa.array([grade == "C" for grade in some], pa.bool_())]
            for some in grades
        ]
        return _task.run_task({**request, "task": task, "tasks": 2}, _tables.arrow_stream(batches, schema), rounds)

    parts = [[[None, None], [], ["A", "C", "A"], [None], ["B", "A", "C"]], [[None] * 3]]
    first, second = in_step(*(partial(fit, task, grades) for task, grades in enumerate(parts)))
    assert first == second
    model = json.loads(first["model"])
    assert model["learner"]["features"] == [{"name": "grade", "levels": ["A", "C", "B"]}]
    assert (model["training"]["rows"], model["training"]["bads"]) == (12, 2)


def score(model, batch):
    """The model's inputs are the batch's first columns."""
    request = {"model": json.dumps(model), "options": {}}
    places = range(len(model["inputs"]))
    added = pa.schema([("probability", pa.float64()), ("prediction", pa.int32())])
    [scored] = _model._score_partition(request, places, batch.select(places).schema, added, [batch])
    return scored["probability"].to_pylist()


@pytest.fixture(scope="module")
def codes_model(tmp_path_factory):
    file = tmp_path_factory.mktemp("codes") / "codes.parquet"
    codes = {"zip": ["007", "012", "120"] * 20, "rate": ["1.50", "2"] * 30, "own": ["t", "f", "f", "f", "t"] * 12}
    pq.write_table(pa.table({**codes, "bad": [row % 7 < 3 or row % 3 == 0 for row in range(60)]}), file)
    return fit_alone(file, "LogisticRegression", {}, {"label": "bad"})


@pytest.mark.filterwarnings("error")
def test_categories_that_spark_read_as_other_types_are_matched_by_value(codes_model):
    texts = {"zip": ["007", "012", None], "rate": ["1.50", "2", "2"], "own": ["t", "f", "t"]}
    inferred = {"zip": [7, 12, None], "rate": [1.5, 2.0, 2.0], "own": [True, False, True]}
    assert score(codes_model, pa.record_batch(inferred)) == score(codes_model, pa.record_batch(texts))


def test_a_model_with_no_inputs_scores_every_row(codes_model):
    constant = {
        **{key: value for key, value in codes_model.items() if key not in ("baseline", "reasons")},
        "inputs": [],
        "learner": {"kind": "linear", "features": [], "intercept": 0, "terms": []},
        "training": {**codes_model["training"], "importances": []},
    }
    assert score(constant, pa.record_batch({"id": [1, 2]})) == [0.5, 0.5]


def test_long_messages_go_in_several_rounds(monkeypatch):
    monkeypatch.setattr(_task, "MOST_REPLY_BYTES", 200)
    sums = [b"short", bytes(range(256))]
    jobs = [lambda rounds, own=own: (rounds.share_sums(own), rounds.count) for own in sums]
    assert in_step(*jobs) == [(sums, 4), (sums, 4)]


def test_tasks_that_disagree_all_stop():
    for rival in (lambda rounds: rounds.share_model("another"), lambda rounds: rounds.share_sums(b"more")):
        first, second = in_step(lambda rounds: rounds.share_model("one"), rival)
        assert first == second
        assert "out of step" in first
