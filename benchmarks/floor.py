"""The floor: the least that this stack can do for a post, and for a page.

A post commits one row and sends one message. A page reads one row and renders one small template.
"""

from gevent import monkey

monkey.patch_all()

import sys  # noqa: E402
from typing import Any  # noqa: E402

import sqlalchemy as sa  # noqa: E402
from flask import Flask, render_template, request  # noqa: E402
from flask_socketio import SocketIO  # noqa: E402
from flask_sqlalchemy import SQLAlchemy  # noqa: E402

from webapp import server  # noqa: E402
from webapp.settings import Settings  # noqa: E402

settings, port = Settings.from_environment(), sys.argv[-1]
app = Flask(__name__)
app.config["SQLALCHEMY_DATABASE_URI"] = settings.database_url
db: Any = SQLAlchemy(app)
socketio = SocketIO(app, async_mode="gevent")


class Post(db.Model):
    id = sa.Column(sa.Integer, primary_key=True)
    text = sa.Column(sa.Text)


@app.post("/")
def post() -> str:
    db.session.add(Post(text=request.form["text"]))
    db.session.commit()
    socketio.emit("stage", request.form["text"])
    return "ok"


PAGE = app.jinja_env.from_string('<!doctype html><title>.</title><p id="position">{{ text }}</p>')


@app.get("/status/<int:number>")
def page(number: int) -> str:
    return render_template(PAGE, text=db.session.get_one(Post, 1).text)


def durable(connection: Any, record: object) -> None:
    connection.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL")


with app.app_context():
    if db.engine.name == "sqlite":
        sa.event.listen(db.engine, "connect", durable)
    db.create_all()
    db.engine.dispose()
server.run_gunicorn(app, server.listen("127.0.0.1", int(port)), lambda: None, lambda: None)
