#!/bin/sh
# The quick run: the main exhibits, with no download.
exec sh "$(dirname "$0")/reproduce.sh" --comp min "$@"
