"""A small planned company, for the tests of what goes out to buyers and suppliers."""

from tests.support.company import EVERY_DAY, MONDAY, steady_demand

AWKWARD = ["<script>window.ran = 1</script>", "</script><img src=x onerror='window.ran=1'>", "=1+1", "[red]x[/red]"]
# Each orders up to its max_stock. SPARE has enough, and NEW has never been counted.
QUANTITIES = {"SCREW": 500, "00123": 60, "=NUT": 30, "GLUE": 90}
PRODUCTS = f"""
    sku,description,supplier,unit_cost,pack_size,min_stock,max_stock,supplier_sku,purchase_unit,purchase_unit_size
    SCREW,{AWKWARD[0]},Acme,0.1,100,100,520,AC-7,box,100
    00123,{AWKWARD[1]},Acme,2,1,50,80,,,
    =NUT,{AWKWARD[2]},<b>Bolt</b> & Co,3,1,40,50,,,
    GLUE,{AWKWARD[3]},<b>Bolt</b> & Co,10,1,50,110,,,
    SPARE,Spare part,Acme,1,1,50,100,,,
    NEW,New part,Acme,1,1,50,100,,,
"""


def planned(company):
    company.configure(
        f'[planning]\n{EVERY_DAY}\nsolver = "min-max"\nforecast = "moving-average"\n'
        "[defaults]\nlead_time = 3\norder_cost = 5\n"
    )
    company.load("demand", steady_demand([*QUANTITIES, "SPARE", "NEW"], days=30))
    company.load("products", PRODUCTS)
    counts = "".join(f"{sku},{MONDAY},20\n" for sku in QUANTITIES)
    company.load("stock", f"sku,date,on_hand\n{counts}SPARE,{MONDAY},400")
    company.plan()
    return company
