from tests.factories import MATERIALS, store

USE = "date,line,material,quantity,unit\n"


def test_a_sheets_figures_are_derived_with_their_arithmetic(plant, read):
    store(plant, "material,specific_gravity,voc_wt_pct,water_wt_pct,voc_lb_gal\nBond,1.1,10-20,40,1.5")
    page = read("material", name="bond")
    assert "Specific gravity: 1.1 1.1 × 8.33 lb/gal 9.163 lb/gal" in page
    assert "40 % × 9.163 lb/gal ÷ 8.33 lb/gal 0.44 by volume" in page
    assert "20 % × 9.163 lb/gal 1.8326 lb/gal" in page
    assert "1.8326 lb/gal ÷ (1 − 0.44) 3.2725 lb/gal" in page
    assert "stated as 10-20. It is taken as 20.00" in page
    assert "figures for VOC disagree" in page
    assert "Bond Adhesive or primer 9.16 1.83 3.27" in read("materials")


def test_each_composition_says_whether_it_governs(plant, read):
    versions = """
        material,source,effective,batch,sample_l,density_lb_gal,voc_wt_pct,water_vol_pct
        Bond,formulation,2024-01-01,,,8,10,0
        Bond,formulation,2025-01-01,,,8,11,0
        Bond,method24,2025-02-01,,1,8,15,0
        Bond,method24,2025-03-01,,1,8,12,0
        Bond,method24,2025-04-01,,0.5,8,30,0
        Bond,formulation,2025-05-01,B7,,8,20,0
    """
    store(plant, versions)
    page = read("material", name="Bond")
    assert "VOC less water 1.20 lb/gal" in page
    assert "From 2024-01-01 Earlier" in page
    assert "From 2025-01-01 Replaced" in page
    assert "Sampled on 2025-02-01 In use" in page
    assert "Sampled on 2025-03-01 Not used" in page
    assert "Sampled on 2025-04-01 Sample too small" in page
    assert "batch B7 From 2025-05-01 In use for its batch" in page


def test_a_mix_shows_its_shares_and_its_parts_where_they_were_used(plant, read):
    mix = "mix,recipe,measured_by\nBlend,Aqua 40=4; Hot 12=1; Toluene=10%,volume"
    store(plant, "line,category\nPress,rubber", MATERIALS, mix, USE + "2025-03-03,Press,Blend,10,gal")
    assert "Aqua 40 72.73 % Hot 12 18.18 % Toluene 9.09 %" in read("material", name="Blend")
    assert "2025-03-03 Press 7.27 gal Blend" in read("material", name="Aqua 40")
    assert "Blend was logged as one quantity" in read("day", line="Press", date="2025-03-03")


def test_the_list_can_be_searched(plant, read):
    assert "There are no materials yet" in read("materials")
    store(plant, MATERIALS)
    page = read("materials", q="AQUA4")
    assert "Aqua 40" in page
    assert "Toluene" not in page
    assert "Nothing matches" in read("materials", q="zinc")
    assert "No such material" in read("material", name="Zinc", status=404)
