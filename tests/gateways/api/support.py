"""A program that uses the API."""

from assetapp.gateways.api import PREFIX


class Caller:
    """Each call gives the answer's JSON, and fails unless it has the expected status."""

    def __init__(self, app, token):
        self.client = app.test_client()
        self.headers = {"Authorization": f"Bearer {token}"}

    def open(self, method, path, **options):
        return self.client.open(PREFIX + path, method=method, headers=self.headers, **options)

    def call(self, method, path, body=None, status=200, **options):
        response = self.open(method, path, **options, **({} if body is None else {"json": body}))
        assert response.status_code == status, response.text
        if status >= 400:
            assert list(response.json) == ["status", "message", "problems"]
            assert response.json["status"] == status
        return response.json

    def get(self, path, /, expect=200, **query):
        return self.call("GET", path, status=expect, query_string=query)

    def post(self, path, body=None, status=200):
        return self.call("POST", path, body, status)

    def create(self, path, **body):
        return self.post(path, body, 201)

    def patch(self, path, /, **body):
        return self.call("PATCH", path, body)

    def refused(self, method, path, body=None, status=422):
        """The message for each field at fault."""
        problems = self.call(method, path, body, status)["problems"]
        return {problem["field"]: problem["message"] for problem in problems}

    def all(self, path, field=None, /, **query):
        """The items of every page, or one field of each."""
        page = self.get(path, **query)
        items = page["items"]
        while page["next"]:
            page = self.get(path, **query, after=page["next"])
            items += page["items"]
        return [item[field] for item in items] if field else items


def raise_alert(plant, tag="P-1"):
    """12 mm/s is over any default limit, for three days running."""
    rows = "".join(f"2026-03-0{day}T08:00Z,{tag},12\n" for day in (1, 2, 3))
    plant.load("readings", f"time,asset,vibration DE-H [mm/s]\n{rows}")
    plant.run("2026-03-03T09:00")
