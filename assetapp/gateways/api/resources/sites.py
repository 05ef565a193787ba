"""The sites that assets belong to."""

from flask import abort
from sqlmodel import select

from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db
from assetapp.gateways.api.fields import api_values, gives, takes
from assetapp.gateways.api.paging import Page, Paged, page_of
from assetapp.gateways.api.resource import Resource
from assetapp.gateways.api.schema import Input, Output
from assetapp.plant.accounts.access import stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets import models
from assetapp.plant.assets.fields import SITE_FIELDS
from assetapp.plant.assets.service import find_site, save_site

resource = Resource(
    "sites", _l("Sites"), _l("A site's time zone and altitude apply to its assets.")
)


@gives(SITE_FIELDS)
class Site(Output):
    pass


@takes(SITE_FIELDS)
class NewSite(Input):
    pass


@takes(SITE_FIELDS, partly=True)
class SiteChanges(Input):
    pass


@resource.operation("GET /sites", Role.VIEWER, _l("List sites"))
def list_sites(query: Paged) -> Page[Site]:
    return page_of(select(models.Site), query, _show)


@resource.operation("POST /sites", Role.PLANNER, _l("Add a site"), status=201)
def create_site(body: NewSite) -> Site:
    return _show(save_site(db(), None, body.given(), stamp()))


@resource.operation("GET /sites/<name:name>", Role.VIEWER, _l("Read a site"))
def get_site(name: str) -> Site:
    return _show(_site_at(name))


@resource.operation("PATCH /sites/<name:name>", Role.PLANNER, _l("Change a site"))
def update_site(name: str, body: SiteChanges) -> Site:
    return _show(save_site(db(), _site_at(name), body.given(), stamp()))


def _site_at(name: str) -> models.Site:
    return find_site(db(), name) or abort(404)


def _show(site: models.Site) -> Site:
    return Site(**api_values(SITE_FIELDS, site))
