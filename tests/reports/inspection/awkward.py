"""A plant whose days of 2025-03-10 to 2025-03-20 rely on all sorts of records of other days."""

FIRST, LAST = "2025-03-10", "2025-03-20"

_LINES = """
    line,category,control,effective,end,days,hours,averaging,approval,system,other_categories,option,exempt_as_water,basis
    Undated,rubber,,,,Mon-Fri,,,,,,,,
    Ended,rubber,thermal,2025-01-01,2025-01-31,,,,,,,,,
    Changed,metal,,,,,,,,,,,,
    Changed,rubber,,2025-02-01,,,,,,,wood,each_coating,,
    Weekly,rubber,recovery,,,Mon-Fri,,7 days,Letter 1,,,,,
    Oven,rubber,thermal,2025-01-01,,Mon-Fri,06:00-09:00,5 days,Letter 2,,,,,
    North,rubber,,2025-01-01,,Sun,,,,Tank,,,,
    North,rubber,,2025-02-01,,Sun,,month,Letter 3,Tank,,,,
    South,rubber,,2025-01-01,,,,,,Tank,,,,
    South,contact-adhesive,,2025-03-08,,,,,,Tank,,,yes,
    Solids,rubber,,2025-03-01,,Sun,,3 days,Letter 4,,,,,
    Solids,rubber,,2025-03-12,,Sun,,3 days,Letter 4,,,,,solids
"""
_MATERIALS = """
    material,kind,density_lb_gal,voc_wt_pct,water_vol_pct,solids_vol_pct,effective,source,batch
    Aqua,coating,9,4,50,40,,,
    Hot,coating,8,10,0,,,,
    Sampled,coating,8,10,0,,2024-01-01,,
    Sampled,coating,8,12,0,,2025-01-01,,
    Sampled,coating,8,30,0,,2025-05-05,method24,
    Sampled,coating,8,5,0,,2025-06-01,,
    Not yet,coating,8,10,0,,2025-06-01,,
    Never used,coating,8,10,0,,,,
    Toluene,diluent,7.2,,,,,,
    Reclaim,diluent,7,,,,2025-06-01,,
    Wipe,cleanup,6.7,,,,2025-06-01,,
"""
_NO_DENSITY = """
    material,voc_lb_gal,voc_less_water_lb_gal,water_unknown,awaiting_data
    Listed,0.9,1.5,,
    Unsure,,1.5,yes,
    Just arrived,,,,yes
"""
_MIXES = """
    mix,recipe,measured_by
    Blend,Aqua=2; Hot=1; Toluene=1%,volume
    Other blend,Aqua=1; Never used=1,volume
"""
_USAGE = """
    date,line,material,quantity,unit,added_to,category
    2025-01-06,Undated,Aqua,10,gal,,
    2025-03-12,Undated,Sampled,10,gal,,
    2025-03-13,Undated,Not yet,10,gal,,
    2025-03-14,Undated,Aqua,10,gal,,
    2025-03-14,Undated,Aqua,10,gal,,
    2025-03-14,Undated,Toluene,1,qt,Never used,
    2025-03-14,Undated,Listed,7,qt,,
    2025-03-14,Undated,Wipe,1,gal,,
    2025-03-17,Undated,Aqua,0,gal,,
    2025-03-12,Undated,Unsure,10,gal,,
    2025-03-13,Undated,Just arrived,10,gal,,
    2025-01-10,Changed,Aqua,10,gal,,
    2025-03-11,Changed,Blend,10,kg,,
    2025-03-11,Changed,Toluene,1,L,Blend,
    2025-03-11,Changed,Hot,5,gal,,
    2025-03-12,Changed,Aqua,10,gal,,wood
    2025-03-12,Changed,Hot,5,gal,,
    2025-03-12,Changed,Toluene,1,gal,,
    2025-03-13,Changed,Not yet,10,gal,,wood
    2025-03-13,Changed,Hot,5,gal,,
    2025-03-14,Changed,Toluene,1,gal,,
    2025-02-03,Weekly,Hot,10,gal,,
    2025-03-04,Weekly,Hot,40,gal,,
    2025-03-10,Weekly,Hot,10,gal,,
    2025-03-11,Weekly,Hot,10,gal,,
    2025-03-12,Weekly,Hot,10,gal,,
    2025-03-14,Weekly,Hot,10,gal,,
    2025-03-06,Oven,Sampled,10,gal,,
    2025-03-07,Oven,Sampled,20,gal,,
    2025-03-10,Oven,Sampled,10,gal,,
    2025-03-11,Oven,Sampled,10,gal,,
    2025-03-12,Oven,Sampled,10,gal,,
    2025-03-13,Oven,Sampled,10,gal,,
    2025-03-03,Tank,Hot,30,gal,,
    2025-03-09,Tank,Hot,30,gal,,
    2025-03-16,Tank,Aqua,30,gal,,
    2025-03-23,Tank,Sampled,300,gal,,
    2025-03-30,Tank,Aqua,30,gal,,
    2025-03-11,Solids,Hot,10,gal,,
    2025-03-12,Solids,Aqua,10,gal,,
    2025-03-17,Solids,Aqua,10,gal,,
"""
_OTHERS = (
    """
    date,line,idle_reason,through
    2025-03-05,Weekly,Repairs,2025-03-07
    2025-03-18,Undated,Shutdown,2025-04-04
    2025-03-01,Changed,Shutdown,2025-03-10
    2025-03-02,North,Holiday,
    2025-03-12,Ended,Scrapped,
    """,
    """
    date,line,recovered,unit,material
    2025-03-04,Weekly,9,lb,
    2025-03-12,Weekly,1,gal,Reclaim
    """,
    "date,system,line,area_ft2,dry_weight_lb_ft2\n2025-03-03,Tank,North,100,0.01\n2025-03-03,Tank,South,50,0.03",
    "system,effective,shares_pct,approval\nTank,2025-01-15,North=70; South=30,Letter 5",
    """
    date,line,capture_pct,destruction_pct,valid_until,test_temp_c
    2024-01-01,Oven,99,99,,
    2024-06-01,Oven,80,90,2025-03-12,800
    """,
    """
    date,line,run,stream,voc_ppmv,flow,flow_unit,minutes,sample_dscm
    2025-03-11,Oven,1,inlet,1000,100,dscfm,60,0.004
    2025-03-11,Oven,1,outlet,10,100,dscfm,60,0.004
    """,
    """
    date,line,sensor,reading,reference,unit
    2025-02-01,Oven,firebox,850,800,C
    2025-03-07,Oven,firebox,800,800,C
    """,
    """
    time,line,sensor,temperature,unit
    2025-03-07 07:00,Oven,firebox,700,C
    2025-03-10 07:00,Oven,firebox,1470,F
    2025-03-10 22:00,Oven,firebox,-5,C
    2025-03-11 07:00,Oven,firebox,650,C
    """,
    "line,start,end,cause\nOven,2025-03-09 20:00,2025-03-10 06:30,Burner",
)
FILES = (_LINES, _MATERIALS, _NO_DENSITY, _MIXES, _USAGE, *_OTHERS)
