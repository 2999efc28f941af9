"""The care of Prefect's server: finding one, starting one, and watching its runs."""
