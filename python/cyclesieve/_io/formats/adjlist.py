"""Adjacency lists: a vertex and then its neighbours on each line, as networkx writes or with a colon."""

from __future__ import annotations

import re
from typing import NamedTuple

from cyclesieve._io.formats import showg
from cyclesieve._io.linewise import Edges, top_lines
from cyclesieve._io.listed import Listed, Request, as_labels, number, words

_SAMPLE = 200
_SUFFIXES = ("adjlist", "adj", "adjacency")
_CLOSERS = ",; \t"
_COMMENT = re.compile(r"(^|\s)#.*|^%(\s.*|$)")
_COLON = re.compile(r":(?:\s|$)")
_BARE_COLON = re.compile(":")
_TUPLES = re.compile(r"\([^()]*\)|[^\s,;]+")
_WITH_WEIGHT = re.compile(r"[^,:=(]+[,:=(] ?[-+.0-9]+\)?|\(.*, ?[-+.0-9]+\)")
_ATTRIBUTES = re.compile(r"[\s,;|]\{(.*:.*)?\}$")
_PYTHON = re.compile(
    r"""\s*(\w+\s*=\s*)?(defaultdict\(<[^>]*>,\s*)?(
        \{\s*([-.\w]+|'[^'\n]*'|"[^"\n]*"|\([^()\n]*\))\s*:[\s\[{(](?![^{}\n]*\}.*\{)
      | [\[{]\s*[(\[][^(),\[\]\n]*,[^()\[\]\n]*[)\]],
    )""",
    re.VERBOSE,
)
"""The start of a printed dictionary, or of a list of pairs."""


class _Punctuation(NamedTuple):
    mark: re.Pattern[str] | None
    """What ends the first cell, if not the separator."""
    separator: str
    closers: str = ""
    """What may end a line, and is no part of a name."""

    def cells(self, text: str) -> list[str]:
        text = text.rstrip(self.closers)
        first, *rest = self.mark.split(text, maxsplit=1) if self.mark else ["", text]
        listed = "".join(rest).strip()
        if self.mark and listed[:1] in ("[", "{"):
            listed = re.sub(r"^.|[\]}],?$", "", listed)
        if self.mark and self.mark.pattern == "->":
            listed = listed.replace("->", self.separator)
        if self.separator == "(":
            cells = _TUPLES.findall(listed)
        else:
            cells = words(listed) if self.separator == " " else _split(listed, self.separator)
        names = (cell.strip() for cell in [first, *cells])
        return [_unquoted(name) for name in names if name]


def _split(text: str, separator: str) -> list[str]:
    if '"' not in text or len(separator) > 1:
        return text.split(separator)
    return re.findall(rf'(?:"[^"]*"|[^{re.escape(separator)}])+', text)


def _unquoted(name: str) -> str:
    return name[1:-1] if name[2:] and name[0] == name[-1] and name[0] in "\"'" else name


def _uncommented(text: str) -> str:
    if '"' in text and text[0] != "#":
        return text
    return _COMMENT.sub("", text) if "#" in text or text[0] == "%" else text


def _sample(request: Request) -> list[str]:
    return list(filter(None, map(_uncommented, top_lines(request, _SAMPLE, "#"))))


def _layout(request: Request, top: list[str]) -> _Punctuation:
    if not _is_networkx(request):
        lines = [text.rstrip(_CLOSERS) for text in top]
        return _likely_layout(request, lines)._replace(closers=_CLOSERS)
    likely = _likely_layout(request, top)
    present = [mark for mark in " \t,;|" if any(mark in text for text in top)]
    if request.separator or likely.separator == "(" or len(present) < 2:
        return likely
    # One mark is the delimiter, and the others are within names. A tab is also white space.
    present = [mark for mark in present if mark != " " or "\t" not in present]
    possible = [mark for mark in present if _gives_each_a_line(request, _Punctuation(None, mark))]
    if len(possible) > 1:
        raise ValueError(f"the names may be parted by {possible[0]!r} or {possible[1]!r}. Pass separator.")
    return _Punctuation(None, possible[0]) if possible else likely


def _gives_each_a_line(request: Request, layout: _Punctuation) -> bool:
    """Whether every vertex begins exactly one line, as when networkx writes."""
    owners, neighbours = set[str](), set[str]()
    for line in request.lines():
        if cells := layout.cells(_uncommented(line.text)):
            if cells[0] in owners:
                return False
            owners.add(cells[0])
            neighbours.update(cells[1:])
    return neighbours <= owners


def _likely_layout(request: Request, top: list[str]) -> _Punctuation:
    joined = [text for text in top if re.search(r"[\s,;|:]", text)]
    mark = None
    if joined and all(_COLON.search(text) for text in joined):
        mark = _COLON
    elif joined and all(text.count(":") == 1 for text in joined) and not _is_networkx(request):
        mark = _BARE_COLON
    elif joined and all("->" in text for text in joined):
        mark = re.compile("->")
    elif any("\t" in text for text in top) and all(text.count("\t") < 2 for text in top):
        mark = re.compile("\t")
    parts = [mark.split(text, maxsplit=1) if mark else ["", text] for text in top]
    lists = "\n".join("".join(part[1:]).strip() for part in parts)
    if request.separator:
        return _Punctuation(mark if request.separator != ":" else None, request.separator)
    if re.search(r"(?m)^\[?\(.*\)\]?$", lists) and "\t" not in lists:
        return _Punctuation(mark, "(")
    bare = re.sub(r'"[^"\n]*"', "", lists)
    firsts = "\n".join(part[0].strip() for part in parts)
    # A mark that is part of the vertices' own names does not separate.
    separator = next((mark for mark in "\t,;|" if mark in bare and mark not in firsts), None)
    return _Punctuation(mark, separator or ("\t" if " " in firsts else " "))


def _is_networkx(request: Request) -> bool:
    top = top_lines(request, 3)
    return len(top) == 3 and top[0][0] == "#" == top[2][0] and top[1].upper().startswith("# GMT ")


def fits(request: Request) -> bool:
    if not (top := _sample(request)):
        return False
    if _is_multiline(request, top) or _PYTHON.match("\n".join(top)) or showg.fits(top):
        return True
    is_networkx, is_named = _is_networkx(request), request.source.suffix in _SUFFIXES
    if not (is_networkx or is_named or any(":" in text for text in top[:5])):
        return False
    layout = _layout(request, top)
    rows = list(filter(None, map(layout.cells, top)))
    firsts = {row[0] for row in rows}
    neighbours = [name for row in rows for name in row[1:]]
    has_colons = layout.mark is _COLON or (layout.mark is _BARE_COLON and len(firsts) == len(rows))
    if has_colons and neighbours:
        known = sum(name in firsts for name in neighbours)
        if layout.mark is not _COLON:
            return is_named or 2 * known > len(neighbours)
        is_once = all(len(_COLON.findall(text)) < 2 for text in top)
        return is_once and (is_named or known > 0 or all(map(str.isdigit, [*firsts, *neighbours])))
    if not neighbours or any(map(_ATTRIBUTES.search, top)):
        return is_networkx and not neighbours
    if is_networkx:
        # Early versions of networkx put the same header above lists of edges.
        is_whole = request.source.is_short and len(top) < _SAMPLE
        is_closed = len(firsts) == len(rows) and (firsts.issuperset(neighbours) or not is_whole)
        return is_closed or len(set(map(len, rows))) > 1
    return is_named and not _is_table(rows)


def _is_table(rows: list[list[str]]) -> bool:
    """Whether it is a matrix of numbers, or a list of edges."""
    body = rows[1:] or rows
    numbers = [row[1:] for row in body if row[1:] and all(number(cell) is not None for cell in row[1:])]
    if 2 * sum(len(set(row)) < len(row) for row in numbers) > len(body):
        return True
    firsts = {row[0] for row in rows}
    is_first_a_list = len(body) < 3 or (len(firsts) == len(rows) and firsts.issuperset(rows[0]))
    if len(set(map(len, body))) > 1 or (len(rows[0]) > len(body[0]) and is_first_a_list):
        return False
    if len(body[0]) < 3 or len(firsts) < len(rows):
        return len(body[0]) > 1
    lasts = [number(row[-1]) for row in body]
    if None not in lasts and (float in map(type, lasts) or not any(row[0].isdigit() for row in body)):
        return True
    return all(row[place : place + 1] == ["0"] for place, row in enumerate(rows))


def _is_multiline(request: Request, top: list[str]) -> bool:
    """Whether lines with a vertex and its degree are each followed by so many neighbours, one to a line."""
    place, neighbours = 0, list[str]()
    while place < len(top):
        if not (match := re.search(r"[\s,;|]([0-9]{1,9})$", top[place])) or _COLON.search(top[place]):
            return False
        neighbours += top[place + 1 : place + 1 + int(match[1])]
        place += 1 + int(match[1])
    if not neighbours:
        return _is_networkx(request) and len(top) > 1 and all(len(text.split()) == 2 for text in top)
    if all(re.match(r"(\S+ |[^\t,;|]+[\t,;|])\{(\}$|[^{}]*: )", text) for text in neighbours):
        return True
    # Without the attributes that networkx writes, a few short lists could look the same.
    is_plain = all(re.fullmatch(r"[^\s,;|]+", text) for text in neighbours) and not _is_networkx(request)
    is_clear = len(set(neighbours)) < len(neighbours) or not any(map(str.isdigit, neighbours))
    return is_plain and is_clear and (place == len(top) or len(top) == _SAMPLE) and len(top) > 2


def read(request: Request) -> list[Listed]:
    top = _sample(request)
    if _is_multiline(request, top):
        raise ValueError(
            "this is a multiline adjacency list, which is not read. "
            "Load it with networkx.read_multiline_adjlist, and pass that graph."
        )
    if _PYTHON.match("\n".join(top)):
        raise ValueError("this is a dictionary or list as Python prints it. Save it with json.dump instead.")
    request.wants_weights(possible=False)
    if showg.fits(top):
        return showg.read(request)
    layout, is_networkx = _layout(request, top), _is_networkx(request)
    vertices: dict[str, int] = {}
    edges, owners = Edges(), set[int]()
    count = counted = 0
    for line in request.lines():
        if not (cells := layout.cells(_uncommented(line.text))):
            continue
        tail = vertices.setdefault(cells[0], len(vertices))
        if is_networkx and tail in owners:
            raise line.error("networkx gives a vertex one line, so names with spaces need another delimiter")
        owners.add(tail)
        for name in cells[1:]:
            edges.add((tail, vertices.setdefault(name, len(vertices))))
        count += 1
        counted += cells[1:2] == [str(len(cells) - 2)]

    if not vertices:
        raise ValueError("the file has only comments, and no vertices.")
    unlisted = [name for name, place in vertices.items() if place not in owners]
    if is_networkx and unlisted:
        raise ValueError(
            f"networkx gives every vertex a line, but {unlisted[0]!r} has none. Is the file truncated, or "
            "do its names hold the separator? If it is as you mean it, remove its first three lines."
        )
    seem_weighted = unlisted and all(map(_WITH_WEIGHT.fullmatch, unlisted))
    if seem_weighted and not _WITH_WEIGHT.fullmatch(next(iter(vertices))):
        raise ValueError(f"neighbours such as {unlisted[0]!r} seem to have weights. Save the edges as CSV.")
    if not is_networkx and counted >= max(count - 1, 4) and len(edges) > count:
        raise ValueError("each line's second cell counts the neighbours after it. Remove those counts.")
    rows = [layout.cells(text) for text in top]
    if layout.mark is _COLON and len(owners) < count and _may_have_weights(rows):
        raise ValueError(
            "a vertex begins several lines, whose last cells may be weights or neighbours. "
            "If they are weights, remove the colons. Otherwise give each vertex one line."
        )
    if not is_networkx and not layout.mark:
        _note_doubts(request, rows, count)
    return [Listed(edges.table(as_labels(list(vertices)), True), states_direction=False)]


def _may_have_weights(rows: list[list[str]]) -> bool:
    return all(len(row) == 3 and number(row[2]) is not None for row in rows)


def _note_doubts(request: Request, rows: list[list[str]], count: int) -> None:
    if rows and len(rows[0]) < 3 and rows[0][:1] == [str(count - 1)] and all(map(str.isdigit, rows[0])):
        request.note("the first line was read as a vertex's. If it gives sizes, remove it.")
    if _may_have_weights(rows):
        request.note(
            "each line's third cell was read as a neighbour. If it is a weight, pass format='edgelist'."
        )
