from typing import Any

from django.core.management import BaseCommand

from coatings.records.lines import LineSettings
from compliance.models import DayResult, LineProgress
from compliance.repository import Store
from compliance.results import jobs
from compliance.results.failures import failure_warnings
from vocledger.accounts.models import Plant


class Command(BaseCommand):
    help = (
        "Compute every plant's results again from its records. A verdict that changes goes into the ledger."
    )

    def handle(self, *_arguments: Any, **_options: Any) -> None:
        for plant in Plant.objects.all():
            stored = DayResult.objects.filter(plant=plant).values_list("line", flat=True).distinct()
            for line in sorted({*Store(plant).standing.names(LineSettings), *stored}):
                LineProgress.objects.filter(plant=plant, line=line).update(through=None)
                jobs.catch_up_line(plant, line)
            for warning in failure_warnings(plant):
                self.stderr.write(warning)
            self.stdout.write(f"Recomputed {plant.name}.")
