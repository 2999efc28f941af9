"""Why a file or a query is refused. A question has `candidates`, and the `option` of ReadOptions that answers."""

from replen.messages import Message


def _question(code: str, option: str, wording: str) -> Message:
    return Message(code, wording).of(option=option)


# Questions
WHICH_DATE_ORDER = _question(
    "which-date-order", "date_order", "{place}: {text} could be {first} or {second}. {way_out}"
)
MIXED_DATE_ORDERS = _question(
    "mixed-date-orders",
    "date_order",
    "{place}: {text} has the day first, but {other} in {other_place} has the month first. "
    "To list the ones that are wrong: {way_out}",
)
SWAPPED_DATES = _question(
    "swapped-dates",
    "date_order",
    "{place}: dates up to the 12th are date cells and later ones are text, so a spreadsheet has probably swapped day "
    "and month in the first. Import the file that it was made from. If the date cells are right, add --date-order "
    "dmy or mdy.",
)
WHICH_DECIMAL_MARK = _question(
    "which-decimal-mark", "decimal", "{place}: {text} could be {first:g} or {second:g}. {way_out}"
)
MIXED_DECIMAL_MARKS = _question(
    "mixed-decimal-marks",
    "decimal",
    "{place}: {text} has a decimal point, but {other} in {other_place} has a decimal comma. "
    "To list the ones that are wrong: {way_out}",
)
WHICH_COLUMN = _question("which-column", "columns", "{place}: {titles} could each be {name}. {way_out}")
MISSING_COLUMN = _question(
    "missing-column", "columns", "{place} has no column for {name}. Its columns are {titles}. {reason}{way_out}"
)
NO_HEADER = _question(
    "no-header",
    "columns",
    "{place} has no header row, and its column for {name} is not evident: it starts with {first_row}. "
    "{reason}Name each column by its position, as in --column {name}=1.",
)
NO_SUCH_HEADER = _question(
    "no-such-header", "columns", "{place} has no column {header} for --column {name}. It has {titles}."
)
REPEATED_HEADER = _question(
    "repeated-header", "columns", "{place}: columns {positions} are all {header}. Name one by position."
)
WHICH_SHEET = _question(
    "which-sheet", "sheet", "{place}: the sheets {candidates} could each hold {kind}. Choose one with --sheet NAME."
)
NO_SUCH_SHEET = _question("no-such-sheet", "sheet", "{place} has no sheet {sheet}. It has {candidates}.")
WHICH_FILE = _question(
    "which-file", "sheet", "{place}: its files {candidates} could each hold {kind}. Choose one with --sheet NAME."
)
NO_SUCH_FILTER_COLUMN = _question(
    "no-such-filter-column", "where", "{place} has no column {header} for --where. It has {titles}."
)
WHICH_MOVEMENTS = _question(
    "which-movements",
    "where",
    "{place}: {title} seems to tell sales from receipts and other movements, but its values are not known. In the "
    'first rows they add up to: {totals}. Name those that are demand, as in --where "{header}={example}". If they are '
    'negative, also add --column "quantity=-{quantity}".',
)
FILTER_KEEPS_NOTHING = _question(
    "filter-keeps-nothing", "where", "{place}: no row passes --where {given}. That column has {candidates}."
)
NO_PRODUCT_ROWS = _question(
    "no-product-rows",
    "columns",
    "{place}: no row names a product in {title}, so nothing was loaded. Export the lines with their products, or "
    "name another column with --column sku=HEADER.",
)
WRONG_ENCODING = Message(
    "wrong-encoding", "{place} is not {encoding} text throughout. Name its encoding with --encoding."
)

# Options
NOT_A_DATE_ORDER = Message("not-a-date-order", "The date order is dmy or mdy, not {given!r}.")
NOT_A_DECIMAL_MARK = Message("not-a-decimal-mark", "The decimal mark is . or , and not {given!r}.")
NOT_AN_ENCODING = Message("not-an-encoding", "{given!r} is not an encoding. Use a name such as utf-8 or cp1252.")
NOT_A_FILTER = Message(
    "not-a-filter", "A filter is HEADER=VALUES or HEADER!=VALUES, such as Status!=Draft,Void, and not {given!r}."
)
NOT_A_COLUMN = Message("not-a-column", "The kind {kind} has no column {given}. {hint}")

# Files
NO_SUCH_FILE = Message("no-such-file", "{place} does not exist.")
NOT_A_FILE = Message("not-a-file", "{place} is not a regular file.")
CANNOT_OPEN = Message("cannot-open", "{place} cannot be opened: {cause}.")
EMPTY_FILE = Message("empty-file", "{place} is empty.")
DAMAGED_FILE = Message("damaged-file", "{place} is damaged or cut short: {cause}.")
DAMAGED_PARQUET = Message("damaged-parquet", "{place} cannot be read as Parquet: {cause}")
DAMAGED_WORKBOOK = Message(
    "damaged-workbook", "{place} cannot be read as a workbook: {cause}. Save it again as xlsx or CSV."
)
HAS_PASSWORD = Message("has-password", "{place} is protected by a password. Save a copy without one.")
NO_TABLE_IN_ARCHIVE = Message(
    "no-table-in-archive", "{place} is an archive with no CSV file or workbook in it. Save the table as xlsx or CSV."
)
NOT_A_TABLE = Message(
    "not-a-table", "{place} holds HTML, XML, JSON or PDF with no table that can be read. Save it as CSV or xlsx."
)
UNKNOWN_FORMAT = Message("unknown-format", "{place} is not text, xlsx, xls, ods or Parquet. Save it as one of those.")
OPEN_QUOTE = Message(
    "open-quote", "{place}, line {line}: a quote opens here and is not closed, so it swallows the next rows."
)

# Matrices
REPEATED_PERIOD = Message(
    "repeated-period", "{place} has {count} columns for the period {period}. Keep only the units."
)
MONEY_AMONG_PERIODS = Message("money-among-periods", "{place}: column {position} holds money. Keep only the units.")
NOT_A_PERIOD = Message(
    "not-a-period",
    "{place}: {title} stands among the periods, but is not a date, week or month. "
    "Correct its header or delete the column.",
)
PERIODS_WITHOUT_YEAR = Message(
    "periods-without-year", "{place}: the periods {examples} have no year. Put the years in a row above them."
)

# Rows
YEARS_RUN_LIKE_DAYS = Message(
    "years-run-like-days",
    "{place}: in dates such as {text}, the last two digits run like days and not like years. "
    "Save them with a year of four digits.",
)
BAD_ROWS = Message(
    "bad-rows",
    "{place} has {how_many}, so none of it was loaded.\n{examples}\n"
    "Correct the file, or add --bad-rows FILE to load the good rows and write the rest there.",
)
BAD_ROWS_IN_FRAME = Message("bad-rows-in-frame", "{place} has {how_many}.\n{examples}")
TOO_MANY_BAD_ROWS = Message(
    "too-many-bad-rows-in-file",
    "{place} has {how_many}, so none of it was loaded.\n{examples}\nThe limit is {limit:,}.",
)
NO_GOOD_ROWS = Message("no-good-rows", "{place} has no good row, so nothing can be loaded.\n{example}")
NO_GOOD_ROWS_WRITTEN = Message(
    "no-good-rows-written", "{place} has no good row, so nothing was loaded. The bad ones are in {path}.\n{example}"
)
BAD_ROWS_OVER_INPUT = Message(
    "bad-rows-over-the-file", "{place} is the file being imported. Choose another file for the bad rows."
)
BAD_ROWS_NOT_WRITTEN = Message("bad-rows-not-written", "The bad rows cannot be written to {place}: {cause}.")

# Limits
TOO_LARGE = Message("too-large", "{place} holds more than the limit of {limit} GiB. Split it into several files.")
PACKED_TOO_TIGHTLY = Message(
    "packed-too-tightly",
    "{place} unpacks to more than {limit} times its size, which is the limit. "
    "If it really is a table, save it as plain CSV.",
)
TOO_MANY_ROWS = Message(
    "too-many-rows", "{place} has more than the limit of {limit:,} rows. Split it into several files."
)
TOO_MANY_COLUMNS = Message("too-many-columns", "{place} has {columns:,} columns, and the limit is {limit:,}.")
SHEET_TOO_LARGE = Message(
    "sheet-too-large",
    "{place} reaches to row {rows:,} and column {columns:,}, past the limit of {limit:,} cells. "
    "Delete any stray cell far from the table, or save the sheet as CSV.",
)
CELL_TOO_LONG = Message(
    "cell-too-long", "{place}: a cell is longer than the limit of {limit:,} characters. Is a quote left open?"
)
LINE_TOO_LONG = Message("line-too-long", "{place} has a line past the limit of {limit:,} characters.")
