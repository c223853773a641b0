from tests.factories import MATERIALS, store
from tests.reports.inspection.packages import rechecked, stored_report, table, unpacked, values


def test_a_package_has_the_sizes_of_its_own_days_and_their_arithmetic(plant, tmp_path):
    store(
        plant,
        "line,limit_lb_gal,end\nA,2.1,2025-03-09",
        MATERIALS,
        """
        material,container,holds,unit,effective
        Aqua 40,drum,55,gal,
        Aqua 40,drum,50,gal,2025-03-02
        Aqua 40,drum,30,gal,2025-03-05
        Aqua 40,drum,20,gal,2025-03-09
        Hot 12,pail,5,gal,
        """,
        """
        date,line,material,quantity,opening,closing,unit
        2025-03-01,A,Hot 12,1,,,pail
        2025-03-04,A,Aqua 40,2,,,drums
        2025-03-05,A,Aqua 40,,3,2.5,drums
        """,
    )
    span = "2025-03-04", "2025-03-05"
    folder = unpacked(tmp_path, plant, *span)
    assert [row["holds"] for row in table(folder / "records/containers.csv")] == ["50", "30"]
    assert rechecked(folder) == stored_report(plant, *span)
    (workbook,) = folder.glob("*.xlsx")
    assert [row[6:9] for row in values(workbook)["Usage"].iter_rows(min_row=2, values_only=True)] == [
        (100, "gal", "2 × drum of 50 gal"),
        (15, "gal", "(3 opening − 2.5 closing) × drum of 30 gal"),
    ]
