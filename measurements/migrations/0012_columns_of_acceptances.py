from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("measurements", "0011_table_questions"),
    ]

    operations = [
        migrations.AddField(
            model_name="acceptance",
            name="columns",
            field=models.JSONField(
                blank=True,
                default=list,
                help_text="For a direct run, each column's quantity, and how its unit was converted.",
            ),
        ),
    ]
