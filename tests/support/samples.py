"""A few rows of every import kind, with the codes and text that tools tend to spoil."""

from replen.kinds import KINDS
from tests.support.company import day

_HISTORY = "".join(f"00123,,{day(-n)},{3 + n % 4},\nNA,North,{day(-n)},{n % 3},\n" for n in range(20, 0, -1))
SAMPLES = {
    "products": """
        sku,location,description,supplier,lead_time,unit_cost,pack_size,service_level,active,selling_price
        00123,,=1+1,ACME,3,2.5,6,0.97,true,4.5
        NA,North,"Größe 5, <script>",BRILL,2,1250.75,,,,
        KIT,,[red]Kit,,,,,,false,""",
    "suppliers": 'supplier,capacity,minimum_order_value,order_days,order_cost\nACME,500,100,"mon,thu",12.5',
    "sources": "sku,supplier,lead_time,unit_cost,currency,pack_size,supplier_sku\n00123,=SWIFT,1,4.25,USD,1,007",
    "locations": 'location,lead_time,order_days\nNorth,4,"mon,tue,wed,thu,fri,sat,sun"',
    "exchange-rates": f"currency,rate,date\nUSD,0.9,\nUSD,0.85,{day(-3)}",
    "shutdowns": f"supplier,start_date,end_date\nACME,{day(20)},{day(27)}",
    "capacities": f"supplier,start_date,end_date,capacity\nACME,{day(14)},{day(19)},250",
    "price-breaks": "sku,quantity,unit_cost\n00123,120,2.25\n00123,600,2.1",
    "lead-time-scenarios": "sku,lead_time,probability\n00123,3,0.8\n00123,6,0.2",
    "crashing-options": "sku,part,normal_days,minimum_days,cost_per_day\n00123,freight,3,1,4.5",
    "bills-of-materials": "sku,component,usage\nKIT,00123,2",
    "forecast-overrides": f"sku,start_date,end_date,uplift\n00123,{day(14)},{day(20)},0.25",
    "promotions": f"""
        sku,category,location,start_date,end_date,type,announced_date
        00123,,,{day(-12)},{day(-10)},=1+1,{day(-30)}
        NA,,North,{day(9)},,,""",
    "prices": f"sku,location,date,price\n00123,,{day(-20)},4.5\n00123,,{day(-12)},3.99\n00123,,{day(-9)},4.5",
    "forecasts": f"sku,location,date,mean,sigma,made_on\nNA,North,{day(0)},1.25,0.5,{day(-1)}\nNA,North,{day(1)},1,,",
    "customer-orders": f"order_id,sku,date,quantity,ordered_date\nSO-1,00123,{day(15)},40,{day(-4)}",
    "availability": f"sku,date,in_stock\n00123,{day(-9)},false\n00123,{day(-8)},true",
    "demand": f"sku,location,date,quantity,exclude\n{_HISTORY}00123,,{day(-3)},500,yes\nKIT,,{day(-2)},1.5,",
    "purchase-orders": f"""
        order_id,line,sku,supplier,quantity,ordered_date,due_date,received_date,received_quantity,status
        0042,1,00123,ACME,24,{day(-16)},{day(-13)},{day(-12)},18,closed
        0043,1,00123,ACME,12,{day(-2)},{day(1)},,,""",
    "stock": f"""
        sku,location,date,on_hand,backorders,expiry_date
        00123,,{day(0)},1,0,{day(90)}
        00123,,{day(0)},3,0,
        NA,North,{day(0)},0,2,""",
}


def load_samples(company):
    for kind in KINDS:
        company.load(kind, SAMPLES[kind])
    return company


def exports(company):
    return {kind: company.run("export", kind).out for kind in KINDS}
