"""The command line's entry point, and how it ends."""

from __future__ import annotations

import os
import re
import sys
import warnings
from concurrent.futures import BrokenExecutor
from typing import NoReturn

import click

from cyclesieve._cli.commands import cyclesieve
from cyclesieve._cli.output import printable
from cyclesieve._cli.streams import prepare_streams

_BAD_INPUT, _LIMIT, _INTERRUPTED = 2, 3, 130

# The library's messages name its arguments.
_FLAGS = {
    r"directed=True": "--directed",
    r"directed=False": "--undirected",
    r"header=True": "--header",
    r"header=False": "--no-header",
    r"(?:pass )?weight=False": "leave out --weight",
    r"weight=True": "--weight",
    r"columns=\('FROM', 'TO'\)": "--columns FROM TO",
    r"columns=[(\[](\d+), (\d+)[)\]]": r"--columns \1 \2",
    r"separator=' '": "--separator space",
    r"(format|parallel|encoding|weight|separator)='(\w+)'": r"--\1 \2",
    r"lifting=Z": "--lifting Z",
    r"edge_data keeps repeated": "each of --cost, --time and --edge-data keeps repeated",
    r"\bedge_data\b": "--edge-data",
    r"max_length=?": "--max-length ",
    r"\bcost and max_cost\b": "--cost and --max-cost",
    r"window needs time": "--window needs --time",
    r"window must be a timedelta, not .*": "--window needs a unit, as in 12h or 7d.",
    r"engine='(\w+)'": r"--engine \1",
    r"memory_limit": "--memory-limit",
    r"Read them with read_graphs": "Choose one with --graph",
}
_QUOTED = r"""(?<=\s)(?<!separator=' )(?!'TO'\))(?:'(?:[^'\\]|\\.)*'|"[^"]*")"""


def _with_flags(text: str) -> str:
    for pattern, flag in _FLAGS.items():
        text = re.sub(pattern, flag, text)
    return re.sub(r"(?<=--max-length) (?=[.,) ])", "", text)


def _say(kind: str, message: object) -> None:
    """File names, and whatever is quoted, stay as the user had them."""
    names = {
        name for typed in sys.argv[1:] for name in re.split(r"[/\\=]", typed) if _with_flags(name) != name
    }
    kept = "|".join([_QUOTED, *map(re.escape, sorted(names, key=len, reverse=True))])
    pieces = re.split(f"({kept})", str(message))
    pieces[::2] = map(_with_flags, pieces[::2])
    click.echo(f"{kind}: {printable(''.join(pieces))}", err=True)


def _fail(status: int, message: object) -> NoReturn:
    _say("error", message)
    sys.exit(status)


def main() -> None:
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    prepare_streams()
    if sys.stdout is None:
        _fail(_BAD_INPUT, "standard output is closed, so the result would be lost.")
    warnings.showwarning = lambda message, *_, **__: _say("note", message)
    try:
        with cyclesieve.make_context("cyclesieve", sys.argv[1:]) as context:
            cyclesieve.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as end:
        sys.exit(end.exit_code)
    except click.ClickException as error:
        error.show()
        sys.exit(_BAD_INPUT)
    except BrokenPipeError:
        # Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        _fail(_INTERRUPTED, "interrupted")
    except (TimeoutError, MemoryError) as error:
        _fail(_LIMIT, str(error) or "out of memory")
    except OSError as error:
        _fail(_BAD_INPUT, f"{error.filename}: {error.strerror}" if error.filename else error)
    except (ValueError, TypeError, OverflowError, ImportError, BrokenExecutor) as error:
        _fail(_BAD_INPUT, error)
