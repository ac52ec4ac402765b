"""What the words in a table say."""

from __future__ import annotations

import enum
import itertools
import re


class Direction(enum.IntEnum):
    """How a row joins its first vertex to its second."""

    FORWARD, BACK, BOTH = range(3)


ARROWS = {
    **dict.fromkeys(["<-->", "<->", "<=>", "↔"], Direction.BOTH),
    **dict.fromkeys(["-->", "->", "=>", "→", "-|"], Direction.FORWARD),
    **dict.fromkeys(["<--", "<-", "←"], Direction.BACK),
    **dict.fromkeys(["---", "--", "-", "\u2013"], Direction.BOTH),
}
"""Each comes before those that it contains."""

TYPES = {"directed": Direction.FORWARD, "undirected": Direction.BOTH, "mutual": Direction.BOTH}
"""The values of Gephi's Type column."""

MISSING = frozenset(["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"])
WEIGHT_NAMES = ("weight", "value", "sign", "amount", "rating", "w")
WEIGHT_WORDS = frozenset([*WEIGHT_NAMES[:-1], "weights", "amt", "score", "count", "freq", "strength", "paid"])
ID_NAMES = frozenset(
    ["id", "index", "idx", "no", "nr", "row", "key", "ref", "name", "node", "nodeid", "vertex"]
)


def _words(text: str) -> list[str]:
    return text.split()


def pairs_of(text: str) -> list[tuple[str, str]]:
    return [(first, second) for first, _, second in (pair.partition("/") for pair in text.split())]


TAILS = _words(
    "source from src origin sender payer orig originator remitter debtor caller citing follower departure"
)
HEADS = _words(
    "target to dst destination dest tgt trg receiver recipient payee bene beneficiary creditor callee cited "
    "followee arrival"
)
PARTNERS = pairs_of(
    "parent/child subject/object bait/prey predator/prey consumer/resource ego/alter winner/loser "
    "buyer/seller lender/borrower exporter/importer reporter/partner regulator/target tf/target pre/post "
    "account/counterparty home/away employee/manager client/server kinase/substrate ligand/receptor"
)
"""Their arcs are drawn either way, so they keep the order of the columns."""

_MEASURES = WEIGHT_WORDS | frozenset(
    _words(
        "time timestamp date datetime year month day step age lat lon lng long latitude longitude price cost "
        "fee balance distance length size total population duration degree bytes pkts packets pos position"
    )
)
_KINDS = frozenset(_words("type kind class category label relation"))
_TRAITS = frozenset(_words("port bank bic currency country state tag color colour group valid x y z"))
_SIDES = _words("user customer person actor author student item movie film product book paper event course")
_HEADER_WORDS = frozenset(
    [
        *_MEASURES,
        *_KINDS,
        *_TRAITS,
        *ID_NAMES,
        *TAILS,
        *HEADS,
        *_SIDES,
        *itertools.chain(*PARTNERS),
        *_words("who whom friend gene protein package dependency owner company"),
    ]
) - {"x", "y", "z"}
_RECORD = re.compile(
    r"(tx|txn|tran|trans|transaction|payment|transfer|edge|link|record|row)(id|no|number|hash)"
)


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def tokens(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def names_a_measure(name: str) -> bool:
    found = tokens(name)
    return plain(name) in _MEASURES or (bool(found) and found[-1] in _MEASURES)


def names_a_class(name: str) -> bool:
    return plain(name) in _KINDS or tokens(name)[-1:] in (["type"], ["category"])


def names_a_record(name: str) -> bool:
    return _RECORD.fullmatch(plain(name)) is not None


def describes(word: str) -> bool:
    """Whether it is something that a vertex or an edge has, rather than is."""
    return word in _MEASURES | _KINDS | _TRAITS or word.endswith(("balance", "amount", "time", "date"))


def are_two_kinds(first: str, second: str) -> bool:
    """Whether they name the sides of a bipartite graph, such as users and films."""
    kinds = [{kind for kind in _SIDES if plain(name).startswith(kind)} for name in (first, second)]
    return all(kinds) and kinds[0] != kinds[1]


def is_header_word(cell: str) -> bool:
    found = tokens(cell)
    return bool(found) and found[-1] in _HEADER_WORDS and not re.search(r"\d", cell)


def is_reversed(first: str, second: str) -> bool:
    """Whether the first name speaks of the head of an arc, and the second of its tail."""
    one, other = set(tokens(first)), set(tokens(second))
    return not (one.isdisjoint(HEADS) or other.isdisjoint(TAILS)) and one.isdisjoint(TAILS)
