"""The subprocess behind `run_in_subprocess`: calls come on stdin, their answers on stdout."""

import gc
import os
import pickle
import signal
import sys

from flask_babel import force_locale
from sqlalchemy.orm import configure_mappers

from webapp.headless import create_headless_app
from webapp.i18n import DEFAULT_LANGUAGE
from webapp.messages import Refused
from webapp.progress import on_progress
from webapp.store.base import db
from webapp.subprocesses import RowsByKey, why_stopped


def main() -> None:
    replies, sys.stdout = sys.stdout.buffer, sys.stderr

    def reply(kind: str, value: object) -> None:
        RowsByKey(replies).dump((kind, value))
        replies.flush()

    signal.signal(signal.SIGINT, signal.SIG_DFL)  # end quietly with the server
    gc.set_threshold(200_000)
    on_progress.set(lambda share: reply("progress", share))
    app = create_headless_app(pickle.load(sys.stdin.buffer), read_only=True)
    configure_mappers()
    gc.freeze()
    while sys.stdin.buffer.peek():  # type: ignore[union-attr]
        with app.app_context():
            language, call = pickle.load(sys.stdin.buffer)
            try:
                with force_locale(language or DEFAULT_LANGUAGE):
                    reply("result", call())
            except Refused as refusal:
                reply("refused", refusal.reasons)
            except Exception as error:
                app.logger.exception("Long work failed")
                reply("refused", Refused(why_stopped(error)).reasons)
            db.session.remove()
            db.engine.dispose()  # it may now wait for days
    os._exit(0)  # the caller waits, and freeing everything piece by piece takes long


if __name__ == "__main__":
    main()
