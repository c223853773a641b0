"""The page that lists the kinds of record."""

from django.urls import reverse

from coatings.records.kinds import STORED_KINDS
from tests import factories


def test_the_kinds_in_use_come_first_and_none_is_left_out(plant, staff, client_for):
    factories.store(plant, "material,density_lb_gal,voc_wt_pct,water_vol_pct\nBond,7.5,20,0")
    parts = client_for(staff).get(reverse("records", args=[plant.pk])).context["parts"]
    used, unused = ([kind.key for kinds in part.values() for kind in kinds] for part in parts)
    assert used == ["materials"]
    assert sorted(used + unused) == sorted(STORED_KINDS)
