import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coatings.core.json_codec import decode, encode
from coatings.core.problems import Refused
from coatings.core.record import columns_of
from compliance.planning.estimates import output
from compliance.planning.estimates.methods import METHODS
from compliance.planning.estimates.scenario import run_scenario
from compliance.planning.estimates.terms import amount, percent, shown
from compliance.planning.estimates.worksheet import Worksheet

ROOT = Path(__file__).parents[4]
CASES = sorted((ROOT / "tests" / "cases" / "estimates").glob("*.toml"))
COIL = 'method = "coil"  # 20 °C\r\nspeed_ft_min = 3e2\r\nwidth_ft =\xa03.0\r\n'


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_each_case_gives_its_figures(case):
    sheet = run_scenario(case.name, case.read_bytes())
    got, want = json.loads(output.as_json(sheet)), json.loads(case.with_suffix(".json").read_bytes())
    assert {key: got[key] for key in want} == pytest.approx(want, rel=1e-3)
    assert decode(Worksheet, encode(sheet)) == sheet


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
def test_files_from_windows_editors_are_read(encoding):
    assert run_scenario("a.toml", COIL.encode(encoding)).results["area_ft2_hour"].value == 54_000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "a.toml: The file names no method"),
        ('method = "coils"', 'Nearest: "coil"'),
        ('method = "coil"\nwidth_ft = 3', "a.toml, key speed_ft_min: This is missing"),
        (COIL + "contol_pct = 90", 'no key named "contol_pct". Nearest: "control_pct"'),
        (COIL + "control_pct = 1,000", r"cannot be read as TOML.*line 4"),
        (COIL + "control_pct = nan", 'key control_pct: "NaN" is not a number'),
        (COIL + "control_pct = 1e999999999", "key control_pct: .* is not a number"),
        (COIL + "control_pct = true", "key control_pct: .* is not a number"),
        (COIL + "control_pct = [90]", "key control_pct: .* is not a number"),
    ],
)
def test_a_refusal_names_the_file_the_key_and_the_cause(text, message):
    with pytest.raises(Refused, match=message):
        run_scenario("a.toml", text.encode())


@st.composite
def scenarios(draw):
    method = draw(st.sampled_from(list(METHODS.values())))
    columns = columns_of(method)
    chosen = draw(st.sets(st.sampled_from(list(columns)), max_size=4))
    special = {
        "solvents_gal": ["toluene = 1"],
        "start": ["2025-01-01"],
        "end": ["2025-02-01"],
        "oven": ["yes"],
    }
    lines = [f'method = "{method.KIND}"']
    for key, column in columns.items():
        if column.required or key in chosen:
            values = special.get(key) or list(column.choices) or ["10", "100", "0", "7.5"]
            lines.append(f'{key} = "{draw(st.sampled_from(values))}"')
    return "\n".join(lines)


@settings(max_examples=500, derandomize=True, deadline=None)
@given(scenarios())
def test_any_inputs_are_refused_or_give_no_negative_figure(text):
    try:
        sheet = run_scenario("a.toml", text.encode())
    except Refused as refusal:
        assert all(", key " in problem.origin.source for problem in refusal.problems)
    else:
        assert sheet.headlines or sheet.steps
        assert all(step.value >= 0 for step in sheet.steps if step.key != "gap_lb")


def test_workings_have_the_brackets_that_the_arithmetic_had():
    a, b, c = amount("a", 12), amount("b", 4), percent("c", 50)
    terms = [a - (b + c), a / (b * c), (a + b) * c, a - b * c]
    assert [term.words for term in terms] == ["a − (b + c)", "a / (b × c)", "(a + b) × c", "a − b × c"]
    assert [term.value for term in terms] == [7.5, 6, 8, 10]
    assert terms[2].numbers == "(12 + 4) × 50 %"


def test_a_figure_over_its_limit_never_looks_equal_to_it():
    assert shown(Fraction("20.0000001")) == "20"
    assert shown(Fraction("20.0000001"), beside=Fraction(20)) == "20.0000001"


def test_the_command_prints_workings_and_loads_no_django():
    program = "import sys; from vocledger.cli import main; sys.exit(main() or 'django' in sys.modules)"
    case = CASES[0].with_name("spray-booth.toml")
    done = subprocess.run(
        [sys.executable, "-c", program, "estimate", case], capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    assert "= 5 × 9.7 × 53 % + 10 × 7.2" in done.stdout
    assert "This is an estimate." in done.stdout
