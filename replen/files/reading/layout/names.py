"""The headers that people give our columns.

A header is compared in lower case, with only its letters and digits. Each column has ranks of patterns, the most
telling first, and its own name comes before them all.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from replen.files.reading.helper_columns import with_helpers
from replen.files.reading.values.date_spellings import plain_letters
from replen.files.reading.values.numbers import CURRENCY
from replen.kinds import Kind

DATE_PARTS = ("year", "month", "week", "day")

_ID = "(code|no|nr|nbr|num|number|nummer|id|ref|reference|key)"
_PRODUCT = "(sku|item|product|prod|article|artikel|art|part|material|variant|produit|producto|produkt|articulo)"
_PLACE = "(location|loc|warehouse|godown|whse|wh|store|shop|site|branch|depot|plant|outlet|dc|filiale|magasin|almacen)"
_SUPPLIER = "(default|main|primary|preferred)?(supplier|vendor|lieferant|fournisseur|proveedor)"
_COUNT = "(quantity|quantities|qty|qnty|units|pieces|pcs|menge|anzahl|quantite|qte|cantidad|quantita|aantal|quantidade)"
_DAY = "(date|datetime|timestamp|datum|fecha|dt|on|at)"
_LEAD = "(supplier|vendor|delivery|purchase)?(leadtime|lead|lt|deliverytime|lieferzeit)(in)?"
_PO = "(po|purchaseorder|order|purchasingdocument|purchase)"
_PROMOTION = "(promo|promotion|campaign|deal|aktions?)"
_PRODUCT_NAME = f"{_PRODUCT}(name|title)|lineitemname|name"
_DOUBTFUL_OUTSTANDING = "outstanding|remaining|balance|open|pending|offen"
_DOUBTFUL_QUANTITY = "(net|total|daily|weekly|monthly)?sales|amount|volume|value|orders|y"

_COMMON = {
    "sku": (
        f"({_PRODUCT}|lineitem|seller|merchant)?sku{_ID}?",
        f"({_PRODUCT}|stock){_ID}{_ID}?|codigo(de)?(producto|articulo)|code(article|produit)|matnr|uniqueid|internalreference|defaultcode",
        "code|codigo",
        _PRODUCT,
        "ean|upc|gtin|barcode|asin|isbn|rowlabels|items|products",
        _PRODUCT_NAME,
    ),
    "location": (f"{_PLACE}{_ID}", f"{_PLACE}|lager", f"{_PLACE}name"),
    "supplier": (f"{_SUPPLIER}{_ID}", _SUPPLIER, f"{_SUPPLIER}name"),
    "date": ("datum|fecha|data|ds|datetime|dateandtime|timestamp|calendardate",),
    "quantity": (_COUNT,),
    "description": (
        f"{_PRODUCT}?(description|desc|descr)|bezeichnung|beschreibung",
        f"{_PRODUCT_NAME}|title|{_PRODUCT}",
    ),
    "lead_time": (f"{_LEAD}(periods)?",),
    "lead_time_days": (f"{_LEAD}(calendar)?(days?|tage)", f"{_LEAD}(weeks?|wks|months?)"),
    "unit_cost": (
        "cost(price|perunit|peritem|each)?|(purchase|buy|buying)(price|cost)",
        "(standard|std|average|avg)(unit)?cost",
        "last(direct|unit|purchase)?cost|lastpurchaseprice|ek(preis)?|einkaufspreis",
    ),
    "selling_price": ("(sell|sales|retail)price|verkaufspreis",),
    "order_cost": ("(ordering|setup|fixedorder|fixed)cost|costperorder",),
    "holding_cost": ("carryingcost",),
    "shortage_cost": ("(stockout|penalty)cost",),
    "service_level": ("(target|cycle)servicelevel|serviceleveltarget",),
    "fill_rate": ("targetfillrate|fillratetarget",),
    "moq": (f"min(imum)?order({_COUNT}|size)?|min(imum)?lot(size)?|mindestbestellmenge",),
    "pack_size": (f"(pack|case|carton)(size|pack|{_COUNT})|(order)?multiple|{_COUNT}(per(pack|case|carton)|multiple)",),
    "min_stock": ("min(imum)?(stock|inventory)?(level)?|reorder(point|level)|rop|meldebestand",),
    "max_stock": ("max(imum)?(stock|inventory)?(level)?|orderupto(level)?",),
    "active": ("isactive|enabled", "(is)?(inactive|discontinued|disabled|obsolete|archived)", "status"),
    "supplier_sku": (f"{_SUPPLIER}{_PRODUCT}{_ID}?",),
    "on_hand": (
        f"({_COUNT}|stock|inventory)?(onhand|instock){_COUNT}?|soh|qoh|(lager)?bestand",
        f"(current|closing|physical)?(stock|inventory)({_COUNT}|level|count|balance)?"
        f"|(closing|ending)(balance{_COUNT}?|{_COUNT})",
        f"{_COUNT}|count|counted|balance",
    ),
    "backorders": (f"{_COUNT}?(on)?backorder(ed|s)?{_COUNT}?|backlog",),
    "in_stock": ("(is)?(instock|available)|availability", "(is)?(outofstock|stockout|soldout|oos)"),
    "exclude": ("excluded|excludefromforecast",),
    "order_id": (f"({_PO}|so|salesorder|customerorder){_ID}", f"{_PO}|so|salesorder|(document|doc){_ID}"),
    "line": (f"{_PO}?(line|position|pos){_ID}?",),
    "ordered_date": (f"(order|ordered|po|placed|created|issue|purchase){_DAY}|date(ordered|placed)|bestelldatum",),
    "due_date": (
        f"due{_DAY}?|datedue",
        f"eta|(expected|promised|promise|scheduled|planned)(delivery|arrival|receipt)?{_DAY}?|dateexpected",
        "(stat(rel)?|item)?(delivery|deliv|del|arrival|required)date|liefer(datum|termin)",
    ),
    "received_date": (f"(received|receipt|delivered|goodsreceipt){_DAY}|date(received|delivered)",),
    "received_quantity": (f"{_COUNT}(received|delivered)|(received|delivered){_COUNT}", "received|delivered|rcvd"),
    "outstanding_quantity": (
        f"(outstanding|open|remaining|balance|pending|undelivered){_COUNT}|restmenge|offenemenge|nochzuliefernmenge"
        f"|{_COUNT}(outstanding|open|remaining|due|pending|tobe(received|delivered))|(still)?tobe(delivered|received){_COUNT}?",
        _DOUBTFUL_OUTSTANDING,
    ),
    "delivered_quantity": (f"{_COUNT}(shipped|delivered|fulfilled)|(shipped|delivered|fulfilled){_COUNT}",),
    "base_quantity": (f"{_COUNT}(base|in(sku|base(unit|uom)|stockunits?))",),
    "status": (f"({_PO}|line)status|state",),
    "minimum_order_value": ("min(imum)?order(value|amount)|mov|mindestbestellwert",),
    "order_days": ("order(ing)?(week)?days?",),
    "start_date": ("(start|from|begin)(date)?|(date|valid)from|firstday|von",),
    "end_date": ("(end|to|until)(date)?|(date|valid)(to|until)|lastday|bis",),
    "currency": ("(cost|purchase)?(currency|crcy|curr|wahrung)(code)?",),
    "from_location": (f"(from|source|supplying|sending){_PLACE}{_ID}?|(supplied|replenished)(from|by)",),
    "expiry_date": (f"(expiry|expiration|expires|exp|bestbefore|useby|sellby){_DAY}?|mhd|sled",),
    "probability": ("prob|likelihood|chance",),
    "component": (f"(component|child){_PRODUCT}?{_ID}?",),
    "usage": (f"{_COUNT}(per(unit|parent)?)?",),
    "year": ("year|yr|jahr|annee|ano|anno|jaar|(iso|calendar|sales|order)year",),
    "month": (f"(month|mon|monat|mois|mes|mese|maand){_ID}?|monthname|monthofyear|(sales|order)month",),
    "week": (f"(iso|calendar)?(week|wk|kw|woche|semaine|semana){_ID}?|weekofyear",),
    "day": ("day|dayofmonth|tag|jour|dia",),
}
_PERIOD = (
    "day|(year|iso)?(week|month)((start|end)(ing|date)?|commencing|beginning|of)?|period(start)?|time|tag|monat|kw"
)
_OF_KIND = {
    ("demand", "date"): (
        *_COMMON["date"],
        f"(order|sales?|sold|demand|usage){_DAY}|dateof(order|sale)|date(sold|ordered)|(bestell|verkaufs)datum",
        f"(invoice|transaction|trans|txn|posting|document|doc|business|created|billing){_DAY}|(beleg|rechnungs)datum",
        f"(ship|shipped|shipping|shipment|delivery|issue){_DAY}",
        _PERIOD,
    ),
    ("demand", "quantity"): (
        f"{_COUNT}|(order)?demand{_COUNT}?|(net|lineitem|item|product|line)?{_COUNT}",
        f"(net)?({_COUNT}|items|number|num)(sold|ordered)|(sold|sales?|order|ordered){_COUNT}|unitsales|absatz",
        f"{_COUNT}(shipped|invoiced|used|issued)|(shipped|invoiced?|total|transaction){_COUNT}|sold|usage|consumption",
        f"count|{_COUNT}base",
        _DOUBTFUL_QUANTITY,
    ),
    ("availability", "date"): (*_COMMON["date"], _PERIOD),
    ("stock", "date"): (*_COMMON["date"], f"(count|counted|stock|snapshot|inventory){_DAY}|as(of|at)(date)?"),
    ("products", "sku"): (*_COMMON["sku"][:-1], "id", _PRODUCT_NAME),
    ("purchase-orders", "quantity"): (f"{_COUNT}(ordered)?|(order|ordered|po){_COUNT}|bestellmenge",),
    ("customer-orders", "quantity"): (f"{_COUNT}(ordered)?|(order|ordered){_COUNT}",),
    ("customer-orders", "date"): (f"(due|required|requested|delivery|ship){_DAY}", *_COMMON["date"]),
    ("suppliers", "supplier"): (*_COMMON["supplier"], "code|id", "name"),
    ("sources", "unit_cost"): (*_COMMON["unit_cost"], "(unit)?price"),
    ("exchange-rates", "currency"): ("currency(code)?|iso(code)?|ccy",),
    ("exchange-rates", "rate"): ("(exchange|fx|conversion)rate|kurs",),
    ("price-breaks", "quantity"): (f"(min|minimum|from|break)?{_COUNT}(from|break)?",),
    ("price-breaks", "unit_cost"): (*_COMMON["unit_cost"], "(unit)?price"),
    ("forecast-overrides", "quantity"): (f"(forecast)?{_COUNT}|forecast",),
    ("promotions", "sku"): _COMMON["sku"][:2] + _COMMON["sku"][3:5],
    ("promotions", "category"): (f"({_PRODUCT})?(category|group|family){_ID}?|warengruppe",),
    ("promotions", "start_date"): (f"{_PROMOTION}?({_COMMON['start_date'][0]})", "date", *_COMMON["date"], _PERIOD),
    ("promotions", "end_date"): (f"{_PROMOTION}?({_COMMON['end_date'][0]})",),
    ("promotions", "type"): (f"{_PROMOTION}?(type|kind|mechanic|mechanism|tactic)",),
    ("promotions", "announced_date"): (f"(announced|announcement|known|planned){_DAY}?",),
    ("prices", "date"): (f"effective(from)?{_DAY}?|{_COMMON['start_date'][0]}", *_COMMON["date"], _PERIOD),
    ("prices", "price"): ("(sell|selling|sales?|retail|shelf|unit|new)price|(verkaufs)?preis|vk|prix|precio",),
    ("forecasts", "date"): (*_COMMON["date"], _PERIOD),
    ("forecasts", "mean"): (f"(forecast|predicted)({_COUNT}|mean|demand)?|prediction|yhat|prognose", _COUNT),
    ("forecasts", "sigma"): ("std|sd|stddev|stdev|standarddeviation",),
    ("forecasts", "made_on"): (f"cutoff{_DAY}?|(created|generated|run){_DAY}|asof(date)?",),
    ("bills-of-materials", "sku"): (f"(parent|assembly){_PRODUCT}?{_ID}?", *_COMMON["sku"]),
}

OPPOSITE = re.compile(f"{_COMMON['active'][1]}|{_COMMON['in_stock'][1]}")
DOUBTFUL_QUANTITY = re.compile(_DOUBTFUL_QUANTITY)
DOUBTFUL_OUTSTANDING = re.compile(_DOUBTFUL_OUTSTANDING)
PRODUCT_NAME = re.compile(_PRODUCT_NAME)
ORDER_NUMBER = re.compile(
    f"({_PO}|so|salesorder|invoice|document|doc|receipt|ticket|transaction|voucher|beleg|auftrags?|rechnungs?){_ID}?|num"
)
PLACE_WORD = re.compile(rf"\b({_PLACE}s?|\w*lager|online|web|webshop|showroom|fba|3pl|hq|main|central)\d*\b")
PARTY_WORD = re.compile(
    r"\b(customer|client|buyer|party|particulars|account|company|contact|payee|kunde|cliente|bill to|ship to|sold to|"
    r"billing|shipping|email|phone|address|memo|salesperson|rep|cashier)\b"
)
# What a report measures, where other tables have products or locations.
MEASURE_WORD = re.compile(
    r"\b(sales|gross|net|orders?|ordered|returns?|returned|refunds?|refunded|discounts?|tax|taxes|shipping|fees?|duties|"
    r"sessions?|views?|visits?|visitors?|clicks?|impressions?|conversion|rate|percent|percentage|customers?|coupons?|"
    r"debit|credit|balance|opening|closing|inwards?|outwards?|in|out|available|reserved|allocated|committed|incoming|"
    r"unavailable|blocked|damaged|transit|received|issued|sold|free|min|max|minimum|maximum|reorder|safety|level|"
    r"weight|length|width|height|volume|size|lead|days|pack|moq|msrp|rrp|mrp|retail|wholesale|barcode|ean|upc|bin|"
    r"forecast|target|budget|actual|expected|counted|difference|variance|physical|system|previous|current)\b"
)
COUNT_WORD = re.compile(rf"\b({_COUNT}|sales|sold|demand)\b")
TOTAL_WORD = re.compile(r"\b((sub|grand)?totals?|sum|summe|gesamt|totaal|totale|average|avg|mean|ytd|q[1-4])\b")
MONEY_WORD = re.compile(r"\b(revenue|value|amount|turnover|umsatz|margin|profit|tax|vat|discount|price|cost|money)\b")
# Numbers on a sales line that say nothing of how many units it holds.
LABEL_WORD = re.compile(
    rf"\b({_ID}|ticket|transaction|invoice|receipt|order|customer|price|money|cost|year|month|week|day|hour|zip)$"
)
# What stands beside products in a sales table, and is not one.
OTHER_WORD = re.compile(
    r"\b(id|customer|client|country|region|city|place|category|group|channel|currency|uom|status|notes?|comments?|"
    r"remarks?|weekday|dayofweek|dow|day of week|holiday|temperature|weather|promo|promotion|payment|unnamed|index)\b"
    rf"|^({_ID}|unit|type|time|hour|quarter|year|month|week|day|(ticket|transaction|invoice|receipt|order)( {_ID})?)$"
)

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
# A remark that changes what the number means, so that the header is no longer simply our column.
_OTHER_MEASURE = re.compile(
    r"year|annu|month|week|day|hour|case|box|carton|pallet|dozen|000|thousand|return|base|\bk\b"
)


@dataclass(frozen=True, slots=True)
class Match:
    name: str
    rank: int
    key: str  # the header as it was compared


def bare_header(header: str) -> str:
    """Without the name of its table or its pivot: `Sales[Qty]`, `sales.qty` and `Sum of Qty` are `Qty`."""
    header = header.strip().removeprefix("#").strip()
    if inner := re.fullmatch(r"(?:[^\[]*[^\[\s])?\[(.+)\]", header):
        header = inner[1]
    return re.sub(r"(?i)^(sum of|summe von) ", "", header)


@lru_cache(maxsize=1 << 15)
def words_of(header: str) -> str:
    """A header as plain words in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare_header(header)).replace("#", " no")
    return " ".join(re.findall(r"[^\W_]+", plain_letters(spaced)))


def key_of(header: str) -> str:
    """A header in the form in which headers are compared."""
    return words_of(header).replace(" ", "")


def is_place(header: str) -> bool:
    """Whether a header could be the name of a location: it is no measure, total, size, year or other known thing."""
    words = COUNT_WORD.sub(
        "", re.sub(r"\b(stock|on hand|inventory|soh|qoh|bestand|in|at)\b", "", words_of(header))
    ).strip()
    if not words or re.fullmatch(r"\d?x*[sml]|[\d ]+", words):
        return False
    if PLACE_WORD.search(words):
        return not (MONEY_WORD.search(words) or TOTAL_WORD.search(words) or re.search(rf"\b(min|max|{_ID})$", words))
    return not any(pattern.search(words) for pattern in (MEASURE_WORD, MONEY_WORD, TOTAL_WORD, OTHER_WORD, LABEL_WORD))


def names_of(kind: Kind) -> tuple[str, ...]:
    """The kind's columns, and the parts of a date where a file may give it in parts."""
    return kind.names + (DATE_PARTS if kind.name in ("demand", "availability") else ())


@lru_cache(maxsize=1 << 15)
def matches(kind_name: str, header: str, remark: str = "") -> tuple[Match, ...]:
    """The columns that a header may stand for. `remark` is what a row of units says under it."""
    if len(header) > 100 or not any(map(str.isalpha, header)):
        return ()
    kind, header = with_helpers(kind_name), bare_header(header)
    whole = _matches_of_key(kind, key_of(f"{header} {remark}"))
    if whole and not CURRENCY.search(f"{header} {remark}".lower()):
        return whole
    remarks = " ".join([*_BRACKETS.findall(header), remark]).lower()
    in_money = CURRENCY.search(f"{header} {remark}".lower())
    name = CURRENCY.sub("", _BRACKETS.sub("", header).lower())
    found = _matches_of_key(kind, key_of(name)) or _matches_of_key(kind, key_of(name.rpartition(".")[2]))
    return tuple(
        match
        for match in found
        if match.name in DATE_PARTS
        or kind.column(match.name).type != "number"
        or not (
            match.name == "outstanding_quantity"
            or _OTHER_MEASURE.search(remarks)
            or (in_money and not re.search("cost|value|price$", match.name))
        )
    )


def _matches_of_key(kind: Kind, key: str) -> tuple[Match, ...]:
    found = {name: rank for name, rank, pattern in reversed(_patterns(kind.name)) if pattern.fullmatch(key)}
    return tuple(Match(name, rank, key) for name, rank in reversed(found.items()))


@lru_cache
def _patterns(kind_name: str) -> list[tuple[str, int, re.Pattern[str]]]:
    return [
        (name, rank, re.compile(pattern))
        for name in names_of(with_helpers(kind_name))
        for rank, pattern in enumerate((name.replace("_", ""), *_OF_KIND.get((kind_name, name), _COMMON.get(name, ()))))
    ]
