"""Accounts, sessions and API tokens. Only hashes are stored."""

import hashlib
import re
import secrets
from datetime import UTC, datetime, timedelta
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from replen.db import accounts
from replen.db.database import open_database
from replen.errors import InvalidInput
from replen.messages import app
from replen.records.accounts import Account, Role, User
from replen.settings import Settings

SHORTEST_PASSWORD, LONGEST_PASSWORD = 8, 1024
_hasher = PasswordHasher()


def add_user(settings: Settings, name: str, role: Role | None, password: str | None) -> User:
    """For a name that exists, what is given replaces what it had. A new password ends its sessions."""
    if not re.fullmatch(r"\w[\w .@-]{0,63}", name):
        raise InvalidInput(app.BAD_NAME.of(name=name))
    if password is not None and not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InvalidInput(app.BAD_PASSWORD.of(least=SHORTEST_PASSWORD, most=LONGEST_PASSWORD))
    new_hash = password and _hasher.hash(password)
    with open_database(settings).writing() as connection:
        before, old_hash = accounts.read_user(connection, name) or (User(name, Role.BUYER), None)
        accounts.store_user(connection, user := User(name, role or before.role), new_hash or old_hash)
        if new_hash:
            accounts.delete_tokens(connection, name, sessions=True)
    return user


def remove_user(settings: Settings, name: str) -> None:
    with open_database(settings).writing() as connection:
        if not accounts.delete_user(connection, name):
            raise InvalidInput(app.NO_SUCH_USER.of(name=name))


def list_users(settings: Settings) -> list[Account]:
    with open_database(settings).reading() as connection:
        return accounts.read_accounts(connection)


def new_token(settings: Settings, name: str, *, revoke_others: bool = False) -> str:
    with open_database(settings).writing() as connection:
        if accounts.read_user(connection, name) is None:
            raise InvalidInput(app.NO_SUCH_USER.of(name=name))
        if revoke_others:
            accounts.delete_tokens(connection, name, sessions=False)
        accounts.store_token(connection, name, _hashed(token := _secret()), None)
    return token


def sign_in(settings: Settings, name: str, password: str) -> tuple[User, str] | None:
    """With the session's token. An unknown name takes as long to refuse as a wrong password."""
    with open_database(settings).reading() as connection:
        found = accounts.read_user(connection, name)
    try:
        _hasher.verify((found and found[1]) or _decoy(), password)
    except VerificationError:
        return None
    with open_database(settings).writing() as connection:
        if found is None or accounts.read_user(connection, name) != found:  # It was changed meanwhile.
            return None
        ends = datetime.now(UTC) + timedelta(hours=settings.app.session_hours)
        accounts.store_token(connection, name, _hashed(token := _secret()), ends)
    return found[0], token


def sign_out(settings: Settings, token: str) -> None:
    with open_database(settings).writing() as connection:
        accounts.delete_session(connection, _hashed(token))


def identify(settings: Settings, token: str | None) -> tuple[bool, User | None]:
    """Whether there are accounts, and whose token this is."""
    with open_database(settings).reading() as connection:
        user = accounts.user_of_token(connection, _hashed(token)) if token else None
        return user is not None or accounts.has_users(connection), user


def _secret() -> str:
    return f"replen_{secrets.token_urlsafe(32)}"


def _hashed(token: str) -> str:
    """A token is too random to guess, so a quick hash is enough."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


@cache
def _decoy() -> str:
    return _hasher.hash(_secret())
