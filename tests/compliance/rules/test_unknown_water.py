"""Verdicts with a coating whose water is not known."""

import csv
import io
import random
from collections import Counter
from datetime import date
from fractions import Fraction
from itertools import product

import pytest

from coatings.core.problems import Refused
from coatings.core.record_parser import parse_record
from coatings.records.materials import Material
from compliance.rules.book import Book
from compliance.rules.days import plant_days
from tests.factories import checked, rows

HEAD = (
    "material,kind,density_lb_gal,voc_wt_pct,voc_less_water_lb_gal,solids_wt_pct,solids_vol_pct,"
    "exempt_vol_pct,water_vol_pct,water_unknown\nToluene,diluent,7.2,,,,,,,\n"
)
# Each weighs 8.33 lb/gal, as water does, so that its water is the same share by weight and by volume.
# By weight: 0.833 lb/gal of VOC, and at most 50 % water. So G is from 0.833 to 1.666.
BY_WEIGHT = "A,coating,8.33,10,,40,,,,yes"
# By difference: 4.998 lb/gal with no water, and none with 60 %.
BY_SOLIDS = "A,coating,8.33,,,40,,,,yes"
LESS_WATER = "A,coating,8.33,,2.1,40,,,,yes"


def day(material, limit, thinner=0):
    (row,) = checked(
        f"line,limit_lb_gal\nL,{limit}",
        HEAD + material,
        f"date,line,material,quantity,unit\n2026-01-05,L,A,100,gal\n2026-01-05,L,Toluene,{thinner},gal",
    )
    return row


@pytest.mark.parametrize(
    ("material", "limit", "thinner", "status"),
    [
        (BY_WEIGHT, "1.666", 0, "compliant"),
        (BY_WEIGHT, "1.665", 0, "undetermined"),
        (BY_WEIGHT, "0.833", 0, "undetermined"),
        (BY_WEIGHT, "0.832", 0, "exceedance"),
        (BY_SOLIDS, "4.998", 0, "compliant"),
        (BY_SOLIDS, "0.1", 0, "undetermined"),
        (LESS_WATER, "2.1", 0, "compliant"),
        (LESS_WATER, "2.1", 1, "exceedance"),
        (LESS_WATER, "2.2", 1, "undetermined"),
        ("A,coating,8.33,,2.1,,,,,yes", "2.1", 0, "compliant"),
        ("A,coating,9.5,1,,,,,,yes", "7", 0, "undetermined"),
        ("A,coating,8.33,10,,30-40,,,,yes", "2.0", 0, "undetermined"),
    ],
)
def test_a_verdict_needs_every_water_content(material, limit, thinner, status):
    row = day(material, limit, thinner)
    assert row["status"] == status
    assert "water_unknown" in row["flags"]


def test_pounds_count_at_their_highest_and_the_volume_is_not_given():
    row = day(BY_SOLIDS, "2.1")
    assert float(row["voc_lb"]) == float(row["emitted_lb"]) == 499.8
    assert row["volume_less_water_gal"] == ""


def test_a_sheet_that_leaves_no_room_for_water_needs_no_flag():
    row = day("A,coating,8.33,60,,40,,,,yes", "5.0")
    assert (row["status"], row["flags"]) == ("compliant", "")


@pytest.mark.parametrize(
    ("material", "words"),
    [("A,coating,8.33,10,,40,,,,", "set water_unknown"), ("A,coating,8.33,10,,40,,,5,yes", "Remove one")],
)
def test_blank_water_needs_the_mark_and_stated_water_must_not_have_it(material, words):
    with pytest.raises(Refused, match=words):
        day(material, "2.1")


@pytest.mark.parametrize(("limit", "status"), [("1.5", "compliant"), ("1.499", "undetermined")])
def test_recovery_and_content_are_judged_at_the_same_water(limit, status):
    """With no water N = (200 + 36 − 86) / 100 = 1.5. With 20 % it is (160 + 36 − 86) / 80 = 1.375.

    The highest G, 2.45, with the lowest R, 86 / 236, would give 1.557.
    """
    (row,) = checked(
        f"line,limit_lb_gal,control\nL,{limit},recovery",
        HEAD + "A,coating,8.33,,2,,80,,,yes",
        "date,line,material,quantity,unit\n2026-01-05,L,A,100,gal\n2026-01-05,L,Toluene,5,gal",
        "date,line,recovered,unit\n2026-01-05,L,86,lb",
    )
    assert row["status"] == status


def test_a_day_that_passes_at_both_ends_and_not_between_them_has_no_verdict():
    """With no water N = (499.8 − 400) / 100, and with 60 % there is no VOC. With 20 %, less was used than
    recovered, so there is no R, and G = 333.2 / 80."""
    (row,) = checked(
        "line,limit_lb_gal,control\nL,2.1,recovery",
        HEAD + BY_SOLIDS,
        "date,line,material,quantity,unit\n2026-01-05,L,A,100,gal",
        "date,line,recovered,unit\n2026-01-05,L,400,lb",
    )
    assert row["status"] == "undetermined"


def test_a_batch_that_may_or_may_not_be_richer_than_the_laboratory_result_gives_no_verdict():
    (row,) = checked(
        "line,limit_lb_gal\nL,1.5",
        """material,density_lb_gal,voc_wt_pct,solids_wt_pct,water_wt_pct,water_unknown,source,effective,batch
        A,8.33,12,,0,,method24,2026-01-02,
        A,8.33,10,40,,yes,,,7""",
        "date,line,material,quantity,unit,batch\n2026-01-05,L,A,100,gal,7",
    )
    assert row["status"] == "undetermined"


def _coating(rng, name):
    """Its row with a place for the water, and the most water in percent, worked out apart from the rules."""
    solids, voc = rng.randrange(30, 70), rng.randrange(2, 25)
    by_volume, exempt = rng.randrange(20, solids), rng.choice((0, 0, 8))
    figures, most = rng.choice(
        [
            (f"{voc},,", 100 - voc),
            (f",,{solids}", 100 - solids),
            (f",{voc / 5},", 100),
        ]
    )
    return f"{name},coating,8.33,{figures},{by_volume},{exempt},%s\n", min(most, 100 - by_volume - exempt)


def _plant(rng):
    control = rng.choice(("none", "recovery", "thermal"))
    option = rng.choice(_OPTIONS[:2] if control == "none" else _OPTIONS)
    averaging = "day" if option == "each_coating" else rng.choice(("day", "2 days", "month"))
    basis, other = rng.choice(("less_water", "less_water", "solids")), rng.choice(("", "wood=1.5"))
    yes = [rng.choice(("yes", "no")) for _ in range(2)]
    files = [
        "line,limit_lb_gal,control,option,averaging,basis,other_categories,exempt_as_water,rounding,approval,"
        f"effective\nL,{rng.randrange(3, 45) / 10},{control},{option},{averaging},{basis},"
        f"{other},{','.join(yes)},Letter,2025-12-30",
        "date,line,material,quantity,unit,category,added_to\n"
        + "".join(
            f"{on},L,A,{rng.randrange(5, 60)},gal,,\n"
            f"{on},L,B,{rng.randrange(5, 60)},gal,{'wood' if other else ''},\n"
            f"{on},L,Toluene,{rng.choice((0, 1, 6))},gal,,A\n"
            for on in ("2025-12-30", "2025-12-31")
        ),
    ]
    if control == "recovery":
        files.append(f"date,line,recovered,unit\n2025-12-31,L,{rng.randrange(10, 200)},lb")
    if control == "thermal":
        tested = rng.choice(("2025-12-01", "2025-12-31"))
        files.append(f"date,line,capture_pct,destruction_pct\n{tested},L,{rng.randrange(30, 99)},95")
    return files


_OPTIONS = ("daily_average", "each_coating", "overall_control")


def _statuses(records, materials):
    typed = [parse_record(Material, row) for row in csv.DictReader(io.StringIO(HEAD + materials))]
    days = plant_days(Book([*records, *typed], date(2026, 1, 15)), last=date(2025, 12, 31))
    return [verdict for one in days for verdict in one.verdicts]


def test_a_verdict_never_contradicts_the_verdict_for_any_water_content():
    rng, seen = random.Random(15), Counter()
    for _plant_number in range(40):
        files, coatings = _plant(rng), [_coating(rng, name) for name in "AB"]
        records = rows(*files)
        unknown = _statuses(records, "".join(row % ",yes" for row, _most in coatings))
        shares = [*product((0, 1), repeat=2), (Fraction(rng.randrange(100), 100), Fraction(1, 2))]
        known = [
            _statuses(
                records,
                "".join(
                    row % f"{float(most * share)}," for (row, most), share in zip(coatings, pair, strict=True)
                ),
            )
            for pair in shares
        ]
        for verdict, *each in zip(unknown, *known, strict=True):
            statuses = {one.status for one in each}
            seen[verdict.status] += 1
            assert verdict.voc_lb == max(one.voc_lb for one in each), files
            if verdict.status == "undetermined":
                turns_between = "recovery_exceeds_use" in verdict.flags
                assert turns_between or statuses not in ({"compliant"}, {"exceedance"}), (files, coatings)
            else:
                assert statuses == {verdict.status}, (files, coatings)
    assert min(seen[status] for status in ("compliant", "exceedance", "undetermined")) >= 10, seen
