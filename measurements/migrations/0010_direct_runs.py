import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import batches.materials.fields
import batches.materials.registry
import laboratory.printing
import laboratory.records.number_fields


class Migration(migrations.Migration):
    dependencies = [
        ("batches", "0007_defined_materials"),
        ("measurements", "0009_kept_readings"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="reading",
            name="below",
            field=laboratory.records.number_fields.NumberField(
                help_text="The limit that the result was below. Such a result has no value.", max_length=32, null=True
            ),
        ),
        migrations.AlterField(
            model_name="instrument",
            name="kind",
            field=models.CharField(
                choices=[
                    ("salinometer", "Salinometer"),
                    ("balance", "Balance"),
                    ("thermometer", "Thermometer"),
                    ("barometer", "Barometer"),
                    ("hygrometer", "Hygrometer"),
                    ("voltmeter", "Voltmeter"),
                    ("spectrophotometer", "Spectrophotometer"),
                    ("analyser", "Analyser"),
                ],
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="reading",
            name="value",
            field=laboratory.records.number_fields.NumberField(
                help_text="None when it is below a limit, or a correction took the reading away.",
                max_length=32,
                null=True,
            ),
        ),
        migrations.AlterField(
            model_name="sample",
            name="kind",
            field=models.CharField(
                choices=[
                    ("stock", "Stock"),
                    ("solution", "Solution"),
                    ("bottle", "Bottle"),
                    ("ingredient", "Ingredient"),
                    ("bath", "Bath"),
                    ("cell", "Cell"),
                    ("cuvette", "Cuvette"),
                    ("water", "Sample"),
                    ("analysis", "Analysis"),
                ],
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="MethodUncertainty",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "lock_version",
                    models.PositiveIntegerField(
                        default=1, editable=False, help_text="Goes up with every change. Send it back with an edit."
                    ),
                ),
                ("void_reason", models.TextField(blank=True, editable=False, verbose_name="voided because")),
                ("entered_at", models.DateTimeField(editable=False, verbose_name="entered")),
                ("material", models.CharField(choices=batches.materials.registry.material_choices, max_length=24)),
                (
                    "kind",
                    models.CharField(
                        choices=[("component", "Component"), ("between_run", "Between runs")],
                        default="component",
                        help_text="More runs cannot lessen a component. They do lessen the standard deviation between runs.",
                        max_length=20,
                        verbose_name="type",
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="Such as “Pipette volume” or “Control chart 2026”.",
                        max_length=100,
                        validators=[laboratory.printing.printable],
                        verbose_name="source",
                    ),
                ),
                (
                    "quantity",
                    batches.materials.fields.QuantityField(
                        blank=True,
                        choices=batches.materials.registry.quantity_choices,
                        help_text="If empty, it holds for all quantities, and must be relative.",
                        max_length=40,
                    ),
                ),
                (
                    "u",
                    laboratory.records.number_fields.NumberField(
                        blank=True,
                        help_text="In the quantity's unit.",
                        max_length=32,
                        null=True,
                        verbose_name="standard uncertainty",
                    ),
                ),
                (
                    "relative_u_percent",
                    laboratory.records.number_fields.NumberField(
                        blank=True, max_length=32, null=True, verbose_name="relative standard uncertainty"
                    ),
                ),
                (
                    "dof",
                    laboratory.records.number_fields.NumberField(
                        blank=True,
                        help_text="Infinite if empty.",
                        max_length=32,
                        null=True,
                        verbose_name="degrees of freedom",
                    ),
                ),
                (
                    "entered_by",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "supersedes",
                    models.OneToOneField(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="measurements.methoduncertainty",
                    ),
                ),
            ],
            options={
                "verbose_name": "uncertainty of the method",
                "verbose_name_plural": "uncertainties of the method",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="DirectRun",
            fields=[
                (
                    "run_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="measurements.run",
                    ),
                ),
                (
                    "is_check",
                    models.BooleanField(
                        default=False,
                        help_text="It leaves the certified values alone.",
                        verbose_name="a later stability check",
                    ),
                ),
                (
                    "correction",
                    models.CharField(
                        choices=[("ratio", "By ratio"), ("offset", "By offset")],
                        default="ratio",
                        help_text="A ratio multiplies each result, and an offset is added to it. Near zero, only an offset works.",
                        max_length=10,
                        verbose_name="correction by the reference",
                    ),
                ),
                (
                    "accepts_expiry",
                    models.BooleanField(
                        default=False,
                        help_text="The result is then flagged, and an approver must accept that.",
                        verbose_name="use the reference even if it has expired",
                    ),
                ),
                (
                    "analyser",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss_as_analyser",
                        to="measurements.instrument",
                    ),
                ),
                (
                    "quantities",
                    models.ManyToManyField(
                        blank=True,
                        help_text="If none is chosen, the run measures all defined quantities of the batch's material.",
                        related_name="direct_runs",
                        to="batches.definedquantity",
                    ),
                ),
                (
                    "reference",
                    models.ForeignKey(
                        blank=True,
                        help_text="A batch that was certified here, or a past or bought one. It is measured in this run too.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reference_runs",
                        to="batches.batch",
                        verbose_name="reference material",
                    ),
                ),
                (
                    "method_uncertainties",
                    models.ManyToManyField(
                        editable=False,
                        help_text="Those in force when it was first recorded.",
                        related_name="+",
                        to="measurements.methoduncertainty",
                    ),
                ),
            ],
            options={
                "ordering": ["-measured_date", "-id"],
            },
            bases=("measurements.run",),
        ),
    ]
