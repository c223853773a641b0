import pytest
from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.problems import Refused
from coatings.records.containers import Container
from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.results import jobs
from compliance.results.verify import verify
from compliance.services.changes import Change, record
from compliance.services.imports.void import void_import
from tests.factories import MATERIALS, rows, store
from vocledger.ledger.chain import COMMAND_LINE

SIZES = "material,container,holds,unit\nHot 12,drum,55,gal\nBlend,pail,5,gal"
USAGE = """date,line,material,quantity,unit
2025-03-03,A,Hot 12,2,drums
2025-03-04,A,Hot 12,1,drum
2025-03-04,A,Hot 12,7,gal
2025-03-04,A,Blend,2,pails"""


@pytest.fixture(autouse=True)
def _counted(plant):
    blend = "mix,recipe,measured_by\nBlend,Aqua 40=4; Toluene=1,volume"
    store(plant, USAGE, SIZES, blend, MATERIALS, "line,limit_lb_gal,end\nA,2.1,2025-03-06")


def gallons(plant):
    return sorted(row.quantity.value for row in Store(plant).every(Usage))


def correct(plant, place, **values):
    old = Store(plant).every(Container)[place]
    change = Change(correct={old.origin.number: replace(old, **values)}, reason="Read the label")
    return record(plant, COMMAND_LINE, change)


def test_rows_follow_a_corrected_size_and_the_grown_workbook_doubles_nothing(plant):
    receipt = correct(plant, 0, holds=Figure("50"))
    assert "This corrects 2 usage rows" in " ".join(warning.message for warning in receipt.warnings)
    correct(plant, 0, holds=Figure("10"))  # The pail of the mix.
    assert gallons(plant) == [4, 7, 16, 50, 100]
    assert store(plant, USAGE + "\n2025-03-05,A,Hot 12,3,drums").added == 1
    assert gallons(plant) == [4, 7, 16, 50, 100, 150]
    jobs.catch_up(plant)
    assert verify(plant).findings == []


def test_a_new_size_changes_only_the_rows_from_its_date_until_it_is_voided(plant):
    later = rows("material,container,holds,unit,effective\nHot 12,drum,30,gal,2025-03-04")
    record(plant, COMMAND_LINE, Change(add=later, reason="Smaller drums"))
    assert gallons(plant) == [2, 7, 8, 30, 110]
    number = Store(plant).every(Container)[-1].origin.number
    record(plant, COMMAND_LINE, Change(void=[number], reason="They were not"))
    assert gallons(plant) == [2, 7, 8, 55, 110]


def test_a_container_in_use_can_be_renamed_but_not_voided(plant):
    correct(plant, 0, container="barrel")
    assert {row.typed_unit for row in Store(plant).every(Usage)} == {"barrel", ""}
    for one in Store(plant).every(Container):
        with pytest.raises(Refused, match="leaves no size for"):
            record(plant, COMMAND_LINE, Change(void=[one.origin.number], reason="Unused"))


@pytest.mark.parametrize("more", [(), (USAGE + "\n",)])
def test_an_imported_size_and_its_void_carry_the_rows_along(plant, more):
    smaller = SIZES.replace("55", "50")
    receipt = store(
        plant, *(text.replace("drums", "drum") for text in more), smaller, mode="replace", reason="Label"
    )
    assert gallons(plant) == [2, 7, 8, 50, 100]
    void_import(plant, COMMAND_LINE, receipt.entry.number, "Wrong file")
    assert gallons(plant) == [2, 7, 8, 55, 110]


def test_no_row_is_stored_at_a_size_that_is_not(plant):
    new = "date,line,material,quantity,unit\n2025-03-06,A,Hot 12,1,drum"
    with pytest.raises(Refused):
        store(plant, new, SIZES.replace("55", "50"))
    assert gallons(plant) == [2, 7, 8, 55, 110]
