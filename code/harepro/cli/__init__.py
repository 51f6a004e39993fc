"""The `harepro` command: argument parsing and terminal output."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from harepro.pipeline.pins import ensure_pinned
from harepro.support.errors import HareproError, InputError, os_message

__all__ = ["main"]


def main() -> NoReturn:
    arguments = sys.argv[1:]
    ensure_pinned(arguments)
    gc.set_threshold(100_000)  # importing and planning make many objects that live on
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    status = dispatch(arguments)
    gc.freeze()  # or ending takes a tenth of a second
    sys.exit(status)


def dispatch(arguments: Sequence[str]) -> int:
    """Run one command in this process, and return its exit status."""
    import typer

    from harepro.cli.commands import app
    from harepro.cli.options import spread_values
    from harepro.support.blame import as_mistake, own_lines

    try:
        status = app(spread_values(arguments or ["--help"]), prog_name="harepro", standalone_mode=False) or 0
        return _complain("interrupted; run it again to resume", 130) if status == 130 else status
    except typer.TyperException as error:
        message = getattr(error, "format_message", error.__str__)()
        return _complain(f"{message.rstrip('.')}; see `harepro --help`", 2)
    except HareproError as error:
        return _report(error)
    except BrokenPipeError:  # as in `harepro list ikc | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        return _complain(os_message(error), 1)
    except Exception as error:
        if not own_lines(error):
            raise
        return _report(as_mistake(error))


def _report(error: HareproError) -> int:
    for note in getattr(error, "__notes__", ()):
        print(note, file=sys.stderr)
    return _complain(str(error), 2 if isinstance(error, InputError) else 1)


def _complain(message: str, status: int) -> int:
    print("harepro:", " ".join(message.splitlines()), file=sys.stderr)
    return status
