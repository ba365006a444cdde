"""The entry point for any WSGI server: `app.wsgi:application`."""

import sys

from app.web.application import create_app
from filters.errors import TrendlabError

# Gunicorn gives up on a worker that ends with this status; on any other it starts a new one for ever.
_CANNOT_BOOT = 3

try:
    application = create_app().server
except TrendlabError as error:
    print(error, file=sys.stderr)
    sys.exit(_CANNOT_BOOT)
