from django.db import migrations, models

_CHOICES = [("F", "°F"), ("C", "°C")]


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]

    # The plants that exist keep °C. New ones start in °F.
    operations = [
        migrations.AddField(
            "plant", "temperature_unit", models.CharField(choices=_CHOICES, default="C", max_length=1)
        ),
        migrations.AlterField(
            "plant", "temperature_unit", models.CharField(choices=_CHOICES, default="F", max_length=1)
        ),
    ]
