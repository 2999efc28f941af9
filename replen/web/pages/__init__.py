"""The screens. They only read: what changes anything is a call to the API from the page's script.

A page reads a job before its results. The other way round, it could show old results for a job that has just ended.
"""
