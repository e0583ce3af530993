"""Keeping a site running: starting, checking, backing up, sending mail and tidying."""
