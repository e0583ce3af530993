"""The application factory."""

from flask import Flask, url_for
from flask_migrate import Migrate

from webapp import data_folder, web
from webapp.headless import create_headless_app
from webapp.operations import upkeep
from webapp.settings import Settings
from webapp.store.base import db
from webapp.store.schema import MIGRATIONS
from webapp.store.site import find_site
from webapp.web.site.sign_in import set_up_token


def create_app(settings: Settings | None = None) -> Flask:
    """Build the site and bring its database up to date. This starts no background work."""
    settings = settings or Settings.from_environment()
    app = create_headless_app(settings)
    Migrate(app, db, directory=str(MIGRATIONS))
    web.init_app(app, settings)
    with app.app_context():
        upkeep.migrate()
    data_folder.note_database(settings)
    data_folder.hand_over(settings)
    return app


def print_set_up_link(app: Flask, address: str = "") -> None:
    """Until there is an administrator, say how to create one."""
    with app.test_request_context():
        if find_site() is None:
            path = url_for("sign_in.first_administrator", token=set_up_token())
            link = (app.config["SETTINGS"].public_url or address) + path
            print(f"Create the administrator with this one-time link: {link}", flush=True)
