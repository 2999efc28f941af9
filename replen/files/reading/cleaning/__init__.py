"""From blocks of cells to clean frames, bad rows and notes."""

from replen.files.reading.cleaning.cleaner import Cleaned, Cleaner
from replen.files.reading.cleaning.repeats import ADDITIVE_KINDS, drop_broken_groups, settle_repeats

__all__ = ["ADDITIVE_KINDS", "Cleaned", "Cleaner", "drop_broken_groups", "settle_repeats"]
