#!/bin/sh
# The quick run: the main exhibits, with no download.
exec "$(dirname "$0")/reproduce.sh" --comp min "$@"
