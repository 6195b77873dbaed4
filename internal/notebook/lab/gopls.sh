#!/bin/sh
# GoNB does not always stop its gopls, so gopls leaves once its kernel has gone.
exec "$(dirname "$0")/../bin/gopls" -listen.timeout=30s "$@"
