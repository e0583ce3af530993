"""The filters and names that every template has. A job adds its own with `app_template_global`."""

from types import SimpleNamespace

from flask import Flask
from flask_babel import get_locale
from jinja2 import Environment, StrictUndefined
from jinja2.runtime import Macro
from markupsafe import Markup

from webapp.actions.permits import Act
from webapp.i18n import say, translator
from webapp.messages import spell
from webapp.rules import counts
from webapp.rules.slip_states import SlipState
from webapp.rules.stages import Stage
from webapp.rules.timetable import Step
from webapp.store.site import find_site
from webapp.vietnamese.codes import grouped
from webapp.vietnamese.words import write_dong
from webapp.web.forms.editions import EDITION
from webapp.web.forms.submissions import new_submission
from webapp.web.guards.access import actor, can, in_staff_area
from webapp.web.guards.identity import signed_in_staff
from webapp.web.rendering import labels, navigation
from webapp.web.rendering.drawings import qr_code
from webapp.web.rendering.guidance import next_step
from webapp.web.rendering.pages import Listing, here_with

_GLOBALS = (
    *(Act, SlipState, Stage, Step),
    *(actor, can, in_staff_area, signed_in_staff, find_site, get_locale, new_submission, next_step),
    *(labels.desk_name, labels.priced, labels.stage_shown, labels.tone, here_with),
    *(
        navigation.home_page,
        navigation.first_page_of,
        navigation.is_button,
        navigation.on_this_side,
    ),
    *(navigation.offering_tabs, navigation.site_tabs, navigation.other_languages),
)


def init_app(app: Flask) -> None:
    jinja = app.jinja_env
    jinja.trim_blocks = jinja.lstrip_blocks = True
    jinja.undefined = StrictUndefined
    jinja.globals["_"] = jinja.globals["gettext"] = _gettext
    jinja.globals.update(ngettext=_ngettext, counted=counts, EDITION=EDITION)
    jinja.filters.update(
        say=say, words=write_dong, grouped=grouped, qr=qr_code, dotted=labels.dotted
    )
    jinja.tests.update(
        listing=lambda rows: isinstance(rows, Listing), wide=labels.are_wide, usable=can
    )
    jinja.globals.update({each.__name__: each for each in _GLOBALS})
    _share_components(jinja)


def _gettext(text: str, /, **values: object) -> Markup:
    """Translate for `_()`. The catalogue's sentence is markup, and the values are escaped."""
    return Markup(translator().gettext(text)) % values


def _ngettext(singular: str, plural: str, number: int, /, **values: object) -> Markup:
    """Translate a sentence with a count, as `Plural` does."""
    sentence = translator().ngettext(singular, plural, number)
    return Markup(sentence) % {"count": spell(number), **values}


def _share_components(jinja: Environment) -> None:
    """Make every macro under templates/components/ available as `ui.NAME`, with no import."""
    jinja.globals["ui"] = ui = SimpleNamespace()
    for name in jinja.list_templates(filter_func=lambda name: name.startswith("components/")):
        exported = vars(jinja.get_template(name).module)
        vars(ui).update({key: each for key, each in exported.items() if isinstance(each, Macro)})
