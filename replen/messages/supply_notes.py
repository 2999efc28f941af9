"""Notes on transfers, moves, further suppliers and shelf life. A {source} is a supplier's or a location's name."""

from replen.messages import Message

# Transfers and moves
RATIONED = Message(
    "rationed", "{source} is short, and what it has goes where it saves most: {not_sent} of the {asked} are not sent."
)
NOT_SENT = Message(
    "not-sent", "{source} is short, and what it has goes where it saves most: none of the {asked} is sent."
)
MOVED = Message(
    "moved",
    "{source} has more than it will sell in {keep_days} calendar days, and this location would otherwise buy. Moving"
    " saves about {move_saving}.",
)
WITH_MOVE = Message("with-move", "The {moved} on order from another location is a line of this plan.")

# Several suppliers
OTHER_IS_CHEAPER = Message("other-is-cheaper", "From {source}, which is cheaper than the product's own supplier.")
USUAL_IS_SHUT = Message(
    "usual-is-shut", "From {source}, since the usual supplier is shut. That costs {extra_cost} more."
)
BRIDGES = Message(
    "bridges",
    "Until an order from the usual supplier can arrive, you will sell about {gap_sales} and have {gap_supply} to sell."
    " This comes {sooner} sooner, and the speed costs {extra_cost}.",
)
USUAL_IS_FULL = Message("usual-is-full", "The usual supplier is at its capacity. Buying here costs {extra_cost} more.")
WITH_RUSH = Message("with-rush", "Of what is on order, {rush} is a line of this plan, from a faster supplier.")
REST_ELSEWHERE = Message("rest-elsewhere", "A line from another supplier makes up {made_up} of that.")

# Shelf life
EXPIRES_UNSOLD = Message("expires-unsold", "A further {unsold} will expire before it is sold, and is not counted.")
HAS_EXPIRED = Message("has-expired", "The count has {expired} past their expiry date, which are not counted.")
