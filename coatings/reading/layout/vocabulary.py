"""People's headers for each column. A column's own name and label need no entry.

Word order, case, fillers ("of", "name"), short forms and units do not matter: see `read_heading`. Those
after the `;` are weak: they serve only where the table has nothing better, the first for choice.
"""

_AMOUNTS = (
    "quantity, amount, quantity used, amount used, used, usage, use, consumed, consumption, "
    "quantity consumed, amount consumed, applied, amount applied, quantity applied, volume used, "
    "weight used, daily usage, daily use, usage quantity, usage amount, net used, net usage, actual usage, "
    "actual quantity, how much"
)
_WEAK_AMOUNTS = (
    "name, volume, weight, net weight, net, net quantity, total used, total usage, total quantity, "
    "total amount, total, quantity issued, issued, dispensed, adhesive, adhesive used, adhesive usage, "
    "adhesive quantity, coating, coating used, coating usage, material used, material usage, "
    "material quantity, product used, used day, day"
)

ANY_KIND = {
    "date": "date used, usage date, use date, production date, prod date, work date, run date, log date, "
    "shift date, date applied, application date, operating date, operating day, test date, date tested, "
    "recovery date, date recovered, idle date, calibration date, date calibrated, chart date; "
    "day, date time, datetime, timestamp, time stamp, day month, transaction date, posting date, entry date, "
    "when, from, start date, from date, first day, start",
    "line": "coating line, line number, production line, prod line, adhesive line, process line, "
    "coating line number; machine, machine number, coater, equipment, equipment number, emission unit, "
    "emission unit number, eu, eu number, booth, spray booth, station, work center, workcenter, work centre, "
    "press, process, applicator, source, source number",
    "material": "product, adhesive, coating, material used, product used, adhesive used, coating used, "
    "adhesive product, coating material, adhesive material, material product, adhesive coating, "
    "adhesive solvent, adhesive thinner, coating solvent, chemical, chemical product, trade, glue; "
    "material description, product description, item, item description, description, solvent, "
    "material number, product number, product code, material code, item number, part number",
    "unit": "uom, unit measure, unit measurement, u m, um, quantity unit, temperature unit, eng unit, "
    "engineering unit; measure, scale",
    "batch": "batch number, lot, lot number, batch lot, batch lot number, batch code, lot code",
    "note": "comment, remark, memo, note comment",
    "effective": "effective date, effective from, date effective, valid from, force from; "
    "start date, start, from, since, sample date, date sampled, startup date, date",
    "end": "end date, shutdown date, shut down; until, to, closed, retired",
    "approval": "permit condition, approval letter, approval reference",
    "system": "supply system, shared system, supply, shared supply system",
    "hours": "operating hours, hours operation; shift hours, shift times",
    "sensor": "thermocouple, sensor location, probe; location, channel, point, tag, position, parameter",
    "next_due": "due, due date, next due date, next calibration",
    "density_lb_gal": "density, solvent density, weight density",
}

BY_KIND = {
    "usage": {
        "line": "line system; system, supply system, shared supply",
        "quantity": f"{_AMOUNTS}; {_WEAK_AMOUNTS}",
        "category": "adhesive category, limit category, rule category",
        "added_to": "added into, mixed into, mixed with, thinner added to",
    },
    "recovery": {
        "recovered": "solvent recovered, quantity recovered, amount recovered, recovery, solvent recovery, "
        "volume recovered, weight recovered, voc recovered, total recovered, reclaimed, solvent reclaimed, "
        "amount reclaimed, quantity reclaimed, recovery quantity, recovery amount",
        "material": "solvent type",
        "density_lb_gal": "specific gravity, sg",
        "voc_wt_pct": "voc, voc content, voc content weight; purity",
    },
    "idle": {
        "idle_reason": "reason idle, why idle, downtime reason, reason down, shutdown reason, "
        "reason not running, reason not run; reason, why",
        "through": "thru, through date, until, last day, end date, to, to date, idle through, idle until; "
        "end",
    },
    "lines": {
        "line": "; name",
        "category": "adhesive category, limit category, rule category, coating category, product category; "
        "adhesive type, substrate, application, type",
        "limit_lb_gal": "limit, voc limit, permit voc limit, emission limit, permitted limit, allowable, "
        "allowable voc, voc content limit, limit less water, voc limit less water, permit limit less water, "
        "max voc, maximum voc, max voc content, maximum voc content",
        "control": "controls, control type, control equipment, control device type, emission control, "
        "emission controls, add control, control system, abatement, apcd; device",
        "days": "work days, working days, workdays, days operation, days operated, run days; schedule",
        "averaging": "averaging time",
        "option": "compliance option, compliance method",
        "basis": "limit basis",
        "transfer_pct": "te",
    },
    "materials": {
        "material": "; name",
        "kind": "material kind, material type, product type, product kind; type, class, category, use, role, "
        "function, used, classification",
        "source": "data source, source data",
        "sample_l": "sample volume, sample",
        "manufacturer": "maker; supplier, vendor, brand",
        "product_code": "; product number, material number, material code, item number, part number, code, "
        "sku",
        "specific_gravity": "sg, s g, sp gr, sp gravity, spec gravity, spec grav, relative density",
        "exempt_density_lb_gal": "exempt solvent density, exempt compound density",
    },
    "tests": {
        "capture_pct": "capture, ce, capture eff, capture efficiency ce",
        "destruction_pct": "destruction, dre, de, destruction eff, destruction removal efficiency, "
        "destruction efficiency dre, destruction efficiency de",
        "valid_until": "valid through, valid thru, valid to, expires, expiry, expiry date, expiration, "
        "expiration date, good until, good through, good thru",
        "test_temp_c": "test temperature, firebox temperature, combustion temperature, chamber temperature, "
        "combustion chamber temperature, inlet temperature, average test temperature, average firebox "
        "temperature, average combustion temperature, average chamber temperature, average inlet "
        "temperature; temperature, average temperature",
        "test_rise_c": "rise, test rise, temperature rise, test temperature rise, delta t, catalyst rise",
        "total_enclosure": "total enclosure, pte, permanent total enclosure",
        "methods": "test methods",
    },
    "runs": {
        "run": "run number, test run",
        "stream": "gas stream; location, sampling location, sample location, sample point",
        "voc_ppmv": "voc, concentration, voc concentration, conc, voc conc, voc concentration carbon; name",
        "flow": "flow rate, flowrate, gas flow, gas flow rate, air flow, airflow, volumetric flow, "
        "volumetric flow rate, stack flow",
        "flow_unit": "flow rate unit; unit",
        "minutes": "duration, duration min, duration minutes, sampling time, sampling time minutes, "
        "sample time, sample time min, sample time minutes, run time, run time min, run time minutes, "
        "time min, min, time minutes, run length min",
        "sample_dscm": "volume sampled, sample, sample size",
        "stacks": "number stacks",
    },
    "temperatures": {
        "time": "date time, datetime, timestamp, time stamp, date time stamp, local time, time day, "
        "reading time, sample time, date local time, logged at, recorded at; clock, hour",
        "temperature": "temperature reading; reading, value, pv, measured, name, "
        "rto temperature, oxidizer temperature, incinerator temperature",
    },
    "shares": {
        "area_ft2": "area, coated area, surface area, area covered; name, production",
        "dry_weight_lb_ft2": "dry weight, dry coat weight, coat weight, coating weight, dry add, dry film "
        "weight",
    },
    "malfunctions": {
        "start": "start time, started, began, begin, start date time, time started; from",
        "end": "end time, ended, end date time, time ended, stop, stop time",
        "cause": "root cause; reason",
        "event": "event type; type",
        "notice_sent": "notice date, agency notified, date notified",
    },
    "calibrations": {
        "reading": "sensor reading, instrument reading; found, indicated",
        "reference": "reference reading, reference temperature; standard",
    },
    "mixes": {"mix": "blend, mixture; name", "recipe": "mix ratio, ratio, formula", "measured_by": "; basis"},
}

# Headers for the date half of a time that is in two columns.
DATE_HALVES = {
    "time": "date, day, reading date, sample date, log date",
    "start": "date, start date, date started",
    "end": "date, end date, date ended",
}

# A header with one of these words that is not understood may be a figure that a verdict needs.
NEEDED_WORDS = {
    "lines": {"limit": "limit_lb_gal", "oxidizer": "control", "incinerator": "control"},
    "tests": {"capture": "capture_pct", "destruction": "destruction_pct", "rise": "test_rise_c",
              "temperature": "test_temp_c", "until": "valid_until", "through": "valid_until",
              "expires": "valid_until", "expired": "valid_until"},
    "recovery": {"voc": "voc_wt_pct", "water": "voc_wt_pct", "density": "density_lb_gal"},
}  # fmt: skip
