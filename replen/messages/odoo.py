"""About Odoo."""

from replen.messages import Message

NO_KEY = Message("odoo-no-key", "Odoo needs an API key. Put it in the variable REPLEN_ODOO__KEY.")
BAD_KEY = Message(
    "odoo-bad-key",
    "{odoo} refused the API key in REPLEN_ODOO__KEY. A key lasts 90 days at most: make a new one in Odoo, under "
    "My Preferences, Security.",
)
NOT_ODOO = Message("odoo-not-there", "No Odoo answers at {url} (status {status}). Check odoo.url.")
MOVED = Message("odoo-moved", "{url} redirects to {other}. If that is your Odoo, put it in odoo.url.")
NO_DATABASE = Message(
    "odoo-no-database", "{odoo} has no such database, or several to choose from. Name yours in odoo.database."
)
OTHER_VERSION = Message(
    "odoo-other-version",
    "{odoo} is version {version}, and replen has been run against 19.0 alone. Fields and units differ between "
    "versions, so it could order wrong quantities. Import Odoo's exports, or read its database with [source].",
)
FAILED = Message("odoo-failed", "{odoo} refused {method} on {model}: {cause}")
NO_COMPANY = Message("odoo-no-company", "The key's user has no company named {name}. It has {known}.")
NO_WAREHOUSE = Message("odoo-no-warehouse", "The company {name} has no warehouse in Odoo.")
KEPT_MOVING = Message("odoo-kept-moving", "Goods were received in Odoo while its stock and orders were being read.")
OTHER_CURRENCY = Message(
    "odoo-other-currency",
    "planning.currency is {ours}, and the company's currency in Odoo is {theirs}. Make them agree.",
)

CONNECTED = Message("odoo-connected", "{odoo} answers, for the company {company}. Warehouses: {warehouses}.")
NO_RIGHT = Message("odoo-no-right", "The key's user may not {operations} in Odoo. Give it the right {group}.")
NO_APP = Message("odoo-no-app", "Odoo has no {model}. Install its {app} app.")
CODE_MISSING = Message("odoo-code-missing", "It has no internal reference in Odoo, so it goes by its database number.")
CODE_TWICE = Message(
    "odoo-code-twice", "An older product in Odoo has the same internal reference, so its database number is added."
)
ODD_UNIT = Message(
    "odoo-odd-unit", "A vendor's unit measures something else than the product's own, such as kg for pieces."
)
RULES_ORDER_TOO = Message(
    "odoo-rules-order-too",
    "Odoo's reordering rules order these by themselves. Set their trigger to Manual before you send replen's orders.",
)

UNKNOWN = Message("odoo-unknown", "Odoo has no {what} {name}.")
NO_LOCATION = Message("odoo-no-location", "The order names no location, and Odoo has several warehouses.")
NO_SUPPLIER = Message("odoo-no-supplier", "The order names no supplier. Give its products a vendor in Odoo.")
NOT_FOR_PURCHASE = Message("odoo-not-for-purchase", "{sku} is archived in Odoo, or cannot be purchased.")
DRAFT_REFUSED = Message("odoo-draft-refused", "Odoo refused the order: {cause}")
ALREADY_SET = Message("odoo-already-set", "{file} already has an [odoo] section. Change its url there.")
