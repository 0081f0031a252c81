"""The engine that has the clusters of one level as a category dimension."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dashboard.engine.analysis.clusters.partition import LevelPartition, digest_in, leaves_in
from dashboard.engine.analysis.clusters.tree import Tree, fit, sample_of
from dashboard.engine.engine import Additive, Answer, Engine, Question
from dashboard.engine.partition import Partition
from dashboard.engine.questions.records import Place
from dashboard.engine.widening import dated, widened
from dashboard.model.clauses import Records
from dashboard.model.clustering import Clustering, name_of
from dashboard.model.column import ORDERED, Column, find_column
from dashboard.model.scale import Scale
from dashboard.model.state import State

_BYTES_A_ROW = 3  # its leaf, and its cluster at one level


class LevelEngine(Engine):
    """It holds no rows: each question goes on to `whole` with the tree, wherever that runs."""

    def __init__(self, whole: Engine, clustering: Clustering) -> None:
        self.whole, self.clustering = whole, clustering
        self.tree = tree = _tree(whole, clustering.dimensions)
        key, size = ("clusters", tree.digest), whole.size * _BYTES_A_ROW
        added = whole.variants.column(key, lambda _: size, whole._added.values())
        sizes = whole.derived.get(("leaves", tree.digest), lambda: whole.ask(_LeafSizes(tree)))
        self.level = tree.level(clustering.count)
        self.column = Column(
            clustering.name,
            "category",
            categories=tuple(map(name_of, self.level)),
            frequencies=tuple(int(sizes[run].sum()) for run in self.level),
            turns=tree.turns(clustering.count),
        )
        self._begin(whole.size, {**whole.columns, clustering.name: self.column})
        self._base, self._added = whole, {key: added}

    def _answer(self, question: Question[Answer]) -> Answer:
        return self.whole.ask(_AtLevel(self.tree, self.column, question))


def with_clusters(engine: Engine, clustering: Clustering | None) -> Engine:
    """The engine with these clusters, in place of any that it has."""
    if isinstance(engine, LevelEngine):
        if engine.clustering == clustering:
            return engine
        engine = engine.whole
    if clustering is None:
        return engine
    return engine.variant(clustering, lambda: LevelEngine(engine, clustering))


def forget_unused_clusters(table: Engine) -> None:
    """Clears the table's caches of what follows from a tree that no engine has."""
    levels = (each for each in table.variants.engines() if isinstance(each, LevelEngine))
    used = {None, *(each.tree.digest for each in levels)}

    def is_unused(key: Hashable) -> bool:
        return digest_in(key) not in used

    for cache in table.caches():
        cache.forget(is_unused)


def engine_for(source: Engine, state: State) -> Engine:
    """The table as a state sees it: its calendar, added columns, types, weight and clusters."""
    wider = widened(dated(source, state.calendar), state.computed)
    typed = wider.retyped(state.types, state.orders)
    return with_clusters(typed.weighted(state.weight), state.clusters)


def _tree(engine: Engine, names: tuple[str, ...]) -> Tree:
    # Sorted, since sums in another order could round otherwise and so break a tie.
    dimensions = tuple(sorted(find_column(engine.columns, name, ORDERED).name for name in names))

    def make() -> Tree:
        ids = sample_of(engine.size)
        scales = tuple(map(Scale, dimensions))  # on which a position is the axis number itself
        return fit(
            dimensions, ids, engine.ask(Place(Records(tuple(ids.tolist())), scales)).positions
        )

    return engine.derived.get(("tree", dimensions), make)


@dataclass(frozen=True)
class _LeafSizes(Additive[NDArray[np.int64]]):
    tree: Tree

    def answer(self, part: Partition) -> NDArray[np.int64]:
        return np.bincount(leaves_in(part, self.tree), minlength=self.tree.size)


@dataclass(frozen=True)
class _AtLevel(Question[Answer]):
    tree: Tree
    column: Column
    question: Question[Answer]

    def answer(self, part: Partition) -> Answer:
        return self.question.answer(LevelPartition(part, self.tree, self.column))

    def merge(self, answers: Sequence[Answer]) -> Answer:
        return self.question.merge(answers)
