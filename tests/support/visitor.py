"""Using the pages as a browser would, without one."""

from bs4 import BeautifulSoup

from assetapp.maintenance.inspections.models import Item
from assetapp.maintenance.inspections.sheet import input_name
from tests.support.files import rows_of


def ask(label):
    """The name of the input for an inspection's question."""
    return input_name(Item(kind="check", label=label))


class Page:
    def __init__(self, response):
        self.status = response.status_code
        self.path = response.request.full_path.rstrip("?")
        self.html = BeautifulSoup(response.text, "html.parser")
        self.text = " ".join(self.html.get_text(" ").split())

    def error_at(self, name):
        return " ".join(
            error.text for error in self.html.select(f'[id$="{name}-about"] .invalid-feedback')
        )


class Visitor:
    """Fills in forms as a browser would, so with their CSRF tokens and the values shown."""

    def __init__(self, app):
        self.client = app.test_client()

    def open(self, path):
        return Page(self.client.get(path, follow_redirects=True))

    def fetch(self, path):
        with self.client.get(path) as response:
            assert response.status_code == 200, path
            return response.data

    def export(self, path):
        return rows_of(self.fetch(path).decode("utf-8-sig"))

    def submit(self, page, action=None, /, **typed):
        page = self.open(page) if isinstance(page, str) else page
        where = f'[action="{action}"]' if action else ":is(:not([action]), [data-sheet])"
        form = page.html.select_one(f"main form[method=post]{where}")
        assert form, f"no such form on {page.path}: {page.text}"
        return self.post(form.get("action", page.path), self.filled(form) | typed)

    def post(self, path, data):
        return Page(self.client.post(path, data=data, follow_redirects=True))

    def press(self, path, **data):
        """Post with a valid token, whether or not a page offers the button."""
        token = self.open("/").html.select_one("[name=csrf_token]")["value"]
        return self.post(path, data | {"csrf_token": token})

    @staticmethod
    def filled(form):
        data = {}
        for control in form.select("input[name], textarea[name], select[name]"):
            if control.name == "select":
                chosen = control.select_one("[selected]") or control.option
                data[control["name"]] = chosen["value"] if chosen else ""
            elif control.name == "textarea":
                data[control["name"]] = control.text.removeprefix("\r\n").removeprefix("\n")
            elif control.get("type") not in ("radio", "checkbox", "file") or control.has_attr(
                "checked"
            ):
                data.setdefault(control["name"], []).append(control.get("value", ""))
        return data


def enter(demo, role):
    visitor = Visitor(demo)
    visitor.submit("/sign-in", f"/demo/{role}")
    return visitor
