"""The users of the web app, and what they did."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum


class Role(StrEnum):
    """Each may do all that those before it may."""

    VIEWER = "viewer"
    BUYER = "buyer"
    ADMIN = "admin"


@dataclass(frozen=True, slots=True)
class User:
    name: str
    role: Role

    def may(self, role: str) -> bool:
        return list(Role).index(self.role) >= list(Role).index(Role(role))


@dataclass(frozen=True)
class Account:
    """As `users list` lists it: the fields are its columns, in order."""

    name: str
    role: Role
    has_password: bool
    tokens: int


@dataclass(frozen=True, slots=True)
class LoggedAction:
    done_at: datetime
    done_by: str
    code: str
    text: str
