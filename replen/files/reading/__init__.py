"""Files as people save them, and rows from source queries, turned into clean tables of one import kind."""

from replen.files.reading.options import ReadOptions, options_for
from replen.files.reading.queries import CleanRows, clean_rows
from replen.files.reading.reading import Reading, read_file, read_frame
from replen.files.reading.summary import Summary

__all__ = ["CleanRows", "ReadOptions", "Reading", "Summary", "clean_rows", "options_for", "read_file", "read_frame"]
