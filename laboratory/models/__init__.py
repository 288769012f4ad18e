from laboratory.models.audit import AuditEvent
from laboratory.models.base import Editable, Entry, Family, Frozen, Links, Record, Status
from laboratory.models.data import Datum
from laboratory.models.jobs import Job
from laboratory.models.laboratory import Laboratory
from laboratory.models.people import Authorisation, Method, Person, Role, Token
from laboratory.models.retries import KeptAnswer

__all__ = [
    "AuditEvent",
    "Authorisation",
    "Datum",
    "Editable",
    "Entry",
    "Family",
    "Frozen",
    "Job",
    "KeptAnswer",
    "Laboratory",
    "Links",
    "Method",
    "Person",
    "Record",
    "Role",
    "Status",
    "Token",
]
