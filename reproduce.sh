#!/bin/sh
# The entry point that Econ-ARK's REMARK catalogue expects. Each flag is a make target.
set -eu
cd "$(dirname "$0")"

usage="usage: ./reproduce.sh [--envt] [--data] [--comp min|full|max] [--docs] [--all]; with no flag, --all"
targets=
while [ $# -gt 0 ]; do
    case $1 in
        --envt) targets="$targets doctor" ;;
        --data | --docs | --all) targets="$targets ${1#--}" ;;
        --comp)
            case ${2:-} in
                min | full | max) targets="$targets comp-$2"; shift ;;
                "" | --*) targets="$targets comp-min" ;;
                *) echo "unknown profile $2; $usage" >&2; exit 2 ;;
            esac ;;
        --help | -h) echo "$usage"; exit 0 ;;
        *) echo "unknown option $1; $usage" >&2; exit 2 ;;
    esac
    shift
done
exec make ${targets:-all}
