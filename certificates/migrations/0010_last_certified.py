from typing import Any

from django.db import migrations


def note_newest_certificates(apps: Any, schema_editor: Any) -> None:
    """So that the checks of a batch whose certificate was withdrawn have their verdicts again."""
    budgets = apps.get_model("uncertainty", "Budget").objects
    issued = apps.get_model("certificates", "Certificate").objects.filter(issued_at__isnull=False)
    for certificate in issued.order_by("version"):
        budgets.filter(batch_id=certificate.batch_id).update(last_certified_id=certificate.budget_id)


class Migration(migrations.Migration):
    dependencies = [("certificates", "0009_matters"), ("uncertainty", "0009_last_certified")]

    operations = [migrations.RunPython(note_newest_certificates, migrations.RunPython.noop)]
