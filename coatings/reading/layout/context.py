"""What a tab's name and the titles above a table say about all its rows."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from coatings.reading.cells import Row, filled
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.marks import zone_named
from coatings.reading.layout.material_lists import UNCLEAR, kind_in, source_in
from coatings.reading.layout.series import is_less_water
from coatings.reading.layout.word_lists import listed, purpose_of, words_in
from coatings.reading.values.date_order_hints import order_in_header
from coatings.reading.values.dates import MONTHS, looks_like_date
from coatings.reading.values.measures import read_heading, word_set

T = TypeVar("T")

MONTH = "|".join(sorted(MONTHS, key=len, reverse=True))
_MONTH_AND_YEAR = re.compile(
    rf"(?<![\d/.-])(?<!\d )(?:(?<![a-z])({MONTH})\.?[ ,_-]*(20\d\d)"
    r"|(20\d\d)[-_ .](\d\d?)|(\d\d?)[-_ ./](20\d\d))(?![\d/.-])"
)
_YEAR = re.compile(r"(?<![\w/.#-])(?<!\d, )(20\d\d)(?![\w/.-])")
_WHEN_MADE = re.compile("(?:print|export|revis|updat|creat|permit).*")
_LINE_LABEL = re.compile(r"(?i)(?:coating |production )?line(?: name| no\.?| #| id)?\s*[:=]\s*(.*)")
_AROUND_A_LINE = frozenset(MONTHS) | word_set(
    "line usage use used log logs daily monthly record records adhesive adhesives coating material data "
    "sheet report voc temperature temperatures oxidizer incinerator recorder rto recovery solvent recovered "
    "idle days tests test runs q1 q2 q3 q4 month week quantity quantities all to"
)
_ZONE_LABEL = re.compile(
    r"(?i)\b(?:time[ _]?zone|tz|utc offset)\b[\s:=]*(.+)|\btime(?:stamp)?s (?:\w+ ){0,2}in (.+)"
    r"|(?<![\w(])\(?((?:utc|gmt)(?: ?[-+][\d:]+)?|coordinated universal time|zulu|(?<=are )[ecmp][sd]t"
    r"|(?:eastern|central|mountain|pacific)(?: standard| daylight)? time)\)?(?![\w:+-])"
)
DAY = re.compile(
    rf"(?i)(?<![\w/.-])(?:\d{{1,4}}[-/.]\d\d?[-/.]\d{{2,4}}|(?:{MONTH})\.? \d\d?(?:st|nd|rd|th)?,? 20\d\d"
    rf"|\d\d?[ -](?:{MONTH})[ -](?:20)?\d\d)(?![\w/])"
)
# After one of these words, a date is not the one day on which the rows were used.
_NOT_THE_DAY = re.compile(
    r"(?i)print|export|\brev\b|revis|updat|creat|generat|permit|sign|approv|review|issued|expir|effective|form\b"
    r"|week|month|period|quarter|year|\bfrom\b|\bto\b|through|thru|since|ending|start|as of|\brun\b"
)
_SEVERAL_DAYS = re.compile(r"(?i)week|month|period|quarter|annual|year")
_DEGREES = re.compile(r"(?i)[°º℃℉]|deg|celsius|fahrenheit|\bunits?\b")
_SCALED = re.compile(r"(?i)(?:quantities|amounts|figures|values|gal\w*|lbs?)\W+[x×] ?1,?0+\b")
_IN_A_UNIT = re.compile(r"(?i)\bin (?:deg|°|celsius|fahrenheit|gal|lb|pound|kg|kilo|lit(?:er|re)|quart)")
_QUANTITIES = re.compile(r"(?i)(?<!\d\d )(?<!\d)\b(?:gal|lb|pound|kg|kilo|lit(?:er|re)|quart)|\bunits?\b")


class Context(NamedTuple):
    """What a tab's name and the titles above a table say of its rows.

    `lines` has more than one name where the tab and a title disagree.

    `kind` and `source` are those of a list of materials, and `zone` is an offset or a zone's name. `day`,
    `purpose` and `less_water` are those of a log's rows. `doubt` is a title that must be asked about.
    """

    lines: tuple[str, ...] = ()
    unit: str = ""
    year: int | None = None
    month: int | None = None
    has_line_from_title: bool = False
    kind: str = ""
    source: str = ""
    zone: str = ""
    day: str = ""
    purpose: str = ""
    less_water: bool = False
    doubt: str = ""
    date_order: str = ""


def tab_context(name: str, known: Known) -> Context:
    year, month = _period([name])
    if short := re.search(rf"\b({MONTH})[ '-]*([12]\d)$", name.lower()):
        year, month = 2000 + int(short[2]), MONTHS[short[1]]
    lines = tuple(filter(None, [_line_in(name, known)]))
    context = Context(lines, _unit([name]), year, month, kind=kind_in([name]), source=source_in([name]))
    return context._replace(day=day_in([[name]]), purpose=purpose_of(known.lines.find(name)[1]))


def under_titles(tab: Context, above: Context, titles: Sequence[Row], known: Known) -> Context:
    """The context of the rows under these titles. What they do not say stays as it was above them."""
    texts = [" ".join(filled(row)) for row in titles]
    lines = [line for row in titles for line in _lines_in(row, known)]
    year, month = _period(texts)
    return Context(
        tuple(dict.fromkeys([*tab.lines, *lines])) if lines else above.lines,
        _unit(texts) or above.unit,
        *period_under(tab, above, year, month),
        bool(lines) or above.has_line_from_title,
        kind_in(texts) or under_another_title(tab.kind, above.kind),
        source_in(texts) or under_another_title(tab.source, above.source),
        _zone(texts) or above.zone,
        _day_under(tab, above, titles),
        purpose_under(tab, above, texts),
        above.less_water or any(map(_says_less_water, texts)),
        next(filter(_is_not_of_daily_use, texts), above.doubt),
        next(filter(None, map(order_in_header, texts)), above.date_order),
    )


def day_in(titles: Sequence[Row]) -> str:
    """The one day that these titles give, as written, or "". "Printed 3/31/2025" and "Week of" give none."""
    days = set()
    for row in titles:
        text = " ".join(filled(row))[:300]
        found = [day for day in DAY.finditer(text) if looks_like_date(day[0])]
        starts = [0, *(day.end() for day in found)]
        own = [
            day[0]
            for day, at in zip(found, starts, strict=False)
            if not _NOT_THE_DAY.search(text[at : day.start()])
        ]
        if _SEVERAL_DAYS.search(text) or (own and len(found) > 1 and not _WHEN_MADE.search(text.lower())):
            return ""
        days.update(own)
    return _only(days) or ""


def unit_in_notes(notes: Sequence[Row]) -> str:
    """The unit in a note like "Thinner is recorded in quarts", or ""."""
    texts = (" ".join(filled(row))[:300] for row in notes)
    return _unit(text for text in texts if _IN_A_UNIT.search(text))


def is_day_heading(row: Row) -> bool:
    """A row that only says which day the rows below are of, perhaps with labels like "Line:"."""
    cells = filled(row)
    return (
        bool(cells)
        and (len(cells) == 1 or cells[0].endswith(":") or cells[0].lower() == "date")
        and bool(day_in([row]))
    )


def _day_under(tab: Context, above: Context, titles: Sequence[Row]) -> str:
    """The day of the rows under these titles. Unclear dates give "", and never the day of the table above."""
    texts = (_WHEN_MADE.sub("", " ".join(filled(row)).lower()) for row in titles)
    is_dated = any(DAY.search(text) or re.search(r"\bdate\b|\d/\d|day\b", text) for text in texts)
    return day_in(titles) or ("" if is_dated and above.day != tab.day else above.day)


def purpose_under(tab: Context, above: Context, texts: Sequence[str]) -> str:
    """Return the purpose of the rows under these titles.

    Cleanup takes VOC out of the average, so it holds only until the next title.
    """
    said = [purpose for text in texts if (purpose := purpose_of(text))]
    return said[-1] if said else tab.purpose if above.purpose == "cleanup" else above.purpose


def _says_less_water(title: str) -> bool:
    heading = read_heading(title)
    is_of_volumes = heading.unit in ("gal", "L") or (
        not heading.unit and heading.words & {"volumes", "quantities"}
    )
    return bool(is_of_volumes) and is_less_water(heading.words) and not heading.words & {"voc", "limit"}


def _is_not_of_daily_use(title: str) -> bool:
    words = read_heading(title).words
    is_sum = (
        bool(words & {"weekly", "monthly", "quarterly", "annual"} and words & {"totals"})
        and "daily" not in words
    )
    is_scaled = bool(words & {"thousands", "hundreds"} or _SCALED.search(title))
    is_other = words & listed("other_records_alone") - {"end"} or words >= {"end", "inventory"}
    if is_other and words <= listed("other_records_alone", "around_other_records"):
        return True
    if len(words) <= 5 and words & listed("not_daily_use") and not re.search(r"[:=]|\band\b", title):
        return True
    return (
        is_sum
        or is_scaled
        or (len(words) <= 5 and bool(words & listed("other_records")) and not words & listed("of_use"))
    )


def is_not_of_readings(title: str) -> bool:
    """Whether a title like "Setpoint history" puts the readings in doubt. "Setpoint: 1500" does not."""
    words = words_in(title)
    is_label = bool(re.search(r"[\d:=]|\band\b|/", title))
    return len(words) <= 4 and bool(words & listed("other_readings")) and not is_label


def under_another_title(of_tab: str, above: str) -> str:
    """The kind or source under a title that states none. It is unclear if the last title stated one."""
    return above if above in (of_tab, "coating") else UNCLEAR


def _zone(texts: Iterable[str]) -> str:
    """Return the time zone that these titles state, or "".

    A zone's name wins over its offset, as in "(UTC-05:00) Eastern Time": the offset changes in summer.
    """
    for text in texts:
        if (found := _ZONE_LABEL.search(text[:300])) and not (found[3] and _WHEN_MADE.search(text.lower())):
            said = found[1] or found[2] or zone_named(text[found.start() :]) or found[3]
            return zone_named(said) or ("" if "local" in said.lower() else UNCLEAR)
    return ""


def period_under(
    tab: Context, above: Context, year: int | None, month: int | None
) -> tuple[int | None, int | None]:
    """The year and month, or neither if the title contradicts the tab or a new year may have begun."""
    is_new_year = not year and month and above.month and month < above.month
    if is_new_year or (year and tab.year not in (None, year)) or (month and tab.month not in (None, month)):
        return None, None
    return year or above.year, month or above.month


def _lines_in(row: Row, known: Known) -> list[str]:
    """Return the lines that a title names.

    A name after "Line:" counts though it is unknown, so that it is refused and not passed over.
    """
    cells = [part for cell in filled(row) for part in re.split(r"(?<=[^\s:])\s{2,}(?=\w+:)", cell)]
    for cell, following in zip(cells, [*cells[1:], ""], strict=True):
        label = _LINE_LABEL.fullmatch(cell.lstrip("# ") + ":" * (cell.lower() == "line" and len(cells) == 2))
        if label and (name := label[1] or following):
            return [_line_in(name, known) or name]
    pieces = [piece for cell in cells for piece in (cell, *re.split(r" [-–—|] |[:,]", cell))]
    return list(dict.fromkeys(filter(None, (_line_in(piece, known) for piece in pieces[:20]))))


def _line_in(text: str, known: Known) -> str:
    """Return the line that a title names, or "".

    "Laminator, March 2025" names Laminator; "Laminator 2" does not.
    """
    line, rest = known.lines.find(text)
    rest = DAY.sub(" ", rest)
    rest = re.sub(rf"20\d\d[-_ .]\d\d?\b|\b\d\d?[-_ .]20\d\d|(?:{MONTH})[ '-]*\d+|20\d\d", " ", rest.lower())
    return line if line and read_heading(rest).words <= _AROUND_A_LINE and not _has_letter(rest) else ""


def _has_letter(rest: str) -> bool:
    """Whether a lone letter is left, as in "Laminator C". That is part of a name, and not a unit."""
    return bool(re.search(r"(?<![\w°(])[a-z](?![\w)])", rest))


def _unit(texts: Iterable[str]) -> str:
    units = set()
    for text in texts:
        heading = read_heading(text)
        is_stated = (_DEGREES if heading.unit in ("C", "F") else _QUANTITIES).search(
            re.sub(r"20\d\d", "", text)
        )
        if heading.units and is_stated and not heading.words & {"voc", "limit", "density", "ambient"}:
            units.add(heading.unit)
    return _only(units) or ""


def _period(texts: Iterable[str]) -> tuple[int | None, int | None]:
    years, months = set(), set()
    for text in texts:
        lower = _WHEN_MADE.sub("", text[:300].lower())
        for name, year, year_first, month_last, month_first, year_last in _MONTH_AND_YEAR.findall(lower):
            years.add(int(year or year_first or year_last))
            months.add(MONTHS.get(name) or int(month_last or month_first))
        years.update(map(int, _YEAR.findall(lower)))
        if not re.search(r"(?<!\d)\d\d?(?!\d)", lower):
            months.update(MONTHS[word] for word in re.findall("[a-z]+", lower) if word in MONTHS)
    return _only(years), _only(months & set(range(1, 13)))


def _only(values: set[T]) -> T | None:
    return next(iter(values)) if len(values) == 1 else None
