"""replen's own tables: their migrations, and every query on them."""

from sqlalchemy import Connection

__all__ = ["Connection"]
