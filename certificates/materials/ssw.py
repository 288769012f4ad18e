from collections.abc import Iterator
from itertools import combinations

from batches.models import Batch
from certificates.materials.base import Content, Rules, value_row
from laboratory.models import Laboratory
from laboratory.toolkit.numbers import show
from measurements.salinometer_runs.standards import Standard
from metrology.documents import ResultData
from metrology.rounding import statement
from metrology.ssw.batch import FEWEST_CALIBRATIONS
from uncertainty.densities.tables import density_table
from uncertainty.evaluations.standing import BatchStanding
from uncertainty.models import Evaluation
from uncertainty.monitoring.observations import values_of

_ONE_OPERATOR = "One operator made every calibration; the method asks for at least two."


def certified_standard(*, batch: Batch, **_: object) -> Standard | None:
    certificate = batch.certificates.filter(status="issued").first()
    if not (certificate and certificate.evaluation):
        return None
    [k15] = certificate.budget.result["quantities"] if certificate.budget else values_of(certificate.evaluation)
    return Standard(k15["value"], k15["u"], certificate.evaluation.result["label_k15"], certificate.valid_until_date)


def needs_another_run(standing: BatchStanding) -> str | None:
    if (count := len(standing.recorded)) < FEWEST_CALIBRATIONS:
        return f"A batch needs two or three recorded calibrations; this one has {count}."
    if _has_one_operator(standing) and not Laboratory.current().one_person:
        return f"{_ONE_OPERATOR} Add a calibration by a second operator."
    return None


def _has_one_operator(standing: BatchStanding) -> bool:
    return len({run.operator_id for run in standing.recorded}) < 2


def _reused_solutions(standing: BatchStanding) -> Iterator[str]:
    keys = ("flask_with_kcl_g", "flask_with_water_g", "flask_full_g")
    weighings = {
        run: {tuple(map(solution.get, keys)) for solution in part.document["solutions"] if "rejected" not in solution}
        for run in standing.recorded
        for part in standing.runs[run]
        if part.document
    }
    for one, other in combinations(weighings, 2):
        if weighings[one] & weighings[other]:
            yield f"{one} and {other} have a solution with the very same weighings. Each needs fresh solutions."


class SeawaterRules(Rules):
    measuring = "calibration"
    budget_remedy = "This salinity needs the salinometer's linearity: name a linearity check in the run's set-up."

    def blockers(self, standing: BatchStanding) -> Iterator[str]:
        if why := needs_another_run(standing):
            yield why
        yield from _reused_solutions(standing)
        if standing.own.current and not standing.own.current.result["agree"]:
            yield "The calibrations disagree. Look for the cause, then correct or abandon a run, and calibrate again."

    def lifted_rules(self, standing: BatchStanding) -> list[str]:
        return [_ONE_OPERATOR] if _has_one_operator(standing) else []

    def information(self, evaluation: Evaluation) -> Content:
        assert evaluation.batch is not None
        table = density_table(evaluation.batch, values_of(evaluation)[0]["value"]).as_text()
        printed = {"title": "Density, for information", "caption": table["note"]}
        return {"information": printed | {key: table[key] for key in ("headings", "rows")}} if table["rows"] else {}

    def origin_facts(self, batch: Batch) -> list[list[str]]:
        return [["Source water", batch.source_water]]

    def content(self, evaluation: Evaluation, budget: ResultData) -> Content:
        calibrations = [
            {"date": entry["measured_date"], "kcl_lot": entry["kcl_lot"]}
            | {
                key: str(sum(not sample["rejected"] for sample in source.result[key]))
                for key in ("solutions", "bottles")
            }
            | {
                key: show(str(text))
                for key, text in statement(entry["k15"], source.result["expanded_u"], decimals=6).items()
            }
            for entry, source in evaluation.calibrations()
            if source
        ]
        return self.stated(evaluation, budget) | {"calibrations": calibrations}

    def stated(self, evaluation: Evaluation, budget: ResultData) -> Content:
        [k15] = budget["quantities"]
        return {
            "values": [
                value_row("Conductivity ratio, K₁₅", k15["statement"], k15),
                value_row("Practical Salinity", k15["practical_salinity_statement"], k15),
            ],
            "notes": ["Practical Salinity is computed from K₁₅ by PSS-78, so it has the same k and coverage."],
            "label_value": show(evaluation.result["label_k15"]),
            "tables": self.information(evaluation),
        }
