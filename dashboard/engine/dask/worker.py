"""What runs on a worker: it keeps partitions for each server, and answers questions on them.

Partitions are no Dask results, which the scheduler would move, copy and spill to disk.
"""

import asyncio
import pickle
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from threading import Event, Lock
from typing import Any

import pyarrow as pa

from dashboard.engine.dask.recipes import Recipe
from dashboard.engine.engine import Question
from dashboard.engine.partition import Partition
from dashboard.engine.threads import SPARE, in_parallel
from dashboard.interpreter import make_parsing_thread_safe
from dashboard.model.errors import UserError

VERSION = version("brushline")
_LEASE_SECONDS = 120


@dataclass(frozen=True)
class Request:
    """`runs` says by address which partitions a worker has. `recipe` is sent only when lacking."""

    question: Question[Any]
    serial: int
    runs: Mapping[str, range]
    recipe: Recipe | None = None
    version: str = VERSION


@dataclass(frozen=True)
class Reply:
    answer: Any = None
    error: Exception | None = None
    lacks_recipe: bool = False


@dataclass
class _Shelf:
    """The partitions of one recipe."""

    recipe: Recipe
    parts: dict[int, Partition] = field(default_factory=dict)
    locks: dict[int, Lock] = field(default_factory=dict)


@dataclass
class _Tenant:
    """What is kept for one server, until its lease runs out."""

    shelves: dict[int, _Shelf] = field(default_factory=dict)
    cancelled: dict[int, Event] = field(default_factory=dict)
    lease: asyncio.TimerHandle | None = None


_tenants: dict[str, _Tenant] = {}


async def answer(
    server: str, number: int, pickled: bytes, gives_way: bool, dask_worker: Any
) -> bytes:
    """The pickled `Reply` to a pickled `Request`. Dask would take both apart if it saw them."""
    tenant = _renewed(server)
    cancelled = tenant.cancelled[number] = Event()
    threads = SPARE if gives_way else dask_worker.executor
    try:
        return await asyncio.get_running_loop().run_in_executor(
            threads, _reply, tenant, pickled, dask_worker.address, cancelled
        )
    finally:
        del tenant.cancelled[number]


async def cancel(server: str, number: int) -> None:
    """A kernel cannot be interrupted, so the request ends before its next partition."""
    if cancelled := _renewed(server).cancelled.get(number):
        cancelled.set()


async def keep(server: str, unused: list[int]) -> None:
    """Renews a server's lease, and drops the partitions of the recipes that it is done with."""
    shelves = _renewed(server).shelves
    if [shelves.pop(serial) for serial in unused if serial in shelves]:
        pa.default_memory_pool().release_unused()


async def leave(server: str) -> None:
    _evict(server)


def _renewed(server: str) -> _Tenant:
    make_parsing_thread_safe()
    tenant = _tenants.setdefault(server, _Tenant())
    if tenant.lease:
        tenant.lease.cancel()
    tenant.lease = asyncio.get_running_loop().call_later(_LEASE_SECONDS, _evict, server)
    return tenant


def _evict(server: str) -> None:
    if tenant := _tenants.pop(server, None):
        for cancelled in tenant.cancelled.values():
            cancelled.set()


def _reply(tenant: _Tenant, pickled: bytes, address: str, cancelled: Event) -> bytes:
    try:
        return pickle.dumps(_answer(tenant, pickle.loads(pickled), address, cancelled), protocol=5)
    except UserError as error:
        failure: Exception = UserError(str(error))
    except MemoryError:
        failure = UserError("A worker has run out of memory. Add workers, or give them more.")
    except ImportError as error:
        failure = UserError(f"A worker lacks {error.name}. Install there what the server has.")
    except Exception as error:
        failure = RuntimeError(f"{error!r} on a worker")
        failure.add_note(traceback.format_exc())
    return pickle.dumps(Reply(error=failure))


def _answer(tenant: _Tenant, request: Request, address: str, cancelled: Event) -> Reply:
    if request.version != VERSION:
        raise UserError(
            f"A worker has Brushline {VERSION}, and the server {request.version}. "
            "Install the same on both."
        )
    for recipe in request.recipe.lineage() if request.recipe else ():
        tenant.shelves.setdefault(recipe.serial, _Shelf(recipe))
    if request.serial not in tenant.shelves:
        return Reply(lacks_recipe=True)
    lineage, run = tenant.shelves[request.serial].recipe.lineage(), request.runs[address]
    shelves = {each.serial: tenant.shelves[each.serial] for each in lineage}
    _drop_others(tenant, lineage[0], run)

    def answer_for(shard: int) -> Any:
        if cancelled.is_set():
            raise UserError("The request was cancelled.")
        return request.question.answer(_partition(shelves, shard))

    answers = in_parallel(answer_for, run)
    return Reply(answers[0] if len(answers) == 1 else request.question.merge(answers))


def _drop_others(tenant: _Tenant, first: Recipe, run: range) -> None:
    """When workers come or go, some partitions of a table pass to another."""
    if any(shard not in run for shard in list(tenant.shelves[first.serial].parts)):
        for shelf in list(tenant.shelves.values()):
            if shelf.recipe.lineage()[0].serial == first.serial:
                for shard in set(shelf.parts).difference(run):
                    shelf.parts.pop(shard, None)


def _partition(shelves: Mapping[int, _Shelf], shard: int) -> Partition:
    """Follows the recipes in order, each from the partition of the one before."""
    made: dict[int, Partition] = {}
    for serial, shelf in shelves.items():
        with shelf.locks.setdefault(shard, Lock()):
            part = shelf.parts.get(shard) or _make(shelf.recipe, shard, made)
            made[serial] = shelf.parts[shard] = part
    return part


def _make(recipe: Recipe, shard: int, made: Mapping[int, Partition]) -> Partition:
    cells = made[recipe.parent.serial].cells if recipe.parent else pa.table({})
    if recipe.step:
        cells = recipe.step.cells(cells, shard)
    base = made[recipe.lender.serial] if recipe.lender else None
    # A base lends by the identity of a column, which pickling has lost.
    lent = base.columns if base else {}
    columns = {n: lent[n] if lent.get(n) == each else each for n, each in recipe.columns.items()}
    return Partition(cells, columns, recipe.offsets[shard], base)
