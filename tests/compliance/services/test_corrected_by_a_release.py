"""A result that a release corrects says so."""

from importlib.metadata import version

from django.urls import reverse

from compliance.models import DayResult, LineProgress
from compliance.results import jobs
from compliance.results.verify import verify
from compliance.web.links import day_url
from tests.report_helpers import correct_usage, laminate, march

WORDS = f"Release {version('vocledger')} of vocledger corrected the calculation. A decision on low"


def test_the_days_history_and_the_inspectors_list_name_the_release(plant, manager, client_for):
    laminate(plant)
    result = DayResult.objects.get(date=march(7))
    # As if the first version of the rules had passed the day.
    wrong = result.day_json.replace("exceedance", "compliant")
    DayResult.objects.filter(pk=result.pk).update(status="compliant", day_json=wrong)
    LineProgress.objects.update(rules_version=1)
    jobs.catch_up(plant)
    correct_usage(plant, march(10), quantity="5")
    client = client_for(manager)
    pages = [client.get(day_url(plant.pk, "Laminator", march(day))).text for day in (6, 7, 10)]
    assert [WORDS in page for page in pages] == [False, True, False]
    assert "time passed" not in pages[1]
    inspection = reverse("inspection", args=[plant.pk], query={"from": "2025-03-01", "to": "2025-03-31"})
    assert client.get(inspection).text.count(WORDS) == 1
    assert not verify(plant).findings
