"""A sale's regulation, written from its terms.

`articles.txt` has the site's wording and `fields` what fills it in. `composing` joins them with the
organiser's own words, and `papers` and `amendments` make papers of the outcome.
"""
