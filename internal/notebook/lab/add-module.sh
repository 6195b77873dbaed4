#!/bin/sh
# Lets the running notebook import another module: !add-module PATH@VERSION
set -eu
cd "$GONB_TMP_DIR"
GOPROXY=$DSFKIT_GOPROXY go get "$@"
