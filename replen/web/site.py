"""What one running app holds."""

from replen.records.accounts import User
from replen.settings import Settings
from replen.steps.buying.open_orders import WholeOrderBook
from replen.web.jobs import Jobs
from replen.web.sign_in_limit import SignInLimit


class Site:
    def __init__(self, settings: Settings, local_user: User | None) -> None:
        self.settings = settings
        self.local_user = local_user  # who everyone is until there are accounts; None off loopback
        self.jobs, self.sign_ins, self.order_book = Jobs(), SignInLimit(), WholeOrderBook(settings)
