"""Accounts, and the hashes of their passwords and tokens."""

from datetime import UTC, datetime

from sqlalchemy import Connection, delete, exists, func, insert, or_, select, update

from replen.db.tables import tokens, users
from replen.records.accounts import Account, Role, User

_IS_API_TOKEN = tokens.c.expires_at.is_(None)


def has_users(connection: Connection) -> bool:
    return bool(connection.scalar(select(exists().select_from(users))))


def read_accounts(connection: Connection) -> list[Account]:
    count = select(func.count()).where(tokens.c.name == users.c.name, _IS_API_TOKEN).scalar_subquery()
    query = select(users.c.name, users.c.role, users.c.password_hash.is_not(None), count).order_by(users.c.name)
    return [Account(name, Role(role), bool(has), n) for name, role, has, n in connection.execute(query)]


def read_user(connection: Connection, name: str) -> tuple[User, str | None] | None:
    """With the hash of the password."""
    row = connection.execute(select(users).where(users.c.name == name)).first()
    return None if row is None else (User(row.name, Role(row.role)), row.password_hash)


def store_user(connection: Connection, user: User, password_hash: str | None) -> None:
    values = {"role": user.role, "password_hash": password_hash}
    if not connection.execute(update(users).where(users.c.name == user.name).values(values)).rowcount:
        connection.execute(insert(users).values(name=user.name, created_at=datetime.now(UTC), **values))


def delete_user(connection: Connection, name: str) -> bool:
    connection.execute(delete(tokens).where(tokens.c.name == name))
    return bool(connection.execute(delete(users).where(users.c.name == name)).rowcount)


def store_token(connection: Connection, name: str, token_hash: str, expires_at: datetime | None) -> None:
    now = datetime.now(UTC)
    connection.execute(delete(tokens).where(tokens.c.expires_at < now))
    connection.execute(insert(tokens).values(token_hash=token_hash, name=name, created_at=now, expires_at=expires_at))


def delete_tokens(connection: Connection, name: str, *, sessions: bool) -> None:
    connection.execute(delete(tokens).where(tokens.c.name == name, ~_IS_API_TOKEN if sessions else _IS_API_TOKEN))


def delete_session(connection: Connection, token_hash: str) -> None:
    connection.execute(delete(tokens).where(tokens.c.token_hash == token_hash, ~_IS_API_TOKEN))


def user_of_token(connection: Connection, token_hash: str) -> User | None:
    query = select(users.c.name, users.c.role).join(tokens, tokens.c.name == users.c.name)
    is_valid = or_(_IS_API_TOKEN, tokens.c.expires_at > datetime.now(UTC))
    row = connection.execute(query.where(tokens.c.token_hash == token_hash, is_valid)).first()
    return None if row is None else User(row.name, Role(row.role))
