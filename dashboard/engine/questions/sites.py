"""Questions about records on a map: their sites, their extent, and those it cannot place."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from dashboard.engine.aggregate.groupings import Grouping, Groups, Split, encoded, joined
from dashboard.engine.aggregate.question import Counts
from dashboard.engine.bits import count_of, holds, packed, rows_of
from dashboard.engine.engine import Question
from dashboard.engine.globe import Fault, MapWindow, Whereabouts
from dashboard.engine.kernels import kernel
from dashboard.engine.partition import Partition
from dashboard.engine.questions.points import Floats
from dashboard.engine.vector import Mask, Rows, plain, values_of
from dashboard.model.clauses import Clause

_MOST_LISTED = 1000


@dataclass(frozen=True, eq=False)
class Sites:
    """Each array has a row for each site, in the order of their `first` records.

    `names` holds the first record's, and `shared` says whether all the table's records at the site
    have that name. A site has the same one of the `keys` in every answer.
    """

    keys: NDArray[Any]
    longitude: Floats
    latitude: Floats
    first: Counts
    names: NDArray[np.object_]
    shared: Mask

    def taken(self, rows: Counts) -> "Sites":
        return Sites(*(each[rows] for each in vars(self).values()))

    def rows_of(self, keys: NDArray[Any]) -> Counts:
        """-1 for a key that is not here."""
        return pd.Index(self.keys).get_indexer(pd.Index(keys))

    def led_by(self, others: "Sites") -> "Sites":
        """With the first records, and their names, of those that are among the others."""
        rows = others.rows_of(self.keys)
        first, names, known = self.first.copy(), self.names.copy(), rows >= 0
        first[known], names[known] = others.first[rows[known]], others.names[rows[known]]
        return replace(self, first=first, names=names)


@dataclass(frozen=True)
class FindSites(Question[Sites | None]):
    """None if the window holds over `most` sites. With `apart`, each record is a site."""

    among: Clause
    window: MapWindow
    most: int
    apart: bool = False
    name: str | None = None

    def answer(self, part: Partition) -> Sites | None:
        if (rows := self.first_rows(part)) is None:
            return None
        atlas = self.window.where.atlas(part)
        site, first = atlas.site[rows], rows + part.offset
        names, shared = np.full(len(rows), None, dtype=object), np.ones(len(rows), dtype=bool)
        if self.name:
            names[:] = values_of(part.cells[self.name].take(rows))
            if not self.apart:
                shared = _share_a_name(part, self.window.where, self.name)[site]
        east, north = atlas.longitude[site], atlas.latitude[site]
        return Sites(first if self.apart else east + 1j * north, east, north, first, names, shared)

    def first_rows(self, part: Partition) -> Counts | None:
        def find() -> Counts | None:
            site, first = self.window.where.atlas(part).site, np.empty(self.most, np.int64)
            inside = self.window.sites_inside(part)
            found = _find(part.rows(self.among), site, inside, self.apart, first)
            return None if found < 0 else first[:found].copy()

        return part.by_clause.get(self, find)

    def merge(self, answers: Sequence[Sites | None]) -> Sites | None:
        if None in answers:
            return None
        every = Sites(*map(np.concatenate, zip(*(vars(a).values() for a in answers), strict=True)))
        codes = pd.factorize(every.keys)[0]
        at = np.unique(codes, return_index=True)[1]
        if len(at) > self.most:
            return None
        differs = ~every.shared | (every.names != every.names[at][codes])
        return replace(every.taken(at), shared=np.bincount(codes, differs, len(at)) == 0)


@dataclass(frozen=True)
class BySite(Grouping):
    """A group for each of the `sites` that are the answer to `finding`, and one for elsewhere."""

    finding: FindSites
    sites: Sites = field(compare=False, repr=False)
    is_numbered = True

    @property
    def dimension(self) -> str:  # type: ignore[override]
        return self.finding.window.where.columns[0]

    def split(self, part: Partition) -> Split:
        own, elsewhere = self.finding.answer(part), len(self.sites.keys)
        assert own is not None
        atlas, kind = self.finding.window.where.atlas(part), np.min_scalar_type(elsewhere)
        rows, keys = own.first - part.offset, pa.array(np.arange(elsewhere + 1))
        if self.finding.apart:
            codes = np.full(part.size, elsewhere, kind)
            codes[rows] = self.sites.rows_of(own.keys)
            return codes, keys
        by_site = np.full(len(atlas.latitude) + 1, elsewhere, kind)  # the last is for site -1
        if len(rows) == elsewhere:
            by_site[atlas.site[rows]] = self.sites.rows_of(own.keys)
        else:  # a site that another partition found may have records here that a window reaches
            found = self.sites.rows_of(atlas.longitude + 1j * atlas.latitude)
            by_site[:-1] = np.where(found < 0, elsewhere, found)
        return by_site[atlas.site], keys


def _share_a_name(part: Partition, where: Whereabouts, name: str) -> Mask:
    def compare() -> Mask:
        atlas = where.atlas(part)
        cells = plain(part.cells[name]).combine_chunks()
        codes = cells.dictionary_encode(null_encoding="encode").indices.to_numpy()
        one = np.zeros(len(atlas.latitude) + 1, dtype=codes.dtype)  # the last is for site -1
        one[atlas.site] = codes
        shared = np.ones(len(one), dtype=bool)
        shared[atlas.site[codes != one[atlas.site]]] = False
        return shared

    return part.by_column.get(("shared names", where, name), compare)


@kernel()
def _find(rows: Rows, site: NDArray[np.int32], inside: Mask, apart: bool, first: Counts) -> int:
    """Fills `first` with a row for each site that is `inside`, and returns their number.

    -1 means that they do not fit.
    """
    wanted, used = inside.copy(), 0
    for row in rows:
        at = site[row]
        if at >= 0 and wanted[at]:
            if used == len(first):
                return -1
            first[used], wanted[at] = row, apart
            used += 1
    return used


@dataclass(frozen=True)
class Extent(Question[Floats]):
    """`[4, degree of longitude]`: the least longitude, latitude and their negatives in each.

    A degree that holds no record is infinite.
    """

    among: Clause
    where: Whereabouts

    def answer(self, part: Partition) -> Floats:
        atlas = self.where.atlas(part)
        used = np.zeros(len(atlas.latitude) + 1, dtype=bool)
        used[atlas.site[part.rows(self.among)]] = True
        east, north = atlas.longitude[used[:-1]], atlas.latitude[used[:-1]]
        degree = np.minimum(east + 180, 359).astype(np.intp)
        least = np.full((4, 360), np.inf)
        for row, values in zip(least, (east, north, -east, -north), strict=True):
            np.minimum.at(row, degree, values)
        return least

    def merge(self, answers: Sequence[Floats]) -> Floats:
        return np.min(answers, axis=0)


@dataclass(frozen=True)
class Absent:
    """Counts of records that are not drawn. `cases` go by fault and cells; rare ones may lack."""

    outside: int
    faults: Counter[Fault]
    cases: Counter[tuple[Any, ...]]


@dataclass(frozen=True)
class CountAbsent(Question[Absent]):
    """A case is a fault, followed by a record's cells in `columns`."""

    among: Clause
    window: MapWindow
    columns: tuple[str, ...]

    def answer(self, part: Partition) -> Absent:
        where = self.window.where
        beyond = part.by_clause.get(
            ("outside", self.window),
            lambda: packed(
                np.append(~self.window.sites_inside(part), False)[where.atlas(part).site]
            ),
        )
        outside = count_of(part.bits(self.among) & beyond)
        atlas = where.atlas(part)
        rows = part.by_column.get(("unplaced", where), lambda: rows_of(packed(atlas.fault != 0)))
        if not len(rows):
            return Absent(outside, Counter(), Counter())

        def cases() -> Groups:
            cells = (part.cells[each].take(rows) for each in self.columns)
            return joined([*map(encoded, (pa.chunked_array([atlas.fault[rows]]), *cells))])

        every = part.by_column.get(("cases", where, self.columns), cases)
        held = holds(part.bits(self.among), rows)
        counts = np.bincount(every.codes[held], minlength=every.size)
        common = np.argsort(-counts, kind="stable")[: min(_MOST_LISTED, np.count_nonzero(counts))]
        listed = zip(*(values_of(each.take(common)) for each in every.keys), strict=True)
        faults = np.bincount(atlas.fault[rows[held]])
        return Absent(
            outside,
            Counter({Fault(at): int(n) for at, n in enumerate(faults) if n}),
            Counter(dict(zip(listed, counts[common].tolist(), strict=True))),
        )

    def merge(self, answers: Sequence[Absent]) -> Absent:
        return Absent(
            sum(each.outside for each in answers),
            sum((each.faults for each in answers), Counter()),
            sum((each.cases for each in answers), Counter()),
        )


def warm_up() -> None:
    rows = np.zeros(0, np.int32)
    _find(rows, rows, np.zeros(0, bool), False, np.zeros(0, np.int64))
