import hashlib
from datetime import date

import pytest
from django.core.management import CommandError, call_command
from pypdf import PdfReader

from coatings.core.problems import Refused
from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.services.changes import Change, record
from reports.inspection import record_files
from reports.inspection.history_files import safe_name
from tests import factories
from tests.reports.inspection import awkward
from tests.reports.inspection.packages import as_date, rechecked, stored_report, table, unpacked
from vocledger.accounts.models import Role
from vocledger.formula_escape import unguard
from vocledger.ledger import chain
from vocledger.ledger.chain import COMMAND_LINE, File

CASES = sorted(
    path.parent.relative_to(factories.CASES).as_posix()
    for group in ("core", "rule")
    for path in (factories.CASES / group).glob("*/expected.csv")
)
LINE = "line,category\nPress,rubber"
USAGE = """
    date,line,material,quantity,unit
    2025-03-03,Press,Solvent 88,10,gal
    2025-03-04,Press,Hot 12,10,gal
    2025-03-04,Press,Hot 12,10,gal
    2025-03-05,Press,Hot 12,3,gal
"""


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_check_gives_each_cases_report_for_the_whole_and_for_its_middle(plant, make_member, tmp_path, case):
    factories.store(plant, *factories.case(case))
    dates = sorted({row["date"] for row in factories.expected(case)})
    middle = dates[len(dates) // 3], dates[2 * len(dates) // 3]
    for name, (first, last) in {"whole": (dates[0], dates[-1]), "middle": middle}.items():
        reader = make_member(plant, name, Role.INSPECTOR, first_day=as_date(first), last_day=as_date(last))
        folder = unpacked(tmp_path / name, plant, reader=reader)
        assert rechecked(folder) == table(folder / "daily.csv") == stored_report(plant, first, last) != []


@pytest.mark.parametrize(
    ("first", "last"),
    [(awkward.FIRST, awkward.LAST), ("2025-03-13", "2025-03-13"), ("2025-01-08", "2025-03-06")],
)
def test_a_limited_inspector_gets_all_that_the_days_rely_on(plant, make_member, tmp_path, first, last):
    factories.store(plant, *awkward.FILES)
    reader = make_member(plant, "agency", Role.INSPECTOR, first_day=as_date(first), last_day=as_date(last))
    folder = unpacked(tmp_path, plant, "2020-01-01", "2030-01-01", reader)
    assert rechecked(folder) == stored_report(plant, first, last)
    assert "Never used" not in {row["material"] for row in table(folder / "records/materials.csv")}


def test_the_readme_tells_where_the_files_differ_from_the_ledger(plant, tmp_path):
    factories.store(plant, LINE, factories.MATERIALS, USAGE)
    folder = unpacked(tmp_path, plant, "2025-03-05", "2025-03-06")
    assert [row["effective"] for row in table(folder / "records/lines.csv")] == ["2025-03-05"]
    assert "(line settings): effective is given as 2025-03-05" in (folder / "README.txt").read_text("utf-8")


def test_both_readings_of_the_hour_that_repeats_are_kept_in_the_plants_zone(make_plant, tmp_path):
    plant = make_plant("Abroad", time_zone="Europe/Berlin")
    factories.store(
        plant,
        "line,category,control,hours\nOven,rubber,thermal,00:00-03:00",
        factories.MATERIALS,
        "date,line,material,quantity,unit\n2025-10-26,Oven,Solvent 88,10,gal",
        "date,line,capture_pct,destruction_pct,test_temp_c\n2025-01-01,Oven,90,90,800",
        """
        time,line,sensor,temperature,unit
        2025-10-26T02:30+02:00,Oven,firebox,800,C
        2025-10-26T02:30+01:00,Oven,firebox,700,C
        """,
    )
    (day,) = rechecked(unpacked(tmp_path, plant, "2025-10-26", "2025-10-26"))
    assert (day["status"], day["flags"]) == ("undetermined", "low_temperature")


def test_a_long_file_is_split_between_days(plant, tmp_path, monkeypatch):
    monkeypatch.setattr(record_files, "ROWS_A_FILE", 2)
    factories.store(plant, LINE, factories.MATERIALS, USAGE)
    folder = unpacked(tmp_path, plant, "2025-03-03", "2025-03-05")
    assert [len(table(folder / "records" / name)) for name in ("usage.csv", "usage-2.csv")] == [3, 1]
    assert [row["voc_lb"] for row in rechecked(folder)] == ["52.500000", "16.000000", "2.400000"]


def test_superseded_versions_are_apart_from_the_records_in_force(plant, tmp_path):
    factories.store(plant, LINE, factories.MATERIALS, USAGE)
    wrong, *_, spare = (one.origin.number for one in Store(plant).every(Usage))
    (right,) = factories.rows("date,line,material,quantity,unit\n2025-03-03,Press,Hot 12,10,gal")
    sheet = File("..\\..\\log sheet.PDF", b"made up")
    change = Change(correct={wrong: right}, void=[spare], reason="Wrong row", attachment=sheet)
    record(plant, COMMAND_LINE, change)
    folder = unpacked(tmp_path, plant, "2025-03-03", "2025-03-05")

    assert [row["material"] for row in table(folder / "records/usage.csv")] == ["Hot 12"] * 3
    versions = [row for row in table(folder / "history/versions.csv") if row["kind"] == "usage"]
    assert [row["state"] for row in versions] == ["superseded", "live", "live", "superseded", "live", "void"]
    assert "Solvent 88" in versions[0]["values"]
    assert (folder / "attachments" / versions[4]["attachment"]).read_bytes() == b"made up"
    changes = [(row["was"], row["became"]) for row in table(folder / "history/changed-verdicts.csv")]
    assert changes == [("exceedance", "compliant"), ("compliant", "missing")]
    entries = table(folder / "history/ledger.csv")
    assert [row["reason"] for row in entries] == ["", "Wrong row", ""]
    assert entries[-1]["hash"] == chain.head(plant).hash


def test_every_file_has_its_hash_and_all_name_one_head(plant, tmp_path):
    factories.store(plant, LINE, factories.MATERIALS, USAGE)
    folder = unpacked(tmp_path, plant, "2025-03-03", "2025-03-05")
    listed = [line.split("  ") for line in (folder / "SHA256SUMS.txt").read_text("utf-8").splitlines()]
    files = [path for path in folder.rglob("*") if path.is_file() and path.name != "SHA256SUMS.txt"]
    hashes = {path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()) for path in files}
    assert {name: digest for digest, name in listed} == {
        name: one.hexdigest() for name, one in hashes.items()
    }
    head = chain.head(plant).hash
    assert head in (folder / "README.txt").read_text("utf-8")
    assert head in "".join(PdfReader(folder / "report.pdf").pages[0].extract_text().split())


def test_names_that_look_like_formulas_stay_text_and_come_back(plant, tmp_path):
    names = ["=SUM(1,2)", "@Total", "+1", "'=x", "<script>"]
    factories.store(
        plant,
        "line,category\n"
        + "\n".join(f'"\'{name}",rubber' if name != "<script>" else f"{name},rubber" for name in names),
        "material,density_lb_gal,voc_wt_pct,water_vol_pct\n-Glue,8,10,0",
        'date,line,material,quantity,unit,note\n2025-03-03,"=SUM(1,2)",-Glue,1,gal,=1+1\n2025-03-03,@Total,-Glue,2,gal,',
    )
    folder = unpacked(tmp_path, plant, "2025-03-03", "2025-03-03")
    cells = [cell for path in folder.rglob("*.csv") for row in table(path) for cell in row.values()]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    found = {unguard(row["line"]): row["voc_lb"] for row in rechecked(folder)}
    assert found == {"=SUM(1,2)": "0.800000", "@Total": "1.600000"}


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("../../etc/Data sheet.PDF", "Data-sheet-0123456789abcdef.pdf"),
        ("C:\\files\\CON.txt", "CON-0123456789abcdef.txt"),
        ("..", "file-0123456789abcdef"),
        ("報告.p d f", "file-0123456789abcdef"),
        ("x" * 300 + ".png", "x" * 60 + "-0123456789abcdef.png"),
    ],
)
def test_an_attachments_name_is_safe_on_any_system(name, safe):
    assert safe_name(name, "0123456789abcdef" * 4) == safe


def test_a_period_with_no_days_is_refused(plant, tmp_path):
    with pytest.raises(Refused, match="No line has a day"):
        unpacked(tmp_path, plant)
    factories.store(plant, LINE, factories.MATERIALS, USAGE)
    with pytest.raises(Refused, match="No line has a day"):
        unpacked(tmp_path, plant, "2024-01-01", date(2025, 3, 2))


def test_the_command_writes_a_package_and_overwrites_nothing(plant, tmp_path, capsys):
    factories.store(plant, LINE, factories.MATERIALS, USAGE)
    path = tmp_path / "march.zip"
    with pytest.raises(CommandError, match="No line has a day"):
        call_command("package", path, "--to", "2025-01-01")
    assert not path.exists()
    call_command("package", path, "--to", "2025-03-05")
    assert "2025-03-03 to 2025-03-05" in capsys.readouterr().out
    assert path.read_bytes().startswith(b"PK")
    with pytest.raises(CommandError, match="exists already"):
        call_command("package", path)
