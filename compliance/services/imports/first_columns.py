"""The columns that 0.1.0 could read. Later imports list theirs in their ledger entries."""

FIRST_COLUMNS = {
    "lines": (
        "line category limit_lb_gal control effective end days hours exempt_as_water rounding"
        " other_categories option required_control_pct averaging approval basis transfer_pct system"
        " max_drop_c min_rise_pct withdraw_if_missing limit_confirmed"
    ),
    "materials": (
        "material kind density_lb_gal density_kg_l specific_gravity voc_wt_pct voc_lb_gal voc_g_l"
        " voc_less_water_lb_gal voc_less_water_g_l volatile_wt_pct solids_wt_pct solids_vol_pct"
        " water_vol_pct water_wt_pct exempt_vol_pct exempt_wt_pct exempt_density_lb_gal effective source"
        " batch sample_l manufacturer product_code"
    ),
    "mixes": "mix recipe measured_by effective",
    "usage": "date line material quantity unit batch category added_to note mix",
    "recovery": "date line recovered unit density_lb_gal material voc_wt_pct",
    "idle": "date line idle_reason through",
    "hours": "date line hours",
    "shares": "date system line area_ft2 dry_weight_lb_ft2",
    "fixed_shares": "system effective shares_pct approval end",
    "tests": (
        "date line capture_pct destruction_pct valid_until test_temp_c test_rise_c approval"
        " total_enclosure methods"
    ),
    "runs": "date line run stream voc_ppmv flow flow_unit minutes sample_dscm stacks approval",
    "retests": "date line retest_cause note",
    "charts": "date line lowest_mean unit lowest_rise",
    "decisions": "date line decision decision_reason hours",
    "malfunctions": "line start cause end event notice_sent",
    "calibrations": "date line sensor reading reference unit next_due note",
    "reviews": "date line review_reason",
    "meters": "date line meter accuracy_pct next_due note",
    "explanations": "date line deviation_kind cause corrective_action through",
    "caps": "cap_tons line effective warn_at_pct permit_condition",
    "reporting": (
        "report_frequency effective reports_from due_after_march due_after_june due_after_september"
        " due_after_december remind_days malfunction_hours malfunction_notice_days cap_notice_day"
        " retention_years plant_address official_title certification_text"
    ),
}
