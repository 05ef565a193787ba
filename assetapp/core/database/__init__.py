"""Tables, transactions, migrations, the change log and backups, on SQLite and PostgreSQL."""
