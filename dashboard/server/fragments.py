"""States as the part of an address after `#`.

`v1.<id>` names a stored state. `v1.<id>.<changes>` names the layout's state and carries the
sections that differ from it, as deflated JSON. The layout's state is stored too, so that an edit
of the layout does not change what an older address shows.

Where viewers have rows of their own, an address must not give away its maker's values. So each
stored state then holds a secret `seal`. It makes the id unguessable, and encrypts the changes.
"""

import json
import re
import secrets
import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESSIV

from dashboard.catalog.carrying import SCOPE
from dashboard.model.clauses import MOST_NESTING
from dashboard.model.errors import UserError
from dashboard.server.store import Plain, Store, id_of, json_bytes
from dashboard.sources.json_records import depth_of

LONG = 1_500  # characters; mail and chat programs cut addresses at about 2,000
LONGEST = 32_000
MOST_BYTES = 256 << 10
_DEEPEST = 2 * MOST_NESTING + 10
_FORM = re.compile(r"v1\.([\w-]{16})(?:\.([\w-]+))?", re.ASCII)
_DAMAGED = "It is damaged or cut short. Ask for it again."
_SEAL = secrets.token_hex(32)
_OTHER_LAYOUT = "The layout has changed since. The link's changes were applied to the new one."


class Fragments:
    """One viewer's, on one dashboard. `layout` is always the portable form of its own state."""

    def __init__(self, store: Store, dashboard: str, viewer: str) -> None:
        self._store, self._dashboard, self._viewer = store, dashboard, viewer
        self._stored_base: tuple[Plain, str] | None = None

    def short(self, plain: Plain) -> str:
        return f"v1.{self._put(plain, keep=self._store.is_durable)}"

    def write(self, plain: Plain, layout: Plain) -> str:
        base = _base(layout)
        # Compared as text, since the order of views and filters counts.
        changes = {
            key: plain.get(key)
            for key in {**base, **plain}
            if key == "version" or json.dumps(plain.get(key)) != json.dumps(base.get(key))
        }
        if len(text := json_bytes(changes)) <= MOST_BYTES:
            body = zlib.compress(text, 9)
            if SCOPE in base:
                body = AESSIV(bytes.fromhex(_SEAL)).encrypt(body, [self._id_of_base(base).encode()])
            packed = urlsafe_b64encode(body).decode().rstrip("=")
            # A store in memory would not outlive a restart, and the address does.
            if len(packed) <= (LONG if self._store.is_durable else LONGEST - 100):
                return f"v1.{self._id_of_base(base)}.{packed}"
        return f"v1.{self._put(plain, keep=False)}"

    def read(self, fragment: str, layout: Plain) -> tuple[Plain, list[str]]:
        """The state, still to be checked by `fitted`, and notices."""
        if not (form := len(fragment) <= LONGEST and _FORM.fullmatch(fragment)):
            is_newer = re.match(r"v([2-9]|[1-9][0-9]+)\.", fragment)
            raise UserError("It is from a newer Brushline. Upgrade." if is_newer else _DAMAGED)
        stored = self._store.get(self._dashboard, form[1])
        if stored is None and (form[2] is None or SCOPE in layout):
            raise UserError("This dashboard has no such link. Ask for a new one from Share.")
        seal = stored.pop("seal", None) if stored else None
        if stored is not None and form[2] is None:
            return stored, []
        changes = _changes(form[2], seal, form[1])
        changes.pop(SCOPE, None)  # only the server says whose rows a state was made on
        base = _base(layout)
        is_exact = stored is not None or id_of(json_bytes(base)) == form[1]
        merged = (stored or base) | {"version": None} | changes  # the link's own counts
        plain = {key: section for key, section in merged.items() if section is not None}
        return plain, [] if is_exact else [_OTHER_LAYOUT]

    def _put(self, plain: Plain, keep: bool) -> str:
        sealed = plain | {"seal": _SEAL} if SCOPE in plain else plain
        return self._store.put(self._dashboard, sealed, keep, self._viewer)

    def _id_of_base(self, base: Plain) -> str:
        if self._stored_base is None or self._stored_base[0] != base:
            name = self._put(base, keep=self._store.is_durable)
            self._stored_base = base, name
        return self._stored_base[1]


def stored_id(fragment: str) -> str | None:
    form = _FORM.match(fragment)
    return form and form[1]


def _base(layout: Plain) -> Plain:
    """Without what follows from the data, or each change of it would store another."""
    return {key: each for key, each in layout.items() if key not in ("fingerprint", "cluster_fit")}


def _changes(packed: str, seal: str | None, base_id: str) -> Plain:
    inflater = zlib.decompressobj()
    try:
        body = urlsafe_b64decode(packed + "==")
        if seal:
            body = AESSIV(bytes.fromhex(seal)).decrypt(body, [base_id.encode()])
        text = inflater.decompress(body, MOST_BYTES + 1)
        if len(text) > MOST_BYTES:
            raise UserError("It holds more than an address may. Ask for a link from Share.")
        changes = json.loads(text)
        json_bytes(changes)  # refuses NaN and infinities
    except (ValueError, zlib.error, RecursionError, InvalidTag):
        raise UserError(_DAMAGED) from None
    if not (inflater.eof and isinstance(changes, dict) and depth_of(changes) < _DEEPEST):
        raise UserError(_DAMAGED)
    return changes
