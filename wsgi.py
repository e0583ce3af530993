"""The site for a WSGI server: `gunicorn --worker-class gevent wsgi:app`.

Settings come from the environment; HOMPHIEU_DATA names the data folder.
"""

from gevent import monkey

monkey.patch_all()  # before anything makes a lock or a socket

from webapp import server  # noqa: E402
from webapp.app import create_app, print_set_up_link  # noqa: E402
from webapp.operations import upkeep  # noqa: E402
from webapp.settings import Settings  # noqa: E402

app = create_app(server.prepare_to_serve(Settings.from_environment()))
upkeep.start(app)
print_set_up_link(app)
