"""Telling a post from today's forms from one that was written for an earlier release.

A program keeps working with the fields that it has always sent, so only today's forms are asked a
new question.
"""

from flask import request

EDITION = "3"  # every form carries this; raise it when a release's forms gain a field or a question


def is_older_post() -> bool:
    return request.method == "POST" and request.form.get("edition") != EDITION
