"""What the web app and its accounts say."""

from replen.messages import Message, errors, refusals

# Accounts
BAD_NAME = Message("bad-name", "A name has 1 to 64 letters, digits, spaces or any of . _ - @, and not {name!r}.")
BAD_PASSWORD = Message("bad-password", "A password needs {least} to {most:,} characters.")
NO_SUCH_USER = Message("no-such-user", "There is no account named {name!r}. `replen users list` shows them.")
WRONG_PASSWORD = Message("wrong-password", "The name or the password is wrong.")
TOO_MANY_TRIES = Message("too-many-tries", "There were too many failed sign-ins. Try again in {minutes} minutes.")
NOT_SIGNED_IN = Message("not-signed-in", "Sign in first, or send a token as Authorization: Bearer.")
NEEDS_ROLE = Message("needs-role", "This needs the role {needed}, and {name} is a {role}.")
NEEDS_ACCOUNTS = Message(
    "needs-accounts",
    "Others could reach {host}, so the app needs accounts. Add one with `replen users add NAME --role admin`.",
)
CANNOT_LISTEN = Message("cannot-listen", "The app cannot listen on {host}, port {port}: {cause}. Choose another.")

# Requests
FOREIGN_HOST = Message(
    "foreign-host", "With no accounts, the app answers only at 127.0.0.1 or localhost, and not through a proxy."
)
FOREIGN_SITE = Message("foreign-site", "The request came from another site, and was refused.")
TOO_LARGE = Message("request-too-large", "The request is larger than {megabytes:g} MB.")
FILE_TOO_LARGE = Message(
    "upload-too-large",
    "The file is larger than {megabytes:g} MB. Zip it, raise app.max_upload_mb, or use `replen import`.",
)
BAD_REQUEST = Message("invalid-input", "{problems}")
NO_SUCH_PAGE = Message("not-found", "There is nothing at this address.")
UNEXPECTED = Message("unexpected", "Something went wrong in replen. Its log has the cause.")

# Deciding
CHANGED_MEANWHILE = Message("changed-meanwhile", "Nothing was ordered or changed. {changes}")
PLAN_REPLACED = Message("plan-replaced", "A newer plan has replaced this one. Nothing was ordered or changed.")
NEWER_PLAN = Message("newer-plan", "{item}: a newer plan recommends {now:,.12g}, where it was {was:,.12g}.")
NOT_IN_THE_PLAN = Message("not-in-the-plan", "Recommendation {recommendation_id} is not in the current plan.")
APPROVED_BY = Message("approved-by", "{item}: {by} has already approved {quantity:,.12g}.")
REJECTED_BY = Message("rejected-by", "{item}: {by} has already rejected it.")
AND_MORE = Message("and-more", "And {count:,} more.")
DECIDED_TWICE = Message("decided-twice", "Recommendation {recommendation_id} is given two different decisions.")
NO_SUCH_DECISION = Message("no-such-decision", "There is no approval or rejection number {decision_id}.")
CANNOT_UNDO = Message(
    "cannot-undo", "Nothing was undone. {item} has been sent, received or matched. Cancel it in the order book."
)
PLAN_AGAIN = Message("plan-again", "The plan was made after that decision. Plan again to get a recommendation.")
ORDER_CHANGED = Message(
    "order-changed", "Nothing was marked: {now:,} of these lines are to be sent, and not {seen:,}. Download it again."
)
BOTH_WAYS = Message("both-ways", "Match {match_id} cannot be both confirmed and undone.")
LINE_CHANGED = Message("line-changed", "Nothing was changed: the line now awaits {outstanding:,.12g}.")
LINE_CLOSED = Message("line-closed", "Nothing was changed: the line is no longer open.")

# Items and jobs
NO_SUCH_ITEM = Message("no-such-planned-item", "The current plan has no such item.")
SOURCE_OWNS = Message("source-owns", "{column} comes from the source, which would overwrite it. Change it there.")
QUANTITY_OR_UPLIFT = Message("quantity-or-uplift", "A forecast needs a quantity or an uplift, and not both.")
ENDS_BEFORE_START = Message("last-day-before-first", "The last day, {end}, is before the first, {start}.")
MIN_ABOVE_MAX = Message("min-above-max", "min_stock, {low:g}, would be above max_stock, {high:g}.")
PLANNED_APART = Message("planned-apart", "The limits that it shares with other products are left out of this figure.")
ALREADY_RUNNING = Message("already-running", "{by} has started another {kind}. Wait until it ends.")
NO_SUCH_JOB = Message("no-such-job", "No {kind} has been started from the app.")
NO_BACKTEST = Message("no-backtest-yet", "No backtest has been run.")
JOB_DIED = Message("job-died", "Its process ended before it had finished.")

# Who did what
UNDID = Message("undid", "Undid {decisions}: {items}.")
SENT = Message("sent", "Marked {lines} as sent: {orders}.")
CHANGED_ITEM = Message("changed-item", "Changed {item}: {changes}.")
LOADED = Message("loaded", "Loaded {rows} of {kind} from {name}.")
STARTED = Message("started", "Started a {kind}.")
SETTLED = Message("settled", "Settled matches: {confirmed} as one order, and {undone:,} as two.")

# The same messages as the commands give, without their flags.
IN_THE_APP = {
    errors.NO_PLAN.code: "There is no plan yet. Load your data, and start one under Runs.",
    errors.NO_PROJECTION.code: "There is no projection yet. Start one under Outlook.",
    errors.NO_ITEMS.code: "There is nothing to plan yet. Load demand, products and stock under Data.",
    errors.CANCEL_INSTEAD.code: "Cannot {action} {item}: {refusal}. Undo that first.",
    errors.RECEIPT_TOO_LARGE.code: "{item} awaits {outstanding:,.12g}, and {quantity:,.12g} is far more.",
    errors.BAD_VALUE.code: "{key} cannot be {value}: {cause}",
    errors.AMEND_WHAT.code: "Give a new due date, a new quantity or both.",
    refusals.NOT_WHOLE_PACKS.code: "the quantity must be a multiple of {pack_size:g}{minimum}, and {quantity:g} is not",
}
