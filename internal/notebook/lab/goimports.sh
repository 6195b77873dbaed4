#!/bin/sh
# GoNB runs "goimports -w main.go" for every cell. Naming the usual packages here
# spares it a search of all modules, in which it may also pick crypto/rand.
set -eu
if [ "$*" = "-w ${GONB_TMP_DIR:-}/main.go" ]; then
  source=$(cat "$2")
  imports=
  toolkit=github.com/dsfkit/dsf
  for path in $toolkit/dsfkit $toolkit/dsfkit/viz $toolkit/datasets math/rand/v2; do
    name=${path%/v2} && name=${name##*/}
    case $source in
    *"/$name\""* | *"/$name/v2\""* | *"	$name \""*) ;; # imported already
    *"$name."*) imports="$imports; import \"$path\"" ;;
    esac
  done
  # On the first line, so that errors keep their line numbers.
  printf 'package main%s%s\n' "$imports" "${source#package main}" >"$2"
fi
exec "$DSFKIT_GOIMPORTS" "$@"
