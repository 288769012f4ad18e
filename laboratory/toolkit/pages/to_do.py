"""A line of the home page's list."""

from datetime import timedelta
from typing import Any, NamedTuple

from laboratory.models import Person, Record, Role
from laboratory.toolkit.pages.records import Action, Link

NOTICE = timedelta(days=30)  # how long before something runs out it is mentioned


class Task(NamedTuple):
    subject: Link
    text: str
    action: Action
    owner: Person | None = None
    alarm: str = ""  # what is wrong, in a word or two; such a task is everybody's

    @classmethod
    def about(cls, record: Record, *rest: Any, **named: Any) -> "Task":
        return cls(Link(str(record), record.get_absolute_url()), *rest, **named)

    def is_for(self, person: Person) -> bool:
        """An approver could do an operator's tasks, but would then be barred from approving: they are shown apart."""
        if self.alarm or self.owner:
            return bool(self.alarm) or person == self.owner
        if person.role == Role.APPROVER:
            return self.action.role == Role.APPROVER
        return person.has_role(self.action.role)
