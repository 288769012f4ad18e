"""Whether the records still give what a certificate was based on.

Nothing here lists the ways in which a basis can be lost. Each frozen document behind the certificate is built again
from today's records, and must still hold all that it held. What has only been added, such as a passed check, is
judged by whether the certificate would still be stated as it is.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from certificates.content.content import batch_facts
from certificates.matters.statements import (
    Statement,
    certified_statements,
    counterpart,
    restate,
    side_by_side,
    statements_of,
)
from certificates.models import Certificate, Matter
from laboratory.records.writing import unauthorised
from measurements.runs.models import reachable_runs
from metrology import coverage, json_text
from uncertainty.evaluations.differences import still_holds, substance
from uncertainty.evaluations.replay import keeping, keeping_unchanged, unsaved_evaluation
from uncertainty.evaluations.standing import Standing
from uncertainty.evaluations.subjects import BUDGET, DISPERSION, Subject
from uncertainty.evaluations.survey import Survey
from uncertainty.models import Evaluation
from uncertainty.procedures.registry import procedure_behind, usual_procedure


def _name_of(evaluation: Evaluation) -> str:
    if evaluation.run and evaluation.topic:
        return f"{evaluation.run.specific.in_a_sentence} at {evaluation.topic} °C"
    if evaluation.run:
        return evaluation.run.specific.in_a_sentence
    if evaluation.study:
        return f"the study “{evaluation.study}”"
    if evaluation.comparison and evaluation.topic == DISPERSION:
        return f"the dispersion of the comparison {evaluation.comparison}"
    if evaluation.comparison:
        return f"the comparison {evaluation.comparison}"
    if evaluation.topic == BUDGET:
        return f"the uncertainty budget of {evaluation.batch}"
    return f"the characterisation of {evaluation.batch}"


@dataclass(frozen=True)
class Examination:
    """One certificate against the records. What its last matter of this cause has reported is not reported again."""

    certificate: Certificate

    @cached_property
    def _evaluations(self) -> list[Evaluation]:
        return self.certificate.evaluations_behind()

    @cached_property
    def _last_examined(self) -> dict[str, Any]:
        last = self.certificate.matters.filter(cause=Matter.Cause.CHANGED_RECORDS).first()
        if last is None:
            return {"documents": {}, "faults": {}, "statements": []}
        return last.examined

    @cached_property
    def _differing(self) -> dict[Evaluation, Standing]:
        """The evaluations whose documents the records no longer give, each with what the records give instead."""
        survey = Survey(keeping(self._evaluations))
        found = {}
        for evaluation in self._evaluations:
            standing = survey.of_subject(Subject.of(evaluation))
            assert standing is not None
            if substance(standing.document) != substance(evaluation.document):
                found[evaluation] = standing
        return found

    def _has_lost_something(self, evaluation: Evaluation) -> bool:
        if evaluation not in self._differing:
            return False
        now = substance(self._differing[evaluation].document)
        if still_holds(substance(evaluation.document), now):
            return False
        reported = self._last_examined["documents"]
        return str(evaluation.pk) not in reported or not still_holds(reported[str(evaluation.pk)], now)

    def _losses(self) -> Iterator[str]:
        lost = [each for each in self._evaluations if self._has_lost_something(each)]
        for evaluation in lost:
            if any(each.pk in evaluation.source_ids for each in lost):
                continue  # its source says more exactly what has happened
            standing = self._differing[evaluation]
            if standing.document is None:
                yield f"It is based on {_name_of(evaluation)}, which now has no result. {standing.lacks}".strip()
            else:
                yield f"It is based on {_name_of(evaluation)}, whose records have changed."

    @cached_property
    def _survey(self) -> Survey:
        return Survey(keeping_unchanged(self._evaluations))

    @cached_property
    def _restated(self) -> list[Statement]:
        if not self._differing or self.certificate.budget is None:
            return []
        return restate(self.certificate, self._survey).statements

    def _other_results(self) -> Iterator[str]:
        if not self._restated or self.certificate.budget is None:
            return
        # Its own records by today's rule: against these, a corrected rule is no change in the records.
        unchanged = unsaved_evaluation(Subject(), self.certificate.budget.document).result
        known = [
            certified_statements(self.certificate),
            statements_of(unchanged) if unchanged else [],
            [Statement(*each) for each in self._last_examined["statements"]],
        ]
        for now in self._restated:
            earlier = [found for each in known if (found := counterpart(now, each))]
            if earlier:
                yield from _differences(now, earlier)

    @cached_property
    def _faults(self) -> dict[str, str]:
        """By a key for each, what is wrong that no document shows."""
        faults = untrue_passages(self.certificate) | _missing_authorisations(self.certificate, self._evaluations)
        characterisation = (
            self._survey.of_batch(self.certificate.batch).characterisation.current if self._differing else None
        )
        if characterisation:
            disagreement = procedure_behind(characterisation).characterisation.disagreement(characterisation)
            if disagreement:
                faults["disagreement"] = disagreement
        if self._differing and self.certificate.budget and not self._restated:
            faults["no-budget"] = "The records no longer give an uncertainty budget for it."
        return faults

    def new_matter(self) -> Matter | None:
        """Unsaved; None if there is nothing new."""
        new_faults = [text for key, text in self._faults.items() if key not in self._last_examined["faults"]]
        findings = [*self._losses(), *new_faults, *self._other_results()]
        if not findings:
            return None
        examined = {
            "documents": {str(each.pk): substance(standing.document) for each, standing in self._differing.items()},
            "faults": self._faults,
            "statements": self._restated,
        }
        return Matter(
            certificate=self.certificate,
            cause=Matter.Cause.CHANGED_RECORDS,
            description=" ".join(findings),
            statements=side_by_side(self.certificate, self._restated) if self._restated else [],
            examined_text=json_text.dumps(examined),
        )


def _differences(now: Statement, earlier: list[Statement]) -> Iterator[str]:
    """How a quantity would now be stated worse than in all the `earlier` statements. The first is the certificate's."""
    certified = earlier[0].printed
    if not any(now.has_the_value_of(each) for each in earlier):
        yield f"The records now give {now.printed['value']} for {now.quantity}; it states {certified['value']}."
    if float(now.expanded_u) > max(float(each.expanded_u) for each in earlier):
        yield (
            f"The records now give a larger U for {now.quantity}, {now.printed['expanded_u']}; "
            f"it states {certified['expanded_u']}."
        )
    lowest = min(each.coverage for each in earlier)
    if now.coverage < coverage.LOWEST_ACCEPTED and round(now.coverage, 2) < round(lowest, 2):
        yield f"U of {now.quantity} now covers {now.printed['coverage']}; it states {certified['coverage']}."


def untrue_passages(certificate: Certificate) -> dict[str, str]:
    """By a key for each, what a submitted or issued certificate prints of its batch that is no longer recorded."""
    assert certificate.evaluation is not None
    batch, content = certificate.batch, certificate.content
    faults = {}
    facts = batch_facts(batch)
    if (content["code"], content["batch"]) != (batch.code, facts):
        faults[f"batch {batch.code} {facts}"] = "It no longer describes the batch as the records do."
    printed = content.get("tables", {}).get("information", {})
    recorded = usual_procedure(batch).printing.information(certificate.evaluation).get("information", {})
    for row in printed.get("rows", []):
        # What is added for information after the issue leaves a certificate as true as it was.
        if row not in recorded.get("rows", []):
            faults[f"information {row}"] = f"A value that it gives for information ({row[0]}) is no longer recorded."
    return faults


def _missing_authorisations(certificate: Certificate, evaluations: list[Evaluation]) -> dict[str, str]:
    faults = {}
    evaluated = [each.run.specific for each in evaluations if each.run]
    for run in reachable_runs(evaluated, lambda each: each.relies_on()):
        if why := unauthorised(run.operator, run.method, run.measured_date):
            faults[f"operator of run {run.pk}"] = f"{run}: {why}"
    assert certificate.issued_by is not None
    issue_date = date.fromisoformat(certificate.content["issue"]["date"])
    if why := unauthorised(certificate.issued_by, certificate.batch.material_definition.approval_method, issue_date):
        faults["approver"] = f"Its approval: {why}"
    return faults
