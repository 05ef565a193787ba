"""The web application. Any WSGI server can load `assetapp.app:create_app()`.

It puts the areas' pages together, and may use all but `cli`.
"""

from assetapp.app.factory import create_app

__all__ = ["create_app"]
