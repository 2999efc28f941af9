"""Tables, migrations, bulk reads and writes, and source databases."""
