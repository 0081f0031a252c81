"""The engine: it puts a question to every partition of the table and merges the answers."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Generic, TypeVar

from dashboard.engine.partition import Partition
from dashboard.engine.profile import profile
from dashboard.engine.threads import in_parallel
from dashboard.model.column import Column
from dashboard.sources.table import Table

Answer = TypeVar("Answer")


class Question(ABC, Generic[Answer]):
    """A frozen dataclass that asks for something small: its size never follows the table's."""

    @abstractmethod
    def answer(self, part: Partition) -> Answer:
        """The answer for the rows of one partition."""

    @abstractmethod
    def merge(self, answers: Sequence[Answer]) -> Answer:
        """One answer from those of two or more partitions, given in the table's order."""


class Engine:
    """Answers in this process. It is read-only, and all viewers of a table share it."""

    def __init__(self, table: Table, partitions: int = 1) -> None:
        cells = table.arrow.combine_chunks()
        self.size: int = cells.num_rows
        profiles = in_parallel(
            lambda name: profile(name, table.types[name], cells[name]), cells.column_names
        )
        self.columns: Mapping[str, Column] = {column.name: column for column in profiles}
        rows = max(1, -(-self.size // partitions))
        self._partitions = [
            Partition(cells.slice(start, rows), self.columns, start)
            for start in range(0, max(1, self.size), rows)
        ]

    def ask(self, question: Question[Answer]) -> Answer:
        if len(self._partitions) == 1:
            return question.answer(self._partitions[0])
        return question.merge(in_parallel(question.answer, self._partitions))
