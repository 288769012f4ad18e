"""A large archive, quickly: one certified batch with all its records, copied row for row in SQL.

The copies keep the original's documents and hashes, so they are good for timing lists, and for nothing else.
"""

from django.apps import apps
from django.db import connection

from laboratory.models import AuditEvent

MAIN_ROUTES = [
    *("/", "/batches/", "/batches/{batch}/", "/batches/{batch}/bottles/", "/batches/{batch}/stock/"),
    *(
        "/calibration-runs/",
        "/calibration-runs/{run}/",
        "/evaluations/",
        "/certificates/",
        "/certificates/{certificate}/",
    ),
    *("/audit-trail/", "/kcl-lots/", "/instruments/", "/uploads/", "/studies/", "/shipments/", "/search/?q=P200_"),
    *(f"/api/v1/{name}/" for name in ("batches", "calibration-runs", "evaluations", "certificates", "audit-events")),
    *("/api/v1/bottles/", "/api/v1/bottles/?batch=P200", "/api/v1/readings/", "/api/v1/readings/?run={run}"),
]
_COPIED = {
    "batches": "Batch Bottle",
    "measurements": "Run CalibrationRun Run_batches Run_contributors Sample Reading",
    "uncertainty": "Evaluation Budget BudgetPart",
    "certificates": "Certificate CertificateFile",
    "laboratory": "AuditEvent",
}
_IN_FORCE = 20
_STRIDE = 100_000  # above every id of the original


def _column(field, models):
    name = f'{field.model._meta.db_table}."{field.column}"'
    if field.primary_key or field.related_model in models or field.column in ("serial", "record_id", "parent_id"):
        return f"{name} + copy.k * {_STRIDE}"
    if field.column in ("code", "verify_code", "previous_hash") or (field.column == "number" and field.max_length):
        return f"SUBSTR({name}, 1, 50) || '_' || copy.k"
    if field.column == "valid_until_date":  # as in any old archive, most certificates have run out
        return f"CASE WHEN copy.k <= {_IN_FORCE} THEN {name} ELSE '2001-01-01' END"
    return name


def grow(batch, copies):
    """`copies` is a range of numbers from 1 that no earlier call has used."""
    assert batch.pk < _STRIDE
    models = [apps.get_model(app, name) for app, names in _COPIED.items() for name in names.split()]
    counter = (
        f"WITH RECURSIVE copy(k) AS (SELECT {copies.start} UNION ALL SELECT k + 1 FROM copy WHERE k < {copies[-1]})"
    )
    own_events = " AND record_type IN ('" + "', '".join(model._meta.label_lower for model in models) + "')"
    with connection.cursor() as cursor:
        for model in models:
            fields, table = model._meta.local_concrete_fields, model._meta.db_table
            names, values = (
                ", ".join(each) for each in zip(*((f'"{f.column}"', _column(f, models)) for f in fields), strict=True)
            )
            originals = f'"{model._meta.pk.column}" < {_STRIDE}' + own_events * (model is AuditEvent)
            cursor.execute(
                f"INSERT INTO {table} ({names}) {counter} SELECT {values} FROM copy CROSS JOIN {table} WHERE "
                f"{originals}"
            )
