"""What `check` finds."""

from replen.messages import Message

# The settings, the connections and the data as a whole
SETTINGS_VALID = Message("settings-valid", "The settings are valid.")
DATABASE_OPENED = Message("database-opened", "Opened the database {name}.")
NO_DATA = Message("no-data", "There is no data yet. Import files, or run `replen plan` to read the source.")
DEMAND_IS_OLD = Message("demand-is-old", "The newest demand is from {newest}, {days:,} days old.")
ITEMS_SOUND = Message("items-sound", "Found no problem in the items. The period is {period}.")
QUERY_WORKS = Message("query-works", "{place} works.{notes}")
QUERY_GIVES_BAD_ROWS = Message("query-gives-bad-rows", "{place} gives bad rows. {problem}")
QUERY_GIVES_NO_ROWS = Message("query-gives-no-rows", "{place} gives no rows.")

# Items
WILL_NOT_BE_PLANNED = Message("will-not-be-planned", "Not planned. {refusal}")
NEVER_COUNTED = Message("never-counted", "Not planned. It has no stock count.")
ZERO_LEAD_TIME = Message("zero-lead-time", "The lead time is 0, which may be an ERP's way to say that it is not set.")
NO_PRICE = Message("no-price", "It has neither unit_cost nor holding_cost, so a price of 1 is assumed.")
CHEAP_SHORTAGE = Message("cheap-shortage", "Its shortage_cost is below its holding_cost, so it will often be short.")
NO_MIN_OR_MAX = Message("no-min-or-max", "min-max needs min_stock and max_stock.")
PACK_OVER_CAPACITY = Message("pack-over-capacity", "Its pack or minimum is above its supplier's capacity.")
UNIT_WITHOUT_SIZE = Message(
    "unit-without-size", "It has a purchase_unit but no purchase_unit_size, so orders show stock units."
)
PACK_SPLITS_UNIT = Message(
    "pack-splits-unit", "Its pack_size is no multiple of its purchase_unit_size, so an order may split one."
)
LEAD_TIME_IS_OFF = Message(
    "lead-time-is-off", "The lead time is given as {given} periods, but past orders took about {real}."
)
YIELD_IS_OFF = Message("yield-is-off", "The yield is given as {given:.0%}, but past orders gave about {real:.0%}.")
CODES_ALIKE = Message("codes-alike", "These codes differ only in case or spaces.")
FUTURE_DEMAND = Message("future-demand", "It has demand dated in the future. Firm orders belong in customer-orders.")
ORDER_OVERDUE = Message("order-overdue", "It has an overdue order. Receive it, cancel it or give it a new date.")
UNKNOWN_REPLACED = Message("unknown-replaced", "It is named under replaces, but no such product exists.")
UNKNOWN_LIKE_SKU = Message("unknown-like-sku", "It is named as a like_sku, but no such product exists.")
UNKNOWN_COMPONENT = Message("unknown-component", "It is named as a component, but no such product exists.")
COUNT_IS_DOUBTFUL = Message("count-is-doubtful", "Its latest stock count is far from what was expected.")
SUPPLIER_IS_A_LOCATION = Message(
    "supplier-is-a-location", "The supplier is named as a location is. If its stock supplies these, give from_location."
)
