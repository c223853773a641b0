import pytest

from coatings.reading.layout_schema import FileLayout
from tests.coatings.reading.forms import read, records, refusal, warnings, xlsx


def usage(*quantities, separator=",", day="2025-03-13"):
    lines = [["date", "line", "material", "quantity", "unit"]]
    lines += [[day, "Laminator", "Aqua 40", f'"{quantity}"', "gal"] for quantity in quantities]
    return "\n".join(map(separator.join, lines))


def quantities(content, **options):
    return [record.quantity.text for record in records(content, **options)]


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("12.50", "12.50"), (".5", ".5"), ("12.", "12"), ("+5", "5"), ("1,250.5", "1250.5"),
        ("1,250,000", "1250000"), ("1.250,5", "1250.5"), ("10,25", "10.25"), ("0,125", "0.125"),
        ("1\xa0250,5", "1250.5"), ("1\u202f250", "1250"), ("1'250.5", "1250.5"), ("1 1/2", "1 1/2"),
        ("1-1/2", "1 1/2"), ("1½", "1 1/2"), ("¾", "3/4"), ("1.25E+03", "1250"), ("5e-2", "0.05"),
        ("１２．５", "12.5"), ("\xa05\u200b ", "5"), ("5 gal.", "5"), ("5gallons", "5"), ("1.250", "1.250"),
        ("1,250", "1250"), ("2.10000000000000001", "2.10000000000000001"),
    ],
)  # fmt: skip
def test_a_number_as_people_write_it(written, plain):
    assert quantities(usage(written)) == [plain]


@pytest.mark.parametrize(
    "written",
    [
        "-5", "−5", "(5)", "5-", "about 5", "~5", "5-6", "<5", "5%", "$5", "1,2,3", "12,34.5", "1.2.3",
        "1 2", "5/0", "NaN", "inf", "n/a", "-", "2 drums", "2 x 55 gal", "5 oz", "5 lb", "1e999", "10²",
        "=5+3", "#DIV/0!", "٥", "9" * 101, "1_000",
    ],
)  # fmt: skip
def test_what_is_not_a_quantity_is_refused(written):
    assert "row 2, column " in refusal(usage(written))


@pytest.mark.parametrize(
    ("written", "separator", "plain"),
    [
        (("1,250", "10.5"), ";", ["1250", "10.5"]),
        (("1,250", "10,5"), ",", ["1.250", "10.5"]),
        (("1.250", "10,5"), ";", ["1250", "10.5"]),
        (("1.250", "0.125"), ";", ["1.250", "0.125"]),
        (("1,250", "7"), "\t", ["1250", "7"]),
    ],
)
def test_a_files_other_numbers_tell_what_three_digits_mean(written, separator, plain):
    assert quantities(usage(*written, separator=separator)) == plain


def test_the_evidence_may_lie_far_below():
    assert quantities(usage("1.250", *["7"] * 2100, "10,5"))[0] == "1250"


@pytest.mark.parametrize(
    "text", [usage("1,250", separator=";"), usage("1,250", separator="\t", day="13.03.2025")]
)
def test_where_nothing_tells_the_user_is_asked(text):
    assert "could be 1250, or 1 and a fraction" in refusal(text)
    assert read(text).open_questions == {"decimal_mark"}
    assert quantities(text, choices=FileLayout(decimal_mark="comma")) == ["1.250"]


def test_a_guess_at_thousands_is_told():
    assert "thousands separator" in warnings(usage("1,250", separator="\t"))


@pytest.mark.parametrize("written", [("10.5", "1,25"), ("1,250", "1.250")])
def test_two_ways_in_one_file(written):
    result = read(usage(*written))
    assert [record.quantity.text for record in result.records[0]] in (["10.5"], ["1250", "1.250"])
    assert bool(result.problems) == (written[0] == "10.5")


def test_a_workbooks_own_number_is_certain_beside_the_same_text():
    sheet = [["date", "line", "material", "Qty (gal)"]]
    sheet += [
        ["2025-03-13", "Laminator", "Aqua 40", quantity] for quantity in (1.125, "1.125", "10,5", 0.1 + 0.2)
    ]
    assert quantities(xlsx(sheet)) == ["1.125", "1125", "10.5", "0.3"]


def test_a_density_is_never_thousands():
    [material] = records("material;density_lb_gal\nGlue;7,125\n")
    assert material.density_lb_gal.text == "7.125"


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("4 %", "4"), ("45-50%", "45-50"), ("45% – 50%", "45-50"), ("45 to 50", "45-50"),
        ("4,5-5,5", "4.5-5.5"), (">=10 - <20", "10-20"), ("<4%", "<4"), ("≤ 4", "<4"),
        ("less than 4", "<4"), ("4% max", "<4"), ("Max. 4", "<4"), ("> 30", ">30"),
        ("68 ± 2 %", "68 ± 2"), ("68% +/- 2%", "68 ± 2"), ("approx. 4", "4"), ("n/a", ""), ("—", ""),
    ],
)  # fmt: skip
def test_a_data_sheets_ranges_and_bounds(written, plain):
    [material] = records(f"material\tdensity_lb_gal\tvoc_wt_pct\nGlue\t9\t{written}\n")
    assert material.texts()["voc_wt_pct"] == plain


@pytest.mark.parametrize("written", ["#N/A", "ND", "trace", "50-45", "4 ppm", "none"])
def test_what_is_not_a_percentage_is_not_a_blank(written):
    assert "column voc_wt_pct" in refusal(f"material\tdensity_lb_gal\tvoc_wt_pct\nGlue\t9\t{written}\n")
