"""Charts over time, drawn on the server as SVG that needs no script and no style sheet.

Floats place the marks and nothing else. A page that shows a chart gives its figures in a table too.
"""

import math
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

_WIDTH, _HEIGHT = 920, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 904, 44, 272
_MUTED, _GRID, _ALARM, _BAND = "#566370", "#e9e6de", "#a31f1a", "#fcefcd"
_COLOURS = ("#1b5878", "#9a6200", "#5f3596", "#1b6340")
_DASHES = {"limit": "7 4", "guide": "2 4"}
_MOST_TICKS = 9
_EPOCH = datetime(2000, 1, 1)


class Point(NamedTuple):
    """One value at one time.

    A value of None is a gap. A flagged point is a red triangle or bar. `label` is its tooltip.
    """

    at: date
    value: Fraction | None
    label: str = ""
    url: str = ""
    is_flagged: bool = False


class Series(NamedTuple):
    """Points in order of time. A limit or a guide is a dashed level that holds until its next point."""

    name: str
    points: Sequence[Point]
    shape: Literal["line", "trace", "dots", "rings", "bars", "limit", "guide"] = "line"


class Band(NamedTuple):
    """A shaded stretch of time."""

    start: date
    end: date
    label: str


def chart(
    title: str, unit: str, series: Sequence[Series], bands: Sequence[Band] = (), from_zero: bool = True
) -> SafeString:
    """Draw a chart as SVG, or return "" if it has no value to draw. A "trace" is a line with no dots."""
    drawn = [one for one in series if any(point.value is not None for point in one.points)]
    if not drawn:
        return SafeString("")
    frame = _Frame(series, bands, from_zero)
    colours = _colours(drawn)
    parts = [
        *(_band(frame, band) for band in bands),
        *_axes(frame, unit),
        *(part for one, colour in zip(drawn, colours, strict=True) for part in _marks(frame, one, colour)),
        *_legend(drawn, colours),
    ]
    return format_html(
        '<svg xmlns="http://www.w3.org/2000/svg" class="chart" viewBox="0 0 {} {}" width="100%" role="group"'
        ' aria-label="{}" font-size="12" fill="{}">{}</svg>',
        *(_WIDTH, _HEIGHT, title, _MUTED, _joined(parts)),
    )


class _Frame:
    """Where a time and a value fall in the drawing."""

    def __init__(self, series: Sequence[Series], bands: Sequence[Band], from_zero: bool) -> None:
        points = [point for one in series for point in one.points]
        ends = (end for band in bands for end in (band.start, band.end))
        moments = sorted({_moment(at) for at in (*(point.at for point in points), *ends)})
        self.first, self.last = moments[0], moments[-1]
        self.is_daily = all(moment.time() == time() for moment in moments)
        self.is_monthly = self.is_daily and all(moment.day == 1 for moment in moments)
        has_bars = any(one.shape == "bars" for one in series)
        gap = min((later - earlier for earlier, later in pairwise(moments)), default=timedelta(1))
        span = self.last - self.first
        pad = gap * 0.6 if has_bars or not span else span / 100
        self._start, self._length = self.first - pad, span + 2 * pad
        self.bar_width = min(gap / self._length * (_RIGHT - _LEFT) * 0.7, 48)
        values = [float(point.value) for point in points if point.value is not None]
        self.levels = _levels(min(0, *values) if from_zero or has_bars else min(values), max(values))

    def x(self, at: date) -> float:
        return round(_LEFT + (_moment(at) - self._start) / self._length * (_RIGHT - _LEFT), 1)

    def y(self, value: Fraction | float) -> float:
        low, high = self.levels[0], self.levels[-1]
        return round(_BOTTOM - (float(value) - low) / (high - low) * (_BOTTOM - _TOP), 1)


def _moment(at: date) -> datetime:
    return at.replace(tzinfo=None) if isinstance(at, datetime) else datetime.combine(at, time())


def _levels(low: float, high: float) -> list[float]:
    """Choose round values for the vertical axis, with room above the highest."""
    rough = max(high - low, abs(high) / 1000) / 5 or 0.2
    size = 10.0 ** math.floor(math.log10(rough))
    step = next(size * factor for factor in (1, 2, 5, 10) if size * factor >= rough)
    first = math.ceil(low / step) - 1 if low else 0
    return [index * step for index in range(first, math.floor(high / step + 0.1) + 2)]


def _times(frame: _Frame) -> list[tuple[datetime, str]]:
    """Choose round moments for the horizontal axis, each with its label."""
    first, last = frame.first, frame.last
    if frame.is_monthly or last - first > timedelta(100):
        months = range(first.year * 12 + first.month - 1, last.year * 12 + last.month)
        starts = [datetime(month // 12, month % 12 + 1, 1) for month in months]
        starts = [start for start in starts if start >= first]
        return [(start, f"{start:%b %Y}") for start in starts[:: math.ceil(len(starts) / _MOST_TICKS)]]
    hours = (24, 48, 168, 336) if frame.is_daily else (3, 6, 12, 24, 48, 168, 336)
    steps = (timedelta(hours=count) for count in hours)
    step = next(step for step in steps if (last - first) / step < _MOST_TICKS)
    numbers = range(math.ceil((first - _EPOCH) / step), math.floor((last - _EPOCH) / step) + 1)
    moments = (_EPOCH + step * number for number in numbers)
    return [(at, f"{at:%H:%M}" if at.hour else f"{at.day} {at:%b}") for at in moments]


def _axes(frame: _Frame, unit: str) -> Iterator[SafeString]:
    yield _tag("text", unit, x=4, y=20, font_weight=600)
    for level in frame.levels:
        y = frame.y(level)
        yield _tag("path", d=f"M{_LEFT} {y}H{_RIGHT}", stroke=_GRID)
        yield _tag("text", f"{level:,.10g}", x=_LEFT - 8, y=y + 4, text_anchor="end")
    for moment, label in _times(frame):
        yield _tag("path", d=f"M{frame.x(moment)} {_BOTTOM}v5", stroke=_MUTED)
        yield _tag("text", label, x=frame.x(moment), y=_BOTTOM + 20, text_anchor="middle")


def _band(frame: _Frame, band: Band) -> SafeString:
    left, width = frame.x(band.start), max(round(frame.x(band.end) - frame.x(band.start), 1), 2)
    title = _tag("title", band.label)
    return _tag("rect", title, x=left, y=_TOP, width=width, height=_BOTTOM - _TOP, fill=_BAND)


def _colours(series: Sequence[Series]) -> list[str]:
    fixed = {"limit": _ALARM, "guide": _MUTED}
    own = iter(_COLOURS * len(series))
    return [fixed.get(one.shape) or next(own) for one in series]


def _marks(frame: _Frame, series: Series, colour: str) -> Iterator[SafeString]:
    if series.shape in _DASHES:
        yield _stroke(_steps(frame, series.points), colour, series.shape)
        return
    if series.shape in ("line", "trace"):
        yield _stroke(_lines(frame, series.points), colour, series.shape)
    for point in series.points:
        if point.value is not None and (series.shape != "trace" or point.is_flagged):
            mark = _mark(frame, point, point.value, series, colour)
            yield _tag("a", mark, href=point.url, tabindex=-1, aria_label=point.label) if point.url else mark


def _mark(frame: _Frame, point: Point, value: Fraction, series: Series, colour: str) -> SafeString:
    x, y = frame.x(point.at), frame.y(value)
    title, fill = _tag("title", point.label) if point.label else "", _ALARM if point.is_flagged else colour
    if series.shape == "bars":
        width = round(frame.bar_width, 1)
        return _tag(
            "path", title, d=f"M{x - width / 2:.1f} {frame.y(0)}V{y}h{width}V{frame.y(0)}z", fill=fill
        )
    if series.shape == "rings":
        return _ring(x, y, colour, title)
    if point.is_flagged:
        return _tag("path", title, d=f"M{x} {y}m0-7l6.5 11h-13z", fill=fill, stroke="#fff")
    return _tag("circle", title, cx=x, cy=y, r=3.2 if len(series.points) < 150 else 2.2, fill=fill)


def _ring(x: float, y: float, colour: str, title: str = "") -> SafeString:
    return _tag("circle", title, cx=x, cy=y, r=6, fill=_BAND, fill_opacity=0.4, stroke=colour, stroke_width=2)


def _lines(frame: _Frame, points: Sequence[Point]) -> str:
    """Return the SVG path through these points, broken at each gap.

    Each stretch ends with a step of no length, so that a lone point shows.
    """
    stretches = (run for is_gap, run in groupby(points, lambda point: point.value is None) if not is_gap)
    return "".join(
        "M" + "L".join(f"{frame.x(point.at)} {frame.y(point.value or 0)}" for point in run) + "h0"
        for run in stretches
    )


def _steps(frame: _Frame, points: Sequence[Point]) -> str:
    changes = [next(run) for _value, run in groupby(points, lambda point: point.value)]
    edges = [_LEFT if _moment(changes[0].at) == frame.first else frame.x(changes[0].at)]
    edges += [*(frame.x(point.at) for point in changes[1:]), _RIGHT]
    return "".join(
        f"M{left} {frame.y(point.value)}H{right}"
        for point, (left, right) in zip(changes, pairwise(edges), strict=True)
        if point.value is not None
    )


def _stroke(path: str, colour: str, shape: str) -> SafeString:
    dashes = _DASHES.get(shape, "none")
    ends = {"stroke_linejoin": "round", "stroke_linecap": "round"}
    return _tag(
        "path", "", d=path, fill="none", stroke=colour, stroke_width=1.5, stroke_dasharray=dashes, **ends
    )


def _legend(series: Sequence[Series], colours: Sequence[str]) -> Iterator[SafeString]:
    x = float(_RIGHT)
    for one, colour in reversed(list(zip(series, colours, strict=True))):
        x = round(x - 6.8 * len(one.name), 1)
        yield _tag("text", one.name, x=x, y=20)
        if one.shape == "rings":
            yield _ring(x - 13, 16, colour)
        elif one.shape in ("dots", "bars"):
            yield _tag("rect", x=x - 15, y=12, width=8, height=8, rx=4 * (one.shape == "dots"), fill=colour)
        else:
            yield _stroke(f"M{x - 26:.1f} 16h19", colour, one.shape)
        x -= 44


def _tag(name: str, content: str = "", **attributes: object) -> SafeString:
    pairs = format_html_join("", ' {}="{}"', ((key.replace("_", "-"), v) for key, v in attributes.items()))
    return format_html("<{}{}>{}</{}>", name, pairs, content, name)


def _joined(parts: Sequence[SafeString]) -> SafeString:
    return SafeString("".join(parts))
