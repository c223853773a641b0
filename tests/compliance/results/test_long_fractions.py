"""Use by weight of many materials with long densities gives sums of thousands of digits."""

import random
from datetime import date, timedelta
from fractions import Fraction

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coatings.core.figures import fixed, readable, shortened
from compliance.models import DayResult, LineProgress
from compliance.repository import Store
from compliance.results import jobs
from compliance.results.verify import verify
from compliance.rules.days import line_days
from compliance.services.changes import Change, record
from compliance.services.effects import Unconfirmed
from compliance.web.links import day_url
from tests import factories
from vocledger.cli import main
from vocledger.ledger import chain
from vocledger.ledger.chain import COMMAND_LINE

FIRST, LAST = date(2025, 3, 1), date(2025, 3, 30)
USAGE = "date,line,material,quantity,unit\n"


def ugly_plant(plant, materials, limit, content="voc_wt_pct", value="25"):
    """Ten pounds of each material, spread over 30 days. Returns the densities."""
    chance = random.Random(1)
    densities = [f"8.{chance.randrange(10**13, 10**14)}" for _ in range(materials)]
    factories.store(
        plant,
        f"line,limit_lb_gal,averaging,approval,end\nA,{limit},30 days,Letter,{LAST}",
        f"material,kind,density_lb_gal,{content},water_vol_pct\n"
        + "\n".join(f"M{n},coating,{density},{value},0" for n, density in enumerate(densities)),
        USAGE + "\n".join(f"{FIRST + timedelta(n % 30)},A,M{n},10,lb" for n in range(materials)),
    )
    return list(map(Fraction, densities))


def test_everything_works_and_what_is_stored_is_bounded(
    plant, manager, client_for, capsys, database_in_environment
):
    densities = ugly_plant(plant, 600, "2.1")
    exact = 600 * Fraction(10, 4) / sum(10 / density for density in densities)
    assert exact.denominator > 10**4300
    last = DayResult.objects.get(date=LAST)
    assert last.status == "exceedance" and abs(last.day.worst.n - exact) < Fraction(1, 10**40)
    assert max(len(one.day_json) for one in DayResult.objects.all()) < 1500
    assert max(len(one.workings_json) for one in DayResult.objects.all()) < 8000
    for command in (["verify"], ["report", "monthly"], ["report", "deviations"], ["report", "daily"]):
        assert main(command) == 0
    assert f",{fixed(exact, 6)}," in capsys.readouterr().out.splitlines()[-1]
    client = client_for(manager)
    for url in (f"/plants/{plant.pk}/", day_url(plant.pk, "A", LAST)):
        page = client.get(url, follow=True)
        assert page.status_code == 200 and len(page.content) < 200_000

    (more,) = factories.rows(f"{USAGE}{LAST},A,M29,9000,lb")
    change = Change(correct={Store(plant).live(type(more)).get(topic="m29").number: more}, reason="Misread")
    with pytest.raises(Unconfirmed) as asked:
        record(plant, COMMAND_LINE, change, confirmed="")
    record(plant, COMMAND_LINE, change, confirmed=asked.value.effects.confirmation)
    jobs.catch_up(plant)
    assert DayResult.objects.get(date=LAST).day != last.day and verify(plant).findings == []


def test_totals_and_caps_work_when_the_pounds_themselves_are_long(plant, manager, client_for, capsys):
    densities = ugly_plant(plant, 600, "2.1", "voc_lb_gal", "2")
    exact = sum(20 / density for density in densities)
    assert exact.denominator > 10**4300
    factories.store(
        plant,
        "material,ingredient,cas,wt_pct\n" + "\n".join(f"M{n},Toluene,108-88-3,1.5" for n in range(600)),
        "name,measure,counted,period,cap,cap_unit\nOne HAP,each_hap,used,month,2,tons",
        "cap_tons\n25",
    )
    for kind in ("emissions", "materials", "caps", "monthly"):
        assert main(["report", kind, "--to", str(LAST)]) == 0
    assert f",{fixed(exact, 6)}," in capsys.readouterr().out.splitlines()[-1]
    for page in ("", "totals/", f"reports/monthly/?from={FIRST}&to={LAST}"):
        assert client_for(manager).get(f"/plants/{plant.pk}/{page}", follow=True).status_code == 200
    assert verify(plant).findings == []


@pytest.mark.parametrize(("limit", "status"), [("2.1", "compliant"), ("2.0" + "9" * 60, "exceedance")])
def test_the_verdict_is_decided_on_the_exact_sums(plant, limit, status):
    """Every material has 2.1 lb a gallon, so the quotient of two long sums is exactly 2.1."""
    ugly_plant(plant, 60, limit, "voc_lb_gal", "2.1")
    assert {one.status for one in DayResult.objects.all()} == {status}
    assert DayResult.objects.get(date=LAST).day.worst.n == Fraction("2.1")


def test_long_fractions_that_the_first_release_stored_are_renewed_with_no_change_of_verdict(plant):
    ugly_plant(plant, 60, "2.1")
    whole, short = msgspec.json.Encoder(enc_hook=str), DayResult.objects.get(date=LAST).day_json
    for day, workings in line_days(Store(plant).book("A", FIRST, LAST), "A", FIRST, LAST):
        texts = {"day_json": whole.encode(day).decode(), "workings_json": whole.encode(workings).decode()}
        DayResult.objects.filter(date=day.date).update(**texts)
    LineProgress.objects.update(rules_version=1)
    before = chain.head(plant)
    assert len(DayResult.objects.get(date=LAST).day_json) > 4000 and verify(plant).findings == []
    jobs.catch_up(plant)
    assert chain.head(plant) == before and verify(plant).findings == []
    assert DayResult.objects.get(date=LAST).day_json == short


@given(st.integers(-(10**9), 10**9), st.sampled_from([-1, 1]), st.integers(220, 12_000), st.integers(0, 12))
def test_a_shortened_figure_rounds_and_compares_like_the_exact_one(millionths, side, power, places):
    limit = Fraction(millionths, 10**6)
    exact = limit + Fraction(side, 3**power)
    short = shortened(exact)
    assert (short > limit, short < limit) == (side > 0, side < 0)
    assert fixed(short, places) == fixed(exact, places) and shortened(short) == short
    assert len(str(short)) < 100 and len(readable(exact, beside=limit)) < 60
