"""The buyer's web app: `pages` show what the steps return, and every change goes through `api`."""
