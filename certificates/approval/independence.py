"""Who has changed what a certificate's values and their U are based on, as the audit trail tells it.

Every event of a record behind the values counts, and so does every event of an entry on such a record's page. Only the
exceptions are listed, so a new field or a new kind of entry counts until somebody shows that it need not.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime

from django.db.models import Q

from batches.models import Batch
from certificates.models import Certificate
from laboratory.models import AuditEvent, Person, Record
from measurements.models import InstrumentCalibration, Run, Upload
from measurements.runs.models import reachable_runs
from metrology.results import distinct
from uncertainty.comparisons.services import LINK_FIELDS, SCORING_FIELDS
from uncertainty.models import Check, Comparison, HomogeneityStudy, StabilityStudy, Study
from uncertainty.procedures.registry import evaluator_measuring

_MOST_NAMED = 5

# Entries from which no certified value or U is computed.
UNRELATED_ENTRIES = {
    "batches.kcltreatment",
    "batches.tanklogentry",
    "measurements.electrodeevent",
    "uncertainty.comparisonprotocol",
    "uncertainty.density",
    "uncertainty.evaluation",
    "uncertainty.linkinglaboratory",
    "uncertainty.report",
    "uncertainty.reportrelease",
}

# Fields that name, describe or schedule a record, and go into no computation.
DESCRIPTIVE_FIELDS = {
    "batches.batch": {
        "code",
        "source_water",
        "container",
        "volume_ml",
        "mass_g",
        "notes",
        "producer",
        "quarantine_reason",
    },
    "batches.kcllot": {"maker", "lot_number", "grade", "received_date", "impurities", "notes"},
    "batches.reagentlot": {"name", "maker", "lot_number", "certificate_number", "received_date", "notes"},
    "measurements.electrodeset": {"name", "electrodes", "made_date", "in_service", "notes"},
    "uncertainty.budget": {"target_u", "certified", "last_certified"},
    "uncertainty.comparison": {
        "name",
        "description",
        "has_coded_reports",
        "is_finished",
        "method_reason",
        *SCORING_FIELDS,
        *LINK_FIELDS,
    },
    "uncertainty.homogeneitystudy": {"name", "notes"},
    "uncertainty.acceleratedstudy": {"name", "notes", "allowed_change_percent"},
    "uncertainty.stabilitystudy": {"name", "notes", "conditions", "schedule", "is_closed", "target_u"},
}

# A batch exists, and its bottles are counted and moved, whatever its value.
_UNRELATED_BATCH_ACTIONS = ("created", "filled", "bottles moved")


class _Basis:
    """The records behind a batch's values, with those that once were: voiding one changes the basis too."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.comparisons = list(Comparison.objects.filter(adoptions__batch=batch).distinct())
        studies_of_comparisons = [comparison.study_id for comparison in self.comparisons]
        used = Q(budget_parts__batch=batch) | Q(pk__in=studies_of_comparisons)
        self.studies = [study.specific for study in Study.objects.filter(used).distinct()]
        self.storage_studies = [
            study for study in self.studies if isinstance(study, StabilityStudy) and study.follows_checks
        ]
        self.runs = reachable_runs([*self._characterising_runs(), *self._studied_runs()], lambda run: run.relies_on())

    def _characterising_runs(self) -> list[Run]:
        named = Run.objects.filter(batches=self.batch)
        evaluated = Run.objects.filter(evaluations__batch=self.batch)
        runs = (run.specific for run in {*named, *evaluated})
        return [run for run in runs if run.characterises(self.batch)]

    def _studied_runs(self) -> Iterator[Run]:
        for run in Run.objects.filter(studies__in=[study.pk for study in self.studies]):
            yield run.specific
        for study in self.studies:
            if isinstance(study, HomogeneityStudy):
                yield from study.runs_taken()
        for study in self.storage_studies:
            evaluator = evaluator_measuring(study.quantity_definition)
            if evaluator:
                yield from evaluator.model.objects.filter(batches__in=study.batches.all())

    def _checks(self) -> Iterator[Check]:
        for study in self.storage_studies:
            keys = [quantity.key for quantity in study.quantities]
            yield from Check.objects.filter(batch__in=study.batches.all(), quantity__in=keys)

    def _calibrations(self) -> Iterator[InstrumentCalibration]:
        """Those that the runs use, and those that they would use but for a voiding or a change of date."""
        edits = AuditEvent.objects.filter(
            record_type=InstrumentCalibration._meta.label_lower, before__has_key="calibrated_date"
        )
        redated_ids = set(edits.values_list("record_id", flat=True))
        for run in self.runs:
            for instrument in run.instruments().values():
                used = instrument.calibration_on(run.measured_date)
                for calibration in instrument.calibrations.all():
                    is_newer = used is None or calibration.calibrated_date >= used.calibrated_date
                    would_be_used = is_newer and calibration.calibrated_date <= run.measured_date
                    if would_be_used or calibration.pk in redated_ids:
                        yield calibration

    def with_their_entries(self) -> list[Record]:
        """The records whose own events count, and those of the entries on their pages too."""
        lots: list[Record] = []
        for run in self.runs:
            lots.extend(run.used_records())
        uploads = Upload.objects.filter(acceptances__run__in=[run.pk for run in self.runs])
        return [self.batch, *self.runs, *lots, *uploads, *self.studies, *self.comparisons]

    def without_their_entries(self) -> list[Record]:
        """The records of which only their own events count."""
        pooled: list[Batch] = []
        for study in self.storage_studies:
            pooled.extend(study.batches.all())  # a pooled study takes its offsets from their labels
        return [*self._calibrations(), *self._checks(), *pooled]


def _naming(records: Iterable[Record], role: str) -> Q:
    """The events that have one of these records as their "record" or as their "parent"."""
    ids_by_type = defaultdict(set)
    for record in records:
        for model in (type(record), *record._meta.get_parent_list()):
            ids_by_type[model._meta.label_lower].add(record.pk)
    condition = Q(pk__in=[])
    for label, ids in ids_by_type.items():
        condition |= Q(**{f"{role}_type": label, f"{role}_id__in": ids})
    return condition


def _bears_on_values(event: AuditEvent) -> bool:
    if event.record_type in UNRELATED_ENTRIES or event.record_type.startswith("certificates."):
        return False
    if event.record_type == Batch._meta.label_lower and event.action in _UNRELATED_BATCH_ACTIONS:
        return False
    descriptive = DESCRIPTIVE_FIELDS.get(event.record_type, {"notes"})
    return not event.after or not descriptive.issuperset(event.after)


def _events(basis: _Basis, **filters: object) -> list[AuditEvent]:
    owners = basis.with_their_entries()
    of_records = _naming([*owners, *basis.without_their_entries()], "record")
    # A batch's checks are named one by one, because only those that a study follows go into U.
    of_entries = _naming(owners, "parent") & ~Q(record_type=Check._meta.label_lower)
    events = AuditEvent.objects.filter(of_records | of_entries, **filters).exclude(username="")
    return [event for event in events.order_by("sequence") if _bears_on_values(event)]


def changes_since_issue(certificate: Certificate) -> list[AuditEvent]:
    """What people have changed of an issued certificate's basis, oldest first."""
    return _events(_Basis(certificate.batch), occurred_at__gt=certificate.issued_at)


def changes_by(person: Person, certificate: Certificate, *, since: datetime | None = None) -> list[str]:
    """In sentences, how a person had a hand in the certificate's basis; empty if they are independent of it."""
    basis = _Basis(certificate.batch)
    sentences = []
    if since is None:
        events = _events(basis, username=person.username)
        # Typing on a sheet leaves no audit event until the sheet is recorded, perhaps by somebody else.
        if any(run.operator == person or run.contributors.contains(person) for run in basis.runs):
            sentences.append(f"{person} took part in measuring this batch.")
    else:
        events = _events(basis, username=person.username, occurred_at__gt=since)
    if events:
        sentences.append(
            f"{person} entered or changed what the certified value or its U is based on: {_listed(events)}."
        )
    return sentences


def _listed(events: list[AuditEvent]) -> str:
    changes = distinct(f"{event.record_label} ({event.action})" for event in events)
    named = "; ".join(changes[:_MOST_NAMED])
    if len(changes) > _MOST_NAMED:
        return f"{named}; and {len(changes) - _MOST_NAMED} more"
    return named
