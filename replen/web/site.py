"""What one running app holds."""

from dataclasses import dataclass, field
from typing import Any

from replen.records.accounts import User
from replen.settings import Settings
from replen.web.jobs import Jobs
from replen.web.sign_in_limit import SignInLimit


@dataclass
class Site:
    settings: Settings
    local_user: User | None  # who everyone is while there are no accounts; None off loopback
    jobs: Jobs = field(default_factory=Jobs)
    sign_ins: SignInLimit = field(default_factory=SignInLimit)
    order_book: tuple[Any, list[Any]] = (None, [])  # its version, and its lines
