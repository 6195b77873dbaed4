#!/bin/sh
# GoNB runs a bare "go get" for every cell. It takes time, and can fetch nothing: add-module does that.
if [ "$*" = get ] && [ "${GOPROXY:-}" = off ]; then
  exit 0
fi
# Linking is most of a cell's time, and is quicker if it collects garbage only when it must.
if [ "${1:-}" = build ]; then
  export GOGC=off GOMEMLIMIT=768MiB
fi
exec "$DSFKIT_GO" "$@"
