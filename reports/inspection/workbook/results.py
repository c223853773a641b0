"""The workbook's verdicts: sections (c)(1) to (c)(3) of 2.127.3 as formulas, beside the stored figures.

A row has only the formulas that its line's settings call for, so that the usual ones are short.
"""

from coatings.records.lines import BASES, CONTROLS, OPTIONS, LineSettings
from compliance.rules.results import Verdict
from compliance.rules.verdict import rounding_places
from compliance.rules.workings import AveragingPeriod
from reports.inspection.workbook import water
from reports.inspection.workbook.days import OWN_ROWS, yes_or_no
from reports.inspection.workbook.records import DAY_KEY, KEYS, UNASSIGNED, WHICH_DAY
from reports.inspection.workbook.sheets import (
    DATE,
    EXACT,
    POUNDS,
    STORED,
    WHOLE,
    Cell,
    Formula,
    SheetColumn,
    worked,
)  # fmt: skip

_FIGURES = {
    "voc": ("VOC used Mo + Md, lb", POUNDS),
    "volume": ("Coating less water Lc-w, gal", POUNDS),
    "g": ("Gc-w, lb/gal", EXACT),
    "r": ("Reduction R", EXACT),
    "n": ("Emitted N, lb/gal", EXACT),
}
_SAME = "IF(ISNUMBER({%s})=ISNUMBER({stored_%s}),ABS(N({%s})-N({stored_%s}))<=agreement,FALSE)"
_AGREES = ",".join(["{verdict}={stored_verdict}", *(_SAME % ((name,) * 4) for name in _FIGURES)])
_HAS_FIGURES = 'IF({has_figures}="yes",%s,"")'

RESULTS = {
    **WHICH_DAY,
    "limit": SheetColumn("Limit, lb/gal", width=9),
    "verdict": worked("Verdict", width=15),
    "stored_verdict": SheetColumn("Stored verdict", width=15, role=STORED),
    "agrees": worked("All agree", formula=f'IF(AND({_AGREES}),"yes","NO")', width=9),
    **{
        name: heading
        for figure, (label, digits) in _FIGURES.items()
        for name, heading in (
            (figure, worked(label, digits)),
            (f"stored_{figure}", SheetColumn("Stored", digits, role=STORED)),
        )
    },
    "flags": SheetColumn("Stored flags", width=30, role=STORED),
    "settings": SheetColumn("The line's settings", width=76),
    "first": SheetColumn("Period from", DATE),
    "last": SheetColumn("Period to", DATE),
    "is_over": SheetColumn("The period is over"),
    "transfer": SheetColumn("Transfer efficiency, %"),
    "required": SheetColumn("Overall control that passes, %"),
    "places": SheetColumn("May be rounded to, decimals"),
    "state": worked("The line", formula="day_state"),
    "has_figures": worked("Ran, with all compositions known"),
    "problem": worked("Why there is no verdict", width=20),
    "basis": worked("Gallons that the limit is per", POUNDS),
    "content": worked("VOC per such gallon, lb", EXACT),
    "line_voc": worked("VOC of the whole line, lb", POUNDS),
    "recovered": worked("VOC recovered Mr, lb", POUNDS),
    "assured": worked("R is at least", EXACT),
    "best": worked("R is at most", EXACT),
    "at_most": worked("N is at most, lb/gal", EXACT, 'IF({problem}="",{content}*(1-{assured}),"")'),
    "at_least": worked("N is at least, lb/gal", EXACT, 'IF({problem}="",{content}*(1-{best}),"")'),
    **water.COLUMNS,
    **KEYS,
}
COATINGS = {
    **WHICH_DAY,
    "name": SheetColumn("Coating, with its thinner", width=26),
    "limit": SheetColumn("Limit, lb/gal"),
    "coating": SheetColumn("Coating number", WHOLE),
    "transfer": RESULTS["transfer"],
    "voc": worked(*_FIGURES["voc"]),
    "volume": worked(*_FIGURES["volume"]),
    "basis": RESULTS["basis"],
    "g": worked(*_FIGURES["g"], 'IF({volume}>0,{voc}/{volume},"")'),
    "content": worked("VOC per such gallon, lb", EXACT, 'IF({basis}>0,{voc}/{basis},"")'),
    **KEYS,
}


def stored_cells(verdict: Verdict) -> dict[str, Cell]:
    figures = verdict.voc_lb, verdict.volume_less_water_gal, verdict.g_cw, verdict.r, verdict.n
    stored = {f"stored_{name}": figure for name, figure in zip(_FIGURES, figures, strict=True)}
    return {
        "limit": verdict.limit.value if verdict.limit else None,
        "stored_verdict": verdict.status,
        "flags": ";".join(verdict.flags),
        **stored,
    }


def setting_cells(
    settings: LineSettings, verdict: Verdict, period: AveragingPeriod | None
) -> dict[str, Cell]:
    words = [CONTROLS[settings.control], OPTIONS[settings.option], BASES[settings.basis]]
    words += ["exempt solvents count as water"] if settings.exempt_as_water else []
    cells: dict[str, Cell] = {
        "settings": f"Record {settings.origin.number}: {'; '.join(words).lower()}",
        "transfer": settings.transfer_pct.value if settings.basis == "solids" else None,
        "required": settings.required_control_pct.value if settings.option == "overall_control" else None,
        "places": rounding_places(verdict.limit) if settings.rounding and verdict.limit else None,
    }
    if period:
        cells |= {"first": period.first, "last": period.last, "is_over": yes_or_no(not period.is_running)}
    return cells


def coating_cells(settings: LineSettings) -> dict[str, Cell]:
    sums = _sums(settings, "usage_key,{key},usage_limit,{limit},usage_coating,{coating}")
    transfer = settings.transfer_pct.value if settings.basis == "solids" else None
    return {"transfer": transfer, **{name: Formula(text) for name, text in sums.items()}}


def formulas(settings: LineSettings, has_period: bool, has_coatings: bool) -> dict[str, Cell]:
    """Return the formulas of a row of results, by column.

    In these, `day_r` is in the row's own day, and `days_r` in every day of its period.
    """
    sums = _sums(settings, f"{_in_period('usage', has_period)},usage_limit,{{limit}}")
    if has_coatings:
        sums["basis"] = "MIN(coatings_basis)"
    reduction = _REDUCTIONS[settings.control](has_period)
    texts = {name: _HAS_FIGURES % text for name, text in (sums | reduction).items()}
    texts |= _contents(has_coatings) | _obstacles(settings, has_period)
    texts["n"] = 'IF(AND(ISNUMBER({content}),ISNUMBER({r}),N({r})<=1+tolerance),{content}*(1-{r}),"")'
    texts["verdict"] = _verdict(settings)
    return {name: Formula(text) for name, text in texts.items()}


def _in_period(sheet: str, has_period: bool) -> str:
    """The criteria that pick a sheet's rows of this line and its day, or its period."""
    if not has_period:
        return f"{sheet}_key,{{key}}"
    return f'{sheet}_key,">="&({DAY_KEY}{{first}}),{sheet}_key,"<="&({DAY_KEY}{{last}})'


def _sums(settings: LineSettings, rows: str) -> dict[str, str]:
    volume = "usage_less_exempt" if settings.exempt_as_water else "usage_less_water"
    solids = f'IF(COUNTIFS({rows},usage_solids,"unknown")>0,0,SUMIFS(usage_solids,{rows})*{{transfer}}/100)'
    return {
        "voc": f"SUMIFS(usage_voc,{rows})",
        "volume": f"SUMIFS({volume},{rows})",
        "basis": solids if settings.basis == "solids" else "{volume}",
    }


def _contents(has_coatings: bool) -> dict[str, str]:
    content, g = "{voc}/{basis}", "{voc}/{volume}"
    if has_coatings:
        content, g = "MAX(coatings_content)", "INDEX(coatings_g,MATCH({content},coatings_content,0))"
    if_known = 'IF(OR({problem}="",{problem}="period incomplete"),%s,"")'
    return {"content": if_known % content, "g": if_known % g}


def _obstacles(settings: LineSettings, has_period: bool) -> dict[str, str]:
    """Return the formulas that find why a row can have no figures or no verdict.

    A recovery line's R is the whole line's, so one unknown material leaves every limit without it.
    """
    unknown = OWN_ROWS % 'usage_problem,"no composition"%s'
    unassigned = OWN_ROWS % f'usage_limit,"{UNASSIGNED}"'
    if settings.other_categories and settings.control != "recovery":
        unknown = "+".join(unknown % f",usage_limit,{limit}" for limit in ("{limit}", f'"{UNASSIGNED}"'))
    else:
        unknown %= ""
    if settings.option == "each_coating":
        unassigned += "+" + OWN_ROWS % f'usage_limit,{{limit}},usage_coating,"{UNASSIGNED}"'
    period = '""'
    if has_period:
        gaps = f"SUMIFS(days_gap,{_in_period('days', True)})-day_gap"
        period = f'IF(OR({{is_over}}="no",{gaps}>0),"period incomplete","")'
    return {
        "has_figures": f'IF({{state}}="ran",IF({unknown}=0,"yes","no"),"no")',
        "problem": f'IF({{state}}<>"ran",{{state}},IF({{has_figures}}="no","no composition",'
        f'IF({unassigned}>0,"unassigned thinner",IF({{basis}}=0,"no coating",{period}))))',
    }


def _uncontrolled(has_period: bool) -> dict[str, str]:
    return dict.fromkeys(("r", "assured", "best"), "0")


def _incinerator(has_period: bool) -> dict[str, str]:
    """Return the formulas for an incinerator's R.

    Over a period, the days' credits weighted by their VOC. A day in doubt does not pass on the others'.
    """
    own = {name: f"day_{name}" for name in ("r", "assured", "best")}
    if not has_period:
        return own | {"r": f'IF(ISNUMBER({own["r"]}),{own["r"]},"")'}
    days = _in_period("days", True)
    weighted = {name: f"SUMIFS(days_voc_{name},{days})/{{line_voc}}" for name in own}
    weighted["assured"] = f"IF({own['assured']}={own['best']},{weighted['assured']},0)"
    has_test = f"ISNUMBER({own['r']})"
    texts = {name: f"IF(AND({has_test},{{line_voc}}>0),{weighted[name]},{own[name]})" for name in own}
    return texts | {"line_voc": f"SUMIFS(days_voc,{days})", "r": f'IF({has_test},{texts["r"]},"")'}


def _recovery(has_period: bool) -> dict[str, str]:
    """Return the formulas for a recovery line's R. One that is unknown, or over 1, may be from 0 to 1."""
    rows = _in_period("recovery", has_period)
    is_known = f'AND(COUNTIFS({rows})>0,COUNTIFS({rows},recovery_voc,"unknown")=0)'
    if_evidence = "IF(AND(ISNUMBER({r}),N({r})<=1+tolerance),{r},%d)"
    return {
        "line_voc": f"SUMIFS(days_voc,{_in_period('days', has_period)})",
        "recovered": f'IF({is_known},SUMIFS(recovery_voc,{rows}),"unknown")',
        "r": 'IF(AND(ISNUMBER({recovered}),{line_voc}>0),{recovered}/{line_voc},"")',
        "assured": if_evidence % 0,
        "best": if_evidence % 1,
    }


_REDUCTIONS = {
    "none": _uncontrolled,
    "thermal": _incinerator,
    "catalytic": _incinerator,
    "recovery": _recovery,
}


def _verdict(settings: LineSettings) -> str:
    """Return the formula for the verdict.

    A day passes on the least R, fails if even the most leaves it over, and is otherwise undetermined.
    """
    passes, may_pass = _passes(settings, "{at_most}", "{assured}"), _passes(settings, "{at_least}", "{best}")
    return (
        'IF(OR({state}="idle",{state}="missing"),{state},IF({problem}<>"","undetermined",'
        f'IF({passes},"compliant",IF({may_pass},"undetermined","exceedance"))))'
    )


def _passes(settings: LineSettings, n: str, r: str) -> str:
    ways = [f"{n}<={{limit}}+tolerance"]
    if settings.rounding:
        ways.append(f"ABS(ROUND({n}+tolerance,{{places}})-{{limit}})<=tolerance")
    if settings.option == "overall_control":
        ways.append(f"{r}>={{required}}/100-tolerance")
    return ways[0] if len(ways) == 1 else f"OR({','.join(ways)})"
