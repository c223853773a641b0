import pytest

from coatings.core.record import columns_of
from coatings.records.kinds import FILE_KINDS
from tests.coatings.reading.forms import read, records, refusal, rows, warnings


@pytest.mark.parametrize("kind", FILE_KINDS.values(), ids=FILE_KINDS)
@pytest.mark.parametrize("spelling", ["name", "words", "label"])
def test_every_kind_is_told_from_its_own_columns(kind, spelling):
    columns = columns_of(kind).values()
    for chosen in (columns, [c for c in columns if c.required or c.name in kind.ONE_OF[:1]]):
        headers = [
            {"name": c.name, "words": c.name.replace("_", " ").title(), "label": c.label}[spelling]
            for c in chosen
        ]
        result = read("\t".join([*headers, ""]))
        assert (result.problems, result.tables[0].plan.kind) == ([], kind)
        assert list(result.tables[0].plan.targets.values()) == [column.name for column in chosen]


@pytest.mark.parametrize(
    "text",
    [
        "Date Used,Line #,Product Name,Qty Used,U/M\n2025-03-13,Laminator,Aqua 40,5,Gallons",
        "Production Date (mm/dd/yyyy),Machine,Item Description,Amount (US gal)\n"
        "3/13/2025,Laminator,Aqua 40,5",
        "Day,Date,Coater,Adhesive Used,Gallons Used\nThu,2025-03-13,Laminator,Aqua 40,5",
        "Date*,Line:,Material,Adhesive Used (gal.),VOC (lb)\n2025-03-13,Laminator,Aqua 40,5,3.6",
        "UsageDate,CoatingLine,ProductName,QtyUsed,Units\n2025-03-13,Laminator,Aqua 40,5,gal",
        'Date,Time,Line,Product,Adhesive,"Qty\n（gal）"\n2025-03-13,07:00,Laminator,Door panel,Aqua 40,5',
        "date,line,material,quantity,Qty Used,unit\n2025-03-13,Laminator,Aqua 40,5,5.0 gal,gallons",
        "Date,Line,Item #,Description,Total Gallons,Unit Cost\n2025-03-13,Laminator,1007,Aqua 40,5,12",
        "Date,Line,Material,Start weight (lb),End weight (lb),Used\n2025-03-13,Laminator,Aqua 40,90,45,5 gal",
    ],
)
def test_usage_in_peoples_words(text):
    assert rows(text) == ["2025-03-13|Laminator|Aqua 40|5|gal"]


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("Qty (gal)", "5 lb", "header says gal"),
        ("Qty (gal),Unit", "5,lb", "give the unit differently"),
        ("quantity,unit", "5 gal,lb", "give the unit differently"),
        ("quantity,quantity,unit", "5,6,gal", "give the quantity differently"),
        ("quantity,Qty Used,unit", "5,6,gal", "give the quantity differently"),
        ("Qty (oz)", "5", "weight or a volume"),
        ("Qty", "5", "no unit column"),
        ("Qty (imperial gal)", "5", "no quantity column"),
        ("Qty Purchased,Unit", "5,gal", "no quantity column"),
        ("Qty (1000 gal)", "5", "no quantity column"),
    ],
)
def test_quantities_that_cannot_be_taken(header, cells, words):
    assert words in refusal(f"date,line,material,{header}\n2025-03-13,Laminator,Aqua 40,{cells}\n")


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("Weight per Gallon", "9.0 lbs.", "density_lb_gal", "9.0"),
        ("Wt/Gal (lb)", "9", "density_lb_gal", "9"),
        ("Lbs/Gal", "9", "density_lb_gal", "9"),
        ("Density", "9", "density_lb_gal", "9"),
        ("Density @ 25°C (#/gal)", "9", "density_lb_gal", "9"),
        ("Density", "1.08 g/mL", "density_kg_l", "1.08"),
        ("Density (g/cm³)", "1.080", "density_kg_l", "1.080"),
        ("Density (kg/m3)", "1,080", "density_kg_l", "1.08"),
        ("Sp. Gr.", "1.08", "specific_gravity", "1.08"),
        ("Specific Gravity (water = 1)", "1.08", "specific_gravity", "1.08"),
        ("VOC (% by weight)", "4", "voc_wt_pct", "4"),
        ("Wt% VOC", "4 % by weight", "voc_wt_pct", "4"),
        ("VOC %", "4", "voc_wt_pct", "4"),
        ("Volatile organic compounds, % w/w", "4", "voc_wt_pct", "4"),
        ("VOC weight fraction", "0.04", "voc_wt_pct", "4"),
        ("Actual VOC (lb/gal)", "0.36", "voc_lb_gal", "0.36"),
        ("Material VOC", "43 g/L", "voc_g_l", "43"),
        ("Voc Lb Gal", "0.36", "voc_lb_gal", "0.36"),
        ("VOC less water & exempts (g/L)", "86", "voc_less_water_g_l", "86"),
        ("lb VOC/gal minus H2O", "0.72", "voc_less_water_lb_gal", "0.72"),
        ("Regulatory VOC", "0.72 lb/gal", "voc_less_water_lb_gal", "0.72"),
        ("VOC w/o water (lbs/gallon)", "0.72", "voc_less_water_lb_gal", "0.72"),
        ("Water (vol %)", "50", "water_vol_pct", "50"),
        ("% Water by Weight", "46", "water_wt_pct", "46"),
        ("Non-volatile, wt %", "50", "solids_wt_pct", "50"),
        ("Volume Solids", "45%", "solids_vol_pct", "45"),
        ("Total volatiles (% wt)", "50", "volatile_wt_pct", "50"),
        ("Exempt solvents (% by vol.)", "5", "exempt_vol_pct", "5"),
        ("Exempt density (lb/gal)", "6.59", "exempt_density_lb_gal", "6.59"),
        ("Type", "Thinner", "kind", "diluent"),
        ("Category", "Clean-up", "kind", "cleanup"),
        ("Data source", "EPA Method 24", "source", "method24"),
    ],
)
def test_a_data_sheet_in_peoples_words(header, cell, column, value):
    other = "specific_gravity" if column != "specific_gravity" else "density_lb_gal"
    [material] = records(f"Product\tLot\t{other}\t{header}\nGlue\tB1\t1\t{cell}\n")
    assert material.texts()[column] == value


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [
        ("VOC", "0.72", "by weight, actual"),
        ("VOC", "4%", "by weight, actual"),
        ("VOC (lb/gal)", "0.72", "less water"),
        ("VOC content g/L", "86", "less water"),
        ("VOC % by volume", "4", "less water"),
        ("VOC less water", "0.72", "no unit"),
        ("Water %", "50", "water_wt_pct or water_vol_pct"),
        ("Exempt", "5", "exempt_wt_pct or exempt_vol_pct"),
        ("Solids %", "50", "solids_wt_pct or solids_vol_pct"),
        ("voc_wt_pct", "0.72 lb/gal", "header says %"),
        ("voc_lb_gal", "4%", "header says lb/gal"),
        ("water_vol_pct", "50% by weight", "not a figure for"),
        ("efective", "2025-03-13", "looks like effective"),
        ("Type", "Solvent", "not one of"),
    ],
)
def test_a_figure_that_could_mean_two_things_is_asked_about(header, cell, words):
    assert words in refusal(f"material\tdensity_lb_gal\t{header}\nGlue\t9\t{cell}\n")


def test_solids_need_no_basis_where_the_voc_is_given():
    text = "material,density_lb_gal,voc_wt_pct,Solids %,VOC limit,HAP %\nGlue,9,4,50,2.1,0\n"
    assert rows(text) == ["Glue|9|4"]
    assert '"Solids %" (it does not say by weight or by volume)' in warnings(text)


def test_groups_and_units_are_joined_to_the_header():
    text = "Product,Density,VOC,,Water\n,lb/gal,% by weight,less water (g/L),% by volume\nGlue,9,4,86,50\n"
    [material] = records(text)
    texts = material.texts()
    assert [texts[name] for name in ("voc_wt_pct", "voc_less_water_g_l", "water_vol_pct")] == [
        "4",
        "86",
        "50",
    ]
    assert rows("material,density_lb_gal,voc_lb_gal\n-,lb/gal,lb/gal\nGlue,9,0.36\n") == ["Glue|9|0.36"]


def test_percentages_that_all_look_like_fractions_draw_a_warning():
    text = "material,density_lb_gal,voc_wt_pct,water_vol_pct\nGlue,9,0.04,0.5\nPaste,8,0.7,0\n"
    assert rows(text) == ["Glue|9|0.04|0.5", "Paste|8|0.7|0"]
    assert "fractions" in warnings(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Line Name,Permit Limit (lb/gal),Control Device,Start Date\nA,2.1,RTO,3/13/2025",
            "A|2.1|thermal|2025-03-13",
        ),
        ("Line,Category,Controls,Approval\nA,metal,N/A,n/a", "A|metal"),
        ("Date,Line,Solvent Recovered (lbs)\n3/13/2025,Laminator,40", "2025-03-13|Laminator|40|lb"),
        ("Date,Line,Recovered,UOM,Density\n3/13/2025,Laminator,4,gal,7.2", "2025-03-13|Laminator|4|gal|7.2"),
        (
            "From,To,Line,Reason\n3/13/2025,3/14/2025,Laminator,Holiday",
            "2025-03-13|Laminator|Holiday|2025-03-14",
        ),
        (
            "Test Date,Line,Capture Efficiency,DRE (%),Test Temp (°F),Temp Rise (°F)\n"
            "3/13/2025,Laminator,90%,98,1400,90",
            "2025-03-13|Laminator|90|98|760|50",
        ),
        (
            "Date,Line,Run #,Stream,VOC (ppmv),Flow Rate (dscfm),Duration (min),Sample Volume (dscm)\n"
            '3/13/2025,Laminator,1,Inlet,900,"12,000",60,0.003',
            "2025-03-13|Laminator|1|inlet|900|12000|dscfm|60|0.003",
        ),
        (
            "Date,System,Line,Area (sq ft),Dry Weight (lb/ft²)\n3/13/2025,Tank farm,Laminator,900,0.02",
            "2025-03-13|Tank farm|Laminator|900|0.02",
        ),
        (
            "Date,Line,Start Time,End Time,Cause\n3/13/2025,Laminator,9:00 AM,1:15 PM,Fan",
            "Laminator|2025-03-13 09:00|Fan|2025-03-13 13:15",
        ),
        (
            "Date,System,Material,Qty (gal)\n3/13/2025,Tank farm,Aqua 40,5",
            "2025-03-13|Tank farm|Aqua 40|5|gal",
        ),
    ],
)
def test_other_kinds_in_peoples_words(text, expected):
    assert rows(text) == [expected]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Line,Limit\nA,250", "no unit"),
        ("Line,Limit (g/L)\nA,250", "needed in lb/gal"),
        ("Line,Category,Limit per permit 4.2\nA,metal,0.2", "looks like limit_lb_gal"),
        ("Line,Category,Control\nA,metal,Oxidizer", "not one of"),
        ("Date,Line,capture_pct,Test temperature\n3/13/2025,Laminator,90,1400", "no unit"),
        ("Line,Category,Rounding,Approval\nA,metal,yes,N/A", "needs an approval"),
        ("date,material,quantity,unit\n2025-03-13,Aqua 40,5,gal", "no line column"),
        ("date,line,material,unit,category\n2025-03-13,Laminator,Aqua 40,gal,metal", "no quantity column"),
    ],
)
def test_other_headers_that_are_refused(text, words):
    assert words in refusal(text)
