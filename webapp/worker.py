"""The subprocess behind `run_apart`: one call comes in on stdin, its answer goes to stdout."""

import gc
import os
import pickle
import sys

from flask_babel import force_locale

from webapp.apart import RowsByKeyReader, on_progress
from webapp.core import create_core
from webapp.i18n import DEFAULT_LANGUAGE
from webapp.messages import Refused


def main() -> None:
    replies, sys.stdout = sys.stdout.buffer, sys.stderr

    def reply(kind: str, value: object) -> None:
        pickle.dump((kind, value), replies)
        replies.flush()

    if hasattr(os, "nice"):
        os.nice(10)  # keying and the room screen come first
    gc.set_threshold(200_000)
    settings, language = pickle.load(sys.stdin.buffer)
    on_progress.set(lambda share: reply("progress", share))
    app = create_core(settings, read_only=True)
    with app.app_context(), force_locale(language or DEFAULT_LANGUAGE):
        function, args, kwargs = RowsByKeyReader(sys.stdin.buffer).load()
        try:
            reply("result", function(*args, **kwargs))
        except Refused as refusal:
            reply("refused", refusal.reasons)


if __name__ == "__main__":
    main()
