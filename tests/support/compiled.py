"""Sharing compiled SQL, templates and routes between tests.

Each test has a database and an application of its own, which would compile them all again. That
takes longer than most tests do. No data is shared.
"""

import sqlalchemy as sa
from flask import Flask
from jinja2 import FileSystemBytecodeCache
from werkzeug.routing import Rule


class StatementCache(dict):
    """SQLAlchemy keys a statement by its engine's own dialect. This uses the dialect's name."""

    def get(self, key, default=None):
        dialect, *statement = key
        return super().get((dialect.name, *statement), default)

    def __setitem__(self, key, compiled):
        dialect, *statement = key
        super().__setitem__((dialect.name, *statement), compiled)


class SharedRule(Rule):
    """Werkzeug compiles two functions for each route, which build its addresses."""

    builders = {}  # noqa: RUF012

    def _compile_builder(self, append_unknown=True):
        key = (self.rule, repr(self.defaults), append_unknown)
        if key not in self.builders:
            self.builders[key] = super()._compile_builder(append_unknown)
        return self.builders[key]


def share_compiled_code(template_folder):
    statements = StatementCache()

    @sa.event.listens_for(sa.Engine, "engine_connect")
    def use_shared_statements(connection):
        connection.execution_options(compiled_cache=statements)

    Flask.jinja_options = {"bytecode_cache": FileSystemBytecodeCache(template_folder)}
    Flask.url_rule_class = SharedRule
