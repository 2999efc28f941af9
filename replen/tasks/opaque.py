"""Carries arrays and settings between tasks."""

from typing import Generic, TypeVar

Content = TypeVar("Content")


class Opaque(Generic[Content]):
    """A plain class, because Prefect walks through every list and dataclass that a task is given."""

    def __init__(self, content: Content) -> None:
        self.content = content

    def take(self) -> Content:
        """Hands the content over for good. Prefect keeps each task's result until the flow ends."""
        content = self.content
        del self.content
        return content
