from datetime import date, datetime, timedelta
from fractions import Fraction
from xml.etree.ElementTree import fromstring

import pytest

from reports.output.charts import Point, Series, chart

DAY = date(2025, 3, 3)


def marks(svg, tag):
    return list(fromstring(svg).iter(f"{{http://www.w3.org/2000/svg}}{tag}"))


def test_marks_lie_at_their_values_on_the_axis():
    svg = chart(
        "N", "lb/gal", [Series("N", [Point(DAY, Fraction(1)), Point(DAY + timedelta(1), Fraction(3))])]
    )
    label_y = {text.text: float(text.get("y")) - 4 for text in marks(svg, "text")}
    assert [float(dot.get("cy")) for dot in marks(svg, "circle")] == pytest.approx(
        [label_y["1"], label_y["3"]]
    )


def test_text_stays_text_and_nothing_is_styled_inline():
    name = '"><script>'
    svg = chart(name, name, [Series(name, [Point(DAY, Fraction(1), name, f"/?a={name}")])])
    assert not marks(svg, "script")
    assert marks(svg, "title")[0].text == name
    assert "style" not in svg


def test_nothing_is_drawn_without_a_value():
    assert chart("N", "lb/gal", [Series("N", [Point(DAY, None)]), Series("Limit", [], "limit")]) == ""


@pytest.mark.parametrize("shape", ["line", "trace", "dots", "rings", "bars", "limit", "guide"])
@pytest.mark.parametrize("value", [0, -5, 800, 10**12])
@pytest.mark.parametrize("hours", [0, 1, 24 * 100, 24 * 3000])
def test_any_series_fits_its_frame(shape, value, hours):
    start = datetime(2025, 3, 3, 7)
    points = [Point(start, Fraction(value)), Point(start + timedelta(hours=hours), Fraction(value))]
    svg = chart("N", "lb/gal", [Series("N", points, shape)], from_zero=False)
    assert all(
        0 <= float(text.get("x")) <= 920 and 0 <= float(text.get("y")) <= 300 for text in marks(svg, "text")
    )
    assert all(0 <= float(dot.get("cy")) <= 300 for dot in marks(svg, "circle"))
