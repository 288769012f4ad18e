"""The services of a record that has no rules beyond its model's own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.core.exceptions import ValidationError
from django.utils import timezone

from laboratory.audit_trail import audit
from laboratory.models import Datum, Editable, Entry, Person, Role
from laboratory.records import writing
from laboratory.records.errors import Conflict, by_field
from laboratory.records.writing import Values

E = TypeVar("E", bound=Editable)
MOST_ROWS = 1000


@dataclass(frozen=True)
class Register(Generic[E]):
    """Add, correct and (for an `Entry`) void. `parent_field` and the `fixed` are set once, when it is added.

    `after` is told, inside the write, which records have changed.
    """

    model: type[E]
    fields: tuple[str, ...]
    parent_field: str = ""
    role: Role = Role.OPERATOR
    fixed: tuple[str, ...] = ()
    after: Callable[[Person, Sequence[Any]], None] = lambda actor, records: None

    def add(self, actor: Person, values: Values, reason: str = "", **preset: Any) -> E:
        """Inside a write."""
        if parent := values.get(self.parent_field):
            parent.refresh_from_db()
        own, links = writing.apart_from_links(self.model, values)
        record = writing.assign(self.model(**preset), own, (*self.fields, *self.fixed, self.parent_field))
        if isinstance(record, Datum):
            record.entered_by, record.entered_at = actor, timezone.now()
        links = {name: links.get(name, []) for name in self.model.link_fields}
        writing.validate(record, links)
        record.before_adding(links)
        record.save()
        writing.link(record, links)
        audit.log(actor, "created", record, after=writing.filled(record), reason=reason)
        return record

    def create(self, *, actor: Person, values: Values) -> E:
        with writing.write(actor, self.role):
            record = self.add(actor, values)
            self.after(actor, [record])
            return record

    def create_many(self, *, actor: Person, rows: Sequence[Values]) -> list[E]:
        """All or none. An error's key starts with the place of its row."""
        if not 1 <= len(rows) <= MOST_ROWS:
            raise ValidationError(f"Give from 1 to {MOST_ROWS} rows.")
        with writing.write(actor, self.role):
            records = []
            errors: dict[str, list[str]] = {}
            for place, values in enumerate(rows):
                try:
                    records.append(self.add(actor, values))
                except ValidationError as error:
                    errors |= {f"{place}.{name}": texts for name, texts in by_field(error).items()}
            if errors:
                raise ValidationError(errors)
            self.after(actor, records)
            return records

    def update(self, *, actor: Person, record: E, values: Values, lock_version: int, reason: str) -> E:
        """Gives the record as it now stands, which for a `Datum` is a new one."""
        with writing.write(actor, self.role, record):
            reason = writing.require_reason(reason)
            if isinstance(record, Datum):
                record = self._supersede(actor, record, values, lock_version, reason)
            else:
                writing.update(actor, record, values, self.fields, lock_version, reason)
            self.after(actor, [record])
            return record

    def _supersede(self, actor: Person, old: Any, values: Values, lock_version: int, reason: str) -> E:
        writing.check_unchanged(old, lock_version)
        if old.void_reason:
            raise Conflict("This entry is void. Make a new one.")
        writing.assign(self.model(), dict.fromkeys(values), self.fields)
        had = {name: getattr(old, name) for name in filter(None, (*self.fields, *self.fixed, self.parent_field))}
        if all(str(value) == str(had[name]) for name, value in values.items()):
            raise ValidationError("Nothing differs from what is recorded.")
        writing.void(actor, old, f"Corrected: {reason}"[: writing.LONGEST_REASON])
        return self.add(actor, had | dict(values), reason, supersedes=old)

    def void(self, *, actor: Person, record: Entry, reason: str) -> Entry:
        with writing.write(actor, self.role, record):
            writing.void(actor, record, reason)
            self.after(actor, [record])
            return record
