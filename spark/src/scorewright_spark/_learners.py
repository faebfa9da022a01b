import json
import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, ClassVar

from pyspark.sql import DataFrame, functions

from ._errors import ScorewrightError
from ._model import Model, Traffic, tell
from ._tables import Plan, by_place
from ._task import fit_partition

LabelValue = str | int | float | bool

#: A round costs a second however few the rows, so the fewest tasks that hold the table are the fastest.
CELLS_PER_TASK = 100_000_000

# How Spark's refusals of a barrier stage begin.
_UNSUPPORTED_PLAN = "[SPARK-24820]"
_TOO_FEW_SLOTS = "[SPARK-24819]"
_DYNAMIC_ALLOCATION = "[SPARK-24942]"


def _in_order(rows: DataFrame, tasks: int) -> DataFrame:
    """The rows in `tasks` stretches of about equal size. Their order stays, since random draws go by it."""
    numbered = rows.withColumn("place", functions.monotonically_increasing_id())
    return numbered.repartitionByRange(tasks, "place").sortWithinPartitions("place").drop("place")


def _run(rows: DataFrame, tasks: int, request: Mapping[str, Any], plan: Plan) -> dict[str, Any]:
    barrier = tasks > 1
    fitted = rows.mapInArrow(partial(fit_partition, request, plan.schema, barrier), "answer string", barrier=barrier)
    # Spark starts a barrier stage again when it loses an executor, but only if that is not the job's last stage.
    answers = fitted.repartition(1).collect()
    if not answers:
        raise ScorewrightError("data", "The table has no rows to fit on.")
    return dict(json.loads(answers[0].answer))


def _spread(rows: DataFrame, tasks: int, request: Mapping[str, Any], plan: Plan) -> dict[str, Any]:
    if rows.rdd.getNumPartitions() == tasks:
        try:
            return _run(rows, tasks, request, plan)
        except Exception as error:
            # A union or a coalesce cannot feed a barrier stage without a shuffle.
            if _UNSUPPORTED_PLAN not in str(error):
                raise
    return _run(_in_order(rows, tasks), tasks, request, plan)


def _train(rows: DataFrame, tasks: int, request: Mapping[str, Any], plan: Plan) -> dict[str, Any]:
    try:
        return _spread(rows, tasks, request, plan)
    except Exception as error:
        if _TOO_FEW_SLOTS in str(error):
            message = f"The cluster cannot run {tasks} tasks at once. Add executors, or give fit fewer tasks."
        elif _DYNAMIC_ALLOCATION in str(error):
            message = "Training needs a fixed set of executors. Set spark.dynamicAllocation.enabled to false."
        else:
            raise
        raise ScorewrightError("limit", message) from None


class Learner:
    """A learner with its settings, which have the same names and defaults as on one machine."""

    _name: ClassVar[str]

    def __init__(self, **settings: object) -> None:
        self._settings = settings

    def fit(
        self,
        table: DataFrame,
        *,
        label: str,
        bad: LabelValue | Sequence[LabelValue] | None = None,
        good: LabelValue | Sequence[LabelValue] | None = None,
        features: Sequence[str] | None = None,
        drop: Sequence[str] | None = None,
        weight: str | None = None,
        special: Sequence[float] | None = None,
        reason_baseline: str | None = None,
        reason_codes: Sequence[Mapping[str, object]] | None = None,
        seed: int | None = None,
        tasks: int | None = None,
    ) -> Model:
        """Trains on the executors, in `tasks` tasks that all run at once. By default, one per 100 million cells."""
        if tasks is not None and (type(tasks) is not int or tasks < 1):
            raise ScorewrightError("setting", f"tasks must be a whole number, 1 or more, not {tasks!r}.")
        given = {
            "label": label,
            "bad": bad,
            "good": good,
            "features": features,
            "drop": drop,
            "weight": weight,
            "special": special,
            "reasonBaseline": reason_baseline,
            "reasonCodes": reason_codes,
            "seed": seed,
        }
        options = {name: value for name, value in given.items() if value is not None}
        request = {"learner": self._name, "settings": self._settings, "options": options}
        plan = Plan({**request, "job": "plan-fit"}, table)

        rows = by_place(table).select(*(f"c{place}" for place in plan.places))
        tasks = tasks or max(1, math.ceil(rows.count() * len(plan.places) / CELLS_PER_TASK))
        answer = _train(rows, tasks, {**request, "columns": plan.answer["columns"]}, plan)
        if "error" in answer:
            raise ScorewrightError(**answer["error"])
        model = Model(answer["model"])
        model.traffic = Traffic(**answer["traffic"])
        model.warnings = tell([*plan.answer["warnings"], *answer["warnings"]])
        return model


class GradientBoosting(Learner):
    """Second-order gradient boosting of histogram trees."""

    _name = "boosting"


class LogisticRegression(Learner):
    """Logistic regression with a ridge, lasso or elastic-net penalty."""

    _name = "logistic"


class Scorecard(Learner):
    """Whole points for each bin of a few columns."""

    _name = "scorecard"
