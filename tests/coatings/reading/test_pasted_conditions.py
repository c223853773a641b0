import pytest

from coatings.reading.pasted_conditions import split_conditions
from tests.factories import rows

# Made up, in the shape that a permit has when it is copied from a PDF.
COPIED = """\
PART 3.0 REQUIREMENTS FOR EMISSION UNITS
3.2 Equipment Emission Caps and Operating Limits
3.2.1 The Permittee shall not discharge from the laminator more than
2.9 pounds of VOC per gallon of coating, except as allowed by Condition
3.2.2. The daily average applies.
[391-3-1-.02(2)(w)]
Title V Permit
Made-up Tape Company Permit No.: 0000
Page 4 of 31
3.2.2
The Permittee shall keep these records for each three-
hour period:
a. The temperature of the \ufb01rebox.
b. The hours of operation, in\u00a0writing:
1. The start.
Title V Permit
Made-up Tape Company Permit No.: 0000
Page 5 of 31
2. The end.
3.10 Containers shall be closed.
"""


def test_text_from_a_pdf_is_split_at_its_numbers_and_loses_only_what_is_listed():
    found = split_conditions(COPIED.replace("\n", "\r\n"))
    assert [one[:2] for one in found.conditions] == [
        (
            "3.2.1",
            "The Permittee shall not discharge from the laminator more than 2.9 pounds of VOC per gallon of"
            " coating, except as allowed by Condition 3.2.2. The daily average applies. [391-3-1-.02(2)(w)]",
        ),
        (
            "3.2.2",
            "The Permittee shall keep these records for each three-hour period:\na. The temperature of the"
            " firebox.\nb. The hours of operation, in writing:\n1. The start.\n2. The end.",
        ),
        ("3.10", "Containers shall be closed."),
    ]
    assert found.left_out == [
        "Title V Permit",
        "Made-up Tape Company Permit No.: 0000",
        "Page 4 of 31",
        "Page 5 of 31",
        "PART 3.0 REQUIREMENTS FOR EMISSION UNITS",
        "3.2 Equipment Emission Caps and Operating Limits",
    ]


@pytest.mark.parametrize(
    ("pasted", "numbers"),
    [
        ("1. Keep lids on.\n2) Pay the fee.\n\n10. Report.", ["1", "2", "10"]),
        ("Condition 4: Keep lids on.\nCONDITION No. 5 - Pay.", ["4", "5"]),
        ("A.1 Keep lids on.\nB.12. Pay.\nD.1.3 Report.\nSC-2 Test.", ["A.1", "B.12", "D.1.3", "SC-2"]),
        ("7.1.1 Not applicable\n7.1.2 Not applicable\n7.1.3 Not applicable", ["7.1.1", "7.1.2", "7.1.3"]),
        ("3.1\tKeep records of:\na.\tUse.\nb.\tWaste.", ["3.1"]),
        ("Keep lids on.", []),
        ("", []),
    ],
)
def test_the_usual_ways_of_numbering(pasted, numbers):
    assert [one.number for one in split_conditions(pasted).conditions] == numbers


def test_a_spreadsheets_rows_give_the_method_too():
    found = split_conditions('No.\tText\tMethod\n3.10\t"Keep lids\non."\tWeekly walk\tPat\n4\tPay.\t\t\n')
    assert found.conditions == [("3.10", "Keep lids on.", "Weekly walk"), ("4", "Pay.", "")]
    assert found.left_out == ["No. Text Method", "Pat"]


def test_a_spreadsheet_of_conditions_is_imported_under_peoples_headers():
    (one,) = rows("Condition No.,Requirement,Method\n3.10,Keep lids on.,Weekly walk")
    assert (one.condition, one.condition_text, one.compliance_method) == (
        "3.10",
        "Keep lids on.",
        "Weekly walk",
    )


@pytest.mark.parametrize(
    "heading",
    [
        "3.5 Equipment Standards Not Covered by a Federal or SIP Rule",
        "3.5 Specific Conditions",
        "3.5 Standards Not Covered by a Federal Rule and\nNot Set as an Emission Cap or Operating Limit",
        "PART 3.0 STATE RULES",
    ],
)
def test_a_heading_does_not_swallow_its_first_condition(heading):
    found = split_conditions(f"{heading}\n3.5.1 Lids shall be closed.")
    assert [one[:2] for one in found.conditions] == [("3.5.1", "Lids shall be closed.")]


def test_a_condition_that_refers_to_its_own_part_is_kept_whole():
    found = split_conditions("3.5 The plant shall keep to Condition\n3.5.1. It applies daily.")
    assert [one[:2] for one in found.conditions] == [
        ("3.5", "The plant shall keep to Condition 3.5.1. It applies daily.")
    ]


@pytest.mark.parametrize(
    ("broken", "whole"),
    [
        ("tem-\nperature", "temperature"),
        ("Per\u00ad\nmittee", "Permittee"),
        ("3-\nhour", "3-hour"),
        ("non-\nVOC", "non-VOC"),
        ("VOC-\nladen", "VOC-laden"),
        ("low-\nsolvent", "low-solvent"),
        ("facility-\nwide", "facility-wide"),
        ("case-\nby-case", "case-by-case"),
        ("case-by-\ncase", "case-by-case"),
        ("pre-\nand post-control", "pre- and post-control"),
    ],
)
def test_a_word_that_is_broken_at_a_lines_end_is_joined_and_a_compound_keeps_its_hyphen(broken, whole):
    (found,) = split_conditions(f"3.1 Keep the {broken} records.").conditions
    assert found.text == f"Keep the {whole} records."
