"""Recorders' and historians' exports."""

from zoneinfo import ZoneInfo

import pytest

from tests.coatings.reading.forms import records, refusal, warnings

LINE = "Line: Laminator\n"
PLANT_ZONE = ZoneInfo("America/New_York")


def readings(text):
    found = records(text)
    assert {(one.line, one.unit) for one in found} == {("Laminator", "F")}
    times = (one.time.astimezone(PLANT_ZONE) if one.time.tzinfo else one.time for one in found)
    return [f"{time:%d %H:%M} {one.sensor} {one.temperature}" for time, one in zip(times, found, strict=True)]


@pytest.mark.parametrize(
    "text",
    [
        '"TOA5","Laminator","CR300"\n"TIMESTAMP","RECORD","PTemp_C","ChamberT_Avg","ChamberT_Max"\n'
        '"TS","RN","Deg C","DegF","DegF"\n"","","Smp","Avg","Max"\n"2025-03-13 07:00:00",0,21,1480,1500',
        '"Plot Title: Laminator"\n"#","Date Time, GMT-04:00","K-Type, °F (LGR S/N: 1, SEN S/N: 1, LBL: RTO '
        'chamber)",'
        '"Coupler Attached (LGR S/N: 1)"\n1,03/13/25 07:00:00 AM,1480,Logged',
        "Title\tLaminator\nCh\t\t0001\t0002\nTag\t\tCOMB CHAMBER\tSTACK\nTag "
        "No.\t\tTE-1\tTE-2\nUnit\t\tF\tF\n"
        "2025/03/13\t07:00:00\t1480\t300",
        "DateTime,TagName,Value,Quality\n2025-03-13 07:00,Laminator.RTO.ChamberTemp_F.PV,1480,192\n"
        "2025-03-13 07:00,Laminator.RTO.ChamberTemp_F.SP,1500,192\n2025-03-13 07:00,Laminator.Fan_Hz,50,0",
        f"{LINE}ts,point,val,eu\n2025-03-13 07:00,TE101_FIREBOX,1480,degF\n"
        "2025-03-13 07:00,TE102_FIREBOX,1490,degF",
        f"{LINE}Time,Name,Value,Units,Status\n2025-03-13 07:00,Combustion Temp,1480,F,Good\n"
        "2025-03-13 08:00,Combustion Temp,1480,F,Comm Failure",
        f"{LINE}Time,Firebox (F),Quality,Stack (F),Quality\n2025-03-13 07:00,1480,Good,300,Bad\n"
        "2025-03-13 08:00,1480,Bad,300,Good",
        f"{LINE}Time,Chamber SP (F),Chamber PV (F),Burner output (%)\n2025-03-13 07:00,1500,1480,40",
        f"{LINE},Actual,Set point\nTime,Firebox (F),Firebox (F)\n2025-03-13 07:00,1480,1400",
        f"{LINE},Firebox (F),\nTime,SP,PV\n2025-03-13 07:00,1400,1480",
        f"{LINE}Time,Firebox A (F),Firebox B (F),Firebox C3 (F)\n2025-03-13 07:00,1490,1480,OPEN",
        f"{LINE}Time,Chamber 1 (F),Chamber 2 (F)\n2025-03-13 07:00,2502,1480",
        f"{LINE}Log time,Firebox (F)\n2025-03-13 07:00,1480\n2025-03-13 08:00,-9999\n2025-03-13 09:00,+OVER\n"
        "2025-03-13 10:00,9.9E+37\n2025-03-13 11:00,#N/A\n2025-03-13 12:00,32767\n2025-03-13 13:00,Error 21",
        f"{LINE}Time,Offset,Firebox (F)\n2025-03-13 11:00,+00:00,1480",
        f"{LINE}Time,UTC offset,Firebox (F)\n2025-03-13 06:00,-5,1480",
        f"{LINE}Time,Zone,Firebox (F)\n2025-03-13 06:00,America/Chicago,1480",
        f"{LINE}Time zone:,Central Standard Time\nTime,Firebox (F)\n2025-03-13 06:00,1480",
        f"{LINE}Logger 4 (UTC-05:00) Eastern Time (US & Canada)\nTime,Firebox (F)\n2025-03-13 07:00,1480",
        f"{LINE}Time,Tag,Field,Value (F)\n2025-03-13 07:00,Firebox,PV,1480\n2025-03-13 08:00,Firebox,SP,1500",
        f"{LINE}Time (Central),Firebox (F)\n2025-03-13 06:00,1480",
        f"{LINE}Time,Firebox (F),OPC Quality\n2025-03-13 07:00,1480,192\n2025-03-13 08:00,1480,0",
        f"{LINE}Timestamps are UTC\nTime,Firebox (F)\n2025-03-13 11:00,1480",
        f"{LINE}Date (UTC),Time,Firebox (F)\n2025-03-13,11:00,1480",
        f"{LINE}Time,Firebox\nUTC,°F\n2025-03-13 11:00,1480",
        f"{LINE}UTC Time,Firebox (F)\n2025-03-13 11:00,1480",
    ],
)
def test_a_recorders_export_is_read_with_no_question(text):
    assert readings(text) == ["13 07:00 firebox 1480"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "Time,Firebox (F),TE-102 (F)\n2025-03-13 07:00,1480,1300",
            "column TE-102 (F): These figures could be",
        ),
        ("Time,Firebox setpoint (F)\n2025-03-13 07:00,1500", "row 2"),
        ("Time,Tag,Value,Unit\n2025-03-13 07:00,Firebox,1480,F\n2025-03-13 07:00,TE9,1300,F", 'marked "TE9"'),
        ("Time,Firebox (F),Status\n2025-03-13 07:00,1480,0\n2025-03-13 08:00,1480,64", 'marked "64"'),
        ("Time,Firebox (F),Bypass\n2025-03-13 07:00,1480,0\n2025-03-13 08:00,1480,1", 'marked "1"'),
        ("Time,Firebox (F),Mode\n2025-03-13 07:00,1480,Run\n2025-03-13 08:00,1480,Bypass", 'marked "Bypass"'),
        ("Time,Firebox (F),Status\n2025-03-13 07:00,900,Flame failure", 'marked "Flame failure"'),
        ("Time,Firebox (F)\n2025-03-13 11:00,1480\nAll times are UTC", "A note under the table"),
        ("Time,Firebox (C)\n2025-03-13 07:00,1480", "look like °F"),
        ("Time zone: Ruritania\nTime,Firebox (F)\n2025-03-13 07:00,1480", "time zone that is not understood"),
    ],
)
def test_what_could_hide_a_cold_spell_is_refused(text, words):
    assert words in refusal(LINE + text)


def test_what_is_no_reading_is_counted_and_told():
    rows = ["805,Good", "3276.7,Good", "NAN,Good", "805,Bad"]
    text = (
        LINE + "Time,Firebox (C),Quality\n" + "".join(f"2025-03-13 0{n}:00,{r}\n" for n, r in enumerate(rows))
    )
    assert [one.temperature.text for one in records(text)] == ["805"]
    assert "Skipped 2 values (a fault mark or an impossible temperature): rows 4-5." in warnings(text)
    assert "Skipped 1 value (bad quality): row 6." in warnings(text)
