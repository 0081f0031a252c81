"""What a column's name says about it."""

import re
from functools import lru_cache

_CODES = {
    *("id", "uuid", "guid", "pk", "rowid", "code", "zip", "zipcode", "postcode", "postal", "phone"),
    *("isbn", "sku", "ean", "fips", "seed", "serial", "key", "ref", "nr", "ssn", "msisdn"),
    *("pid", "uid", "fid", "gid", "cid", "oid", "sid"),
}
# Such an ending may be joined on, as in `countyid`, but these are words of their own.
_JOINED = re.compile(r"\w{3,}(id|fips?|fp|zip|code|key)")
_NOT_JOINED = re.compile(
    r"\w*(aid|(?<!ge)oid|(fl|liq)uid|acid|valid|solid|humid|rapid|lipid|brid|grid|covid|amid|drid"
    r"|(min|max|high|low|for)bid|(mon|tur|hoc|whis)key)"
)
_NUMBERINGS = {"no", "num", "number", "index", "idx"}
_ROW_NUMBERS = {"row", "line", "rownames", "unnamed 0", "index level 0", "trial", "run", "obs"}


@lru_cache(4096)
def words_of(name: str) -> tuple[str, ...]:
    """`orderID`, `order_id` and `Order ID` are alike."""
    return tuple(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def noun_of(name: str) -> str:
    """The word that says what a column holds: `price` in `avg_price_per_room`."""
    words = words_of(name) or ("",)
    return words[words.index("per", 1) - 1] if "per" in words[1:] else words[-1]


def is_named_as_code(name: str) -> bool:
    """Such as an id, a postcode or a row number: no quantity, even if it is written in digits."""
    words = words_of(name)
    if not words:
        return False
    is_numbered = words[-1] in _NUMBERINGS - {"index"} or " ".join(words) in _NUMBERINGS
    if _JOINED.fullmatch(words[-1]) and not _NOT_JOINED.fullmatch(words[-1]):
        return True
    return is_numbered or " ".join(words) in _ROW_NUMBERS or bool(_CODES & {words[0], words[-1]})
