from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("uploads", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="othername", name="entry_number", field=models.BigIntegerField(null=True)
        ),
    ]
