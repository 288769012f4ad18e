"""The standing of each defined quantity of one batch: whether it is wanted, and how far it has come."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

from batches.materials.definitions import Quantity
from measurements.models import Run
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from metrology.documents import repeats
from uncertainty.evaluations.standing import Standing
from uncertainty.evaluations.subjects import Results, Subject
from uncertainty.models import Budget, UncertifiedQuantity
from uncertainty.procedures.quantities import QuantityCharacterisation
from uncertainty.procedures.registry import PROCEDURES, all_evaluators, evaluator_of, of_one_quantity

if TYPE_CHECKING:
    from uncertainty.evaluations.batch_standing import BatchStanding


@dataclass(frozen=True)
class QuantityStanding:
    """One defined quantity of one batch."""

    quantity: Quantity
    of_batch: "BatchStanding"
    decision: UncertifiedQuantity | None

    @cached_property
    def procedure_key(self) -> str:
        """That of the procedure which gives this batch's value."""
        for procedure in PROCEDURES.values():
            if procedure.one_quantity and procedure.one_quantity.takes_over(self.of_batch, self.quantity):
                return procedure.key
        return self.quantity.procedure

    @property
    def procedure(self) -> QuantityCharacterisation:
        return of_one_quantity(self.procedure_key)

    @property
    def is_left_out(self) -> bool:
        return self.decision is not None and self.decision.use == UncertifiedQuantity.Use.LEFT_OUT

    @property
    def is_certified(self) -> bool:
        """Whether a certificate would certify its value. If not, it gives that for information, or leaves it out."""
        return self.quantity.is_certified and self.decision is None

    @cached_property
    def is_begun(self) -> bool:
        return self.procedure.is_begun(self.of_batch, self.quantity)

    @cached_property
    def standing(self) -> Standing:
        """That of the evaluation which gives its value."""
        subject = Subject(self.of_batch.batch, topic=self.quantity.key)
        document_from = partial(self.procedure.document, self.of_batch, self.quantity)
        return self.of_batch.survey.standing_from_results(subject, document_from)

    def entry(self, results: Results) -> Document:
        """Its part of the `batch-values` document."""
        evaluation = results(self.standing.subject)
        entry = {
            "key": self.quantity.key,
            "name": self.quantity.name,
            "symbol": self.quantity.symbol,
            "unit": self.quantity.unit,
            "conditions": self.quantity.conditions,
            "temperature_c": self.quantity.fixed_temperature_c,
            "is_certified": self.is_certified,
            "procedure": self.procedure_key,
            **self.procedure.determined(evaluation)._asdict(),
            "source_sha256": evaluation.records_sha256,
        }
        return without_empty(entry)


@dataclass(frozen=True)
class QuantityStandings:
    """All defined quantities of one batch. For a material that has none, nothing here reads the database."""

    of_batch: "BatchStanding"

    @cached_property
    def by_key(self) -> dict[str, QuantityStanding]:
        batch = self.of_batch.batch
        quantities = batch.material_definition.defined_quantities
        if not quantities or not batch.is_own:
            return {}
        decisions = {each.quantity: each for each in batch.uncertified_quantities.filter(void_reason="")}
        return {each.key: QuantityStanding(each, self.of_batch, decisions.get(each.key)) for each in quantities}

    @cached_property
    def _keys_last_certified(self) -> set[str] | None:
        """Those of the defined quantities that the batch's newest certificate certifies; None if it has had none."""
        budget = Budget.of(self.of_batch.batch).last_certified
        if budget is None:
            return None
        return {quantity["key"] for quantity in budget.document["quantities"] if "key" in quantity}

    @cached_property
    def _keys_counted_again(self) -> set[str]:
        void_decisions = self.of_batch.batch.uncertified_quantities.exclude(void_reason="")
        return set(void_decisions.values_list("quantity", flat=True))

    def _is_required(self, each: QuantityStanding) -> bool:
        """Whether a certificate needs its value, or the reason for having none, even if nothing is measured.

        What was certified once is never dropped in silence. Apart from that, a further quantity of a built-in material
        is not required, and nor is one that came after the batch's certificate.
        """
        if not each.is_certified:
            return False
        last_certified = self._keys_last_certified
        if last_certified and each.quantity.key in last_certified:
            return True
        if each.quantity.is_retired or not self.of_batch.batch.material_definition.is_defined:
            return False
        return last_certified is None or each.quantity.key in self._keys_counted_again

    @cached_property
    def wanted(self) -> list[QuantityStanding]:
        """Those of which a certificate must give a value, certified or for information."""
        in_play = [each for each in self.by_key.values() if not each.is_left_out]
        return [each for each in in_play if each.is_begun or self._is_required(each)]

    @property
    def certified(self) -> list[QuantityStanding]:
        """The wanted ones that need a budget."""
        return [each for each in self.wanted if each.is_certified]

    @property
    def without_value(self) -> list[QuantityStanding]:
        return [each for each in self.wanted if each.standing.current is None]

    @property
    def shared_names(self) -> list[str]:
        """The names that a certificate would print for two quantities. A new one can have a retired one's."""
        with_decision = [each for each in self.by_key.values() if each.decision]
        by_key = {each.quantity.key: each.quantity.name for each in [*self.wanted, *with_decision]}
        names = list(by_key.values())
        return [names[place] for place in repeats([name.casefold() for name in names])]

    # Their runs

    @cached_property
    def _runs_oldest_first(self) -> list[Run]:
        if not self.by_key:
            return []
        runs: list[Run] = []
        for evaluator in all_evaluators():
            if evaluator.takes_defined_quantities:
                runs += evaluator.model.objects.filter(batches=self.of_batch.batch).select_related()
        return sorted(runs, key=lambda run: (run.measured_date, run.pk))

    def without_those_left_out(self, standings: list[Standing]) -> list[Standing]:
        """A run's standings, without those of the quantities for which the batch gets no value."""
        left_out = {key for key, each in self.by_key.items() if each.is_left_out}
        return [standing for standing in standings if standing.subject.topic not in left_out]

    @cached_property
    def runs(self) -> dict[Run, list[Standing]]:
        """All runs that measure them, oldest first, each with the standings of the quantities that are not left out."""
        by_run = {}
        for run in self._runs_oldest_first:
            of_this_batch = self.of_batch.for_this_batch(self.of_batch.survey.of_run(run))
            by_run[run] = self.without_those_left_out(of_this_batch)
        return by_run

    @cached_property
    def _characterising_topics(self) -> dict[Run, set[str]]:
        topics = {}
        for run in self._runs_oldest_first:
            if run.status != Run.Stage.ABANDONED and run.characterises(self.of_batch.batch):
                topics[run] = set(evaluator_of(run).topics(run))
        return topics

    def runs_measuring(self, quantity: Quantity) -> list[Run]:
        """The runs, drafts too, that measure a quantity and are no later checks, oldest first."""
        return [run for run, topics in self._characterising_topics.items() if quantity.key in topics]

    @cached_property
    def characterising_runs(self) -> dict[Run, list[Standing]]:
        """The runs that go into the wanted values, or will, each with the standings of those values only."""
        wanted_keys = {each.quantity.key for each in self.wanted if PROCEDURES[each.procedure_key].runs}
        by_run = {}
        for run, topics in self._characterising_topics.items():
            if topics & wanted_keys:
                by_run[run] = [standing for standing in self.runs[run] if standing.subject.topic in wanted_keys]
        return by_run

    # Their values together

    @cached_property
    def with_sources(self) -> list[Standing]:
        """The standing of each wanted quantity, after those of its sources that are no runs."""
        standings = []
        for each in self.wanted:
            standings += each.procedure.sources(self.of_batch, each.quantity)
            standings.append(each.standing)
        return standings

    def joined_document(self, results: Results) -> Document:
        """The `batch-values` document of the wanted quantities that have a value.

        One that can have none is left out, so that it does not hide the others. It still blocks a certificate.
        """
        with_value = [each for each in self.wanted if not each.standing.has_no_result]
        if not with_value or any(each.standing.current is None for each in with_value):
            raise NoDocumentYet  # each quantity's own standing says why
        values = [each.entry(results) for each in with_value]
        return {"kind": "batch-values", "batch": self.of_batch.batch.code, "values": values}
