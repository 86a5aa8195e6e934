"""The scheme: storing, answering and repairing."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import galois
import numpy as np
import numpy.typing as npt

from .._base import Array, check_integer
from .._codes.lifted import LiftedCode
from .._codes.multiplicity import MultiplicityCode
from .._codes.reed_muller import ReedMullerCode
from .._errors import DecodingError
from .._field_arrays import as_elements, as_integers, check_range, wrap
from .._field_arrays.containers import large_shape
from .._pickles import Picklable, State
from .hyperplanes import Hyperplanes
from .private_reads import PrivateReads, obstacle_to_retrieval
from .query import Query
from .replies import read_replies
from .storage import ShardsByServer, Storage

RetrievalCode = MultiplicityCode | ReedMullerCode | LiftedCode
Restorer = Callable[[ShardsByServer, bool], Array | None]  # `Storage.repair` or `Storage.decode`.


class PrivateRetrieval(Picklable):
    r"""
    Private information retrieval (PIR): fetches one record of a database from $q$ servers, none of which learns which.

    Each column of the database is encoded systematically, and server $c$ stores the hyperplane $X_m = c$. A query
    decodes the record's point locally, on lines that meet each hyperplane once. The code's layout plays no part.

    The requests to any `collusion` servers together have the same distribution whatever the index. One more server
    can learn it. The record is recovered whenever
    $2 \cdot \mathrm{wrong} + \mathrm{missing} \le q - 2 - \lfloor e \cdot \mathrm{degree} / s \rfloor$, where $e$ is 1
    for `collusion=1` and otherwise `collusion + 1`, the degree of the curves that replace the lines. With more wrong
    servers than that, recovery may raise :class:`DecodingError` or return a wrong record.

    Arguments:
        code: A multiplicity or Reed-Muller code on the whole field, with $m \ge 2$, $s \le q$ and
            $e \cdot \mathrm{degree} < s(q - 1)$. Or a lifted code, with `collusion=1`.
        collusion: How many servers may compare their requests. The shards do not depend on it.

    Examples:
        >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8)))
        >>> shards = scheme.encode([[1, 2, 3], [4, 5, 6], [7, 0, 1]])
        >>> query = scheme.query(1)
        >>> query.recover([scheme.answer(shard, request) for shard, request in zip(shards, query.requests)])
        GF([4, 5, 6], order=2^3)
    """

    def __init__(self, code: RetrievalCode, *, collusion: int = 1) -> None:
        if not isinstance(code, RetrievalCode):
            raise TypeError(
                f"Argument 'code' must be a MultiplicityCode or a ReedMullerCode, or a LiftedCode, not "
                f"{type(code).__name__}."
            )
        self._code = code
        self._collusion = check_integer("collusion", collusion, 1, code.field.order)
        if isinstance(code, LiftedCode) and self._collusion > 1:
            raise ValueError(
                f"Argument 'collusion' must be 1 for a LiftedCode, whose degree is low only on lines, not {collusion}."
            )
        obstacle = obstacle_to_retrieval(code._core.local_set, code.field.order, self._collusion)
        if obstacle:
            raise ValueError(f"Private retrieval decodes on lines or curves, so argument 'code' must have {obstacle}.")

        hyperplanes = Hyperplanes(code._core)
        self._storage = Storage(hyperplanes)
        self._reads = PrivateReads(hyperplanes, self._collusion)

    def _state(self) -> State:
        return {"code": self._code, "collusion": self._collusion}

    def __repr__(self) -> str:
        detail = "" if self._collusion == 1 else f", collusion={self._collusion}"
        return f"<Private Retrieval: {self._code.k} records on {self.num_servers} servers{detail}>"

    @property
    def collusion(self) -> int:
        """The most servers that learn nothing by comparing their requests."""
        return self._collusion

    @property
    def code(self) -> RetrievalCode:
        """
        The code. A database has at most `code.k` records.

        Examples:
            >>> mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8))).code.k
            55
        """
        return self._code

    @property
    def num_servers(self) -> int:
        """
        The number of servers, $q$.

        Examples:
            >>> mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8))).num_servers
            8
        """
        return self._code.field.order

    @property
    def upload(self) -> int:
        """
        The point numbers in all the requests of one query. Each is below $q^{m-1}$.

        Examples:
            >>> mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8))).upload
            16
        """
        return self.num_servers * self._reads.answer_shape[0]

    @property
    def download(self) -> int:
        """
        The field elements in all the answers to one query, for each symbol of the record.

        Examples:
            >>> mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8))).download
            48
        """
        return self.upload * self._code.sigma

    @property
    def storage_overhead(self) -> float:
        """
        The size of all the shards over the size of a full database, $n / k$.

        Examples:
            >>> round(mc.PrivateRetrieval(mc.MultiplicityCode(500, 2, 2, field=galois.GF(256))).storage_overhead, 2)
            1.56
        """
        return self._code.n / self._code.k

    def encode(self, database: npt.ArrayLike) -> list[galois.FieldArray]:
        """
        Returns one shard for each server, of shape `(q**(m - 1), sigma, record_length)`.

        Arguments:
            database: Field elements of shape `(records, record_length)`, or over a field of order 256 a list of
                equally long `bytes`. If there are fewer than $k$ records, the rest are zero.

        Examples:
            >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8)))
            >>> scheme.encode(np.ones((55, 100), dtype=int))[0].shape
            (8, 3, 100)
        """
        field = self._code.field
        self._check_database_shape(large_shape(database))
        records = as_elements("database", database, field)
        self._check_database_shape(records.shape)
        return [wrap(field, shard) for shard in self._storage.encode(records)]

    def _check_database_shape(self, shape: tuple[int, ...] | None) -> None:
        if shape is not None and (len(shape) != 2 or shape[0] > self._code.k or shape[1] == 0):
            raise ValueError(
                "Argument 'database' must have shape (records, record_length), with at most "
                f"k = {self._code.k} records of at least one symbol, not {shape}."
            )

    def repair(self, shards: Iterable[npt.ArrayLike | None]) -> list[galois.FieldArray]:
        r"""
        Returns every shard, with the lost ones rebuilt and the wrong ones corrected.

        With $D = q - \lfloor \mathrm{degree} / s \rfloor$, it succeeds whenever
        $2 \cdot \mathrm{wrong} + \mathrm{missing} < D$. Beyond that it locates the wrong shards jointly, as
        :meth:`Code.repair` does. That succeeds up to $\mathrm{wrong} + \mathrm{missing} \le D - 2$, if the damage is
        random and the records are long. Either way it checks that every column of the result is a codeword.

        Arguments:
            shards: Each server's shard, in order, or `None` for a lost one. A shard may be flat or memory-mapped, and
                is never changed. A truncated or misshapen one counts as lost.

        Raises:
            DecodingError: If too many shards are lost or wrong.

        Examples:
            >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8)))
            >>> shards = scheme.encode([[1, 2, 3], [4, 5, 6]])
            >>> np.array_equal(scheme.repair([None, *shards[1:]]), shards)
            True
        """
        return [wrap(self._code.field, shard) for shard in self._restore(shards, self._storage.repair)]

    def decode(self, shards: Iterable[npt.ArrayLike | None]) -> galois.FieldArray:
        """
        Returns the database, of shape `(k, record_length)`. The rest is as for :meth:`repair`.

        Examples:
            >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8)))
            >>> scheme.decode([None, *scheme.encode([[1, 2, 3], [4, 5, 6]])[1:]])[:3].tolist()
            [[1, 2, 3], [4, 5, 6], [0, 0, 0]]
        """
        return wrap(self._code.field, self._restore(shards, self._storage.decode))

    def _restore(self, given: Any, restore: Restorer) -> Array:
        """At a low rate, shards of two lengths may each be enough. One must then be the other, cut short."""
        tolerance = self._storage.tolerance
        by_length, note = read_replies("shards", given, self._code.field, self._storage.shard_shape)
        groups = [dict(zip(*by_length[length], strict=True)) for length in sorted(by_length)]
        groups = [shards for shards in groups if self.num_servers - len(shards) <= tolerance]

        results = [result for shards in groups if (result := restore(shards, True)) is not None]
        if not results:
            results = [result for shards in groups if (result := self._restore_jointly(shards, restore)) is not None]
        if not results:
            raise DecodingError(
                f"Too many shards are wrong or missing: 2*wrong + missing must be at most {tolerance}, or with random "
                f"damage to long records, wrong + missing at most {max(tolerance - 1, 0)}.{note}"
            )
        if not all(np.array_equal(short, results[-1][..., : short.shape[-1]]) for short in results[:-1]):
            raise DecodingError(
                f"The shards give different databases, of record lengths {[x.shape[-1] for x in results]}."
            )
        return results[-1]

    def _restore_jointly(self, shards: ShardsByServer, restore: Restorer) -> Array | None:
        wrong = self._storage.locate_jointly(shards)
        if not wrong:
            return None
        return restore({server: shard for server, shard in shards.items() if server not in wrong}, False)

    def query(self, index: int) -> Query:
        """
        Starts the retrieval of record `index`, with fresh randomness from :mod:`secrets`.

        Examples:
            >>> query = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8))).query(17)
            >>> len(query.requests), query.requests[0].shape
            (8, (2,))
        """
        return Query(self, check_integer("index", index, 0, self._code.k - 1))

    def answer(self, shard: npt.ArrayLike, request: npt.ArrayLike) -> galois.FieldArray:
        """
        A server's whole job: returns `shard[request]`, and refuses a malformed request.

        Arguments:
            shard: The server's shard. It may be memory-mapped, and only the requested points are read.
            request: The server's element of :attr:`Query.requests`.

        Examples:
            >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8)))
            >>> shards = scheme.encode(np.ones((55, 100), dtype=int))
            >>> scheme.answer(shards[0], scheme.query(17).requests[0]).shape
            (2, 3, 100)
        """
        field = self._code.field
        size, sigma = self._storage.shard_shape
        stored = as_integers("shard", shard, field)
        if stored.shape[:-1] != (size, sigma):
            raise ValueError(f"Argument 'shard' must have shape ({size}, {sigma}, record_length), not {stored.shape}.")

        self._check_request_shape(large_shape(request))
        points = as_integers("request", request)
        self._check_request_shape(points.shape)
        check_range("request", points, size, "point numbers within a shard")
        return wrap(field, as_elements("shard", stored[points.astype(np.int64)], field))

    def _check_request_shape(self, shape: tuple[int, ...] | None) -> None:
        expected = self._reads.answer_shape[:1]
        if shape is not None and shape != expected:
            raise ValueError(f"Argument 'request' must have shape {expected}, not {shape}.")
