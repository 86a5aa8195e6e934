"""Private information retrieval from servers that each store one hyperplane of a codeword."""

from __future__ import annotations

import collections
import secrets
from collections.abc import Iterable
from typing import Any

import galois
import numpy as np
import numpy.typing as npt

from ._arithmetic.field import arithmetic_of
from ._arithmetic.linalg import Solver
from ._base import Array, check_integer, digits, from_digits, lazy
from ._codes.derivative import DerivativeCode
from ._codes.local import Code
from ._codes.multiplicity import MultiplicityCode
from ._codes.reed_muller import ReedMullerCode
from ._decoders.lines import Lines, count_lines, obstacle_to_lines
from ._errors import DecodingError
from ._field_arrays import as_elements, as_integers, check_range, wrap


class PrivateRetrieval:
    r"""
    Fetches one record of a database from $q$ servers, none of which learns which.

    Each column of the database is encoded systematically, and server $c$ stores the hyperplane $X_m = c$. A query
    decodes the record's point locally, on lines that meet each hyperplane once. The code's layout plays no part.

    Every server's request has the same distribution whatever the index. That protects against any *one* curious
    server, and not against two that compare their requests. The record is recovered whenever
    $2 \cdot \mathrm{wrong} + \mathrm{missing} \le q - 2 - \lfloor \mathrm{degree} / s \rfloor$. With more wrong
    servers than that, recovery may raise :class:`DecodingError` or return a wrong record.

    Arguments:
        code: A multiplicity or Reed-Muller code with $m \ge 2$, $s \le q$ and $\mathrm{degree} < s(q - 1)$.

    Examples:
        >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8)))
        >>> shards = scheme.encode([[1, 2, 3], [4, 5, 6], [7, 0, 1]])
        >>> query = scheme.query(1)
        >>> query.recover([scheme.answer(shard, request) for shard, request in zip(shards, query.requests)])
        GF([4, 5, 6], order=2^3)
    """

    def __init__(self, code: MultiplicityCode | ReedMullerCode) -> None:
        if not isinstance(code, Code):
            raise TypeError(
                f"Argument 'code' must be a MultiplicityCode or a ReedMullerCode, not {type(code).__name__}."
            )
        obstacle = "m >= 2, not m = 1" if code.m == 1 else obstacle_to_lines(code._grid)
        if obstacle:
            raise ValueError(f"Private retrieval decodes on lines, so argument 'code' must have {obstacle}.")
        self._code = code
        self._shard_shape = (code.num_points // code.field.order, code.sigma)
        self._answer_shape = (count_lines(code._grid), code.sigma)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._code,)

    def __repr__(self) -> str:
        return f"<Private Retrieval: {self._code.k} records on {self.num_servers} servers>"

    @lazy
    def _lines(self) -> Lines:
        return Lines(arithmetic_of(self._code.field), self._code._grid)

    @lazy
    def _line_checks(self) -> Array:
        """The parity checks of a line, of shape (checks, s, servers)."""
        code = self._code
        line = DerivativeCode(code.degree, code.s, field=code.field, layout="points")
        return np.asarray(line.H)[:, line.positions.T]

    @property
    def code(self) -> MultiplicityCode | ReedMullerCode:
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
        return self.num_servers * self._answer_shape[0]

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
            database: Field elements of shape `(records, record_length)`. If there are fewer than $k$ records, the
                rest are zero.

        Examples:
            >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8)))
            >>> scheme.encode(np.ones((55, 100), dtype=int))[0].shape
            (8, 3, 100)
        """
        code = self._code
        records = as_elements("database", database, code.field)
        if records.ndim != 2 or len(records) > code.k or records.shape[1] == 0:
            raise ValueError(
                f"Argument 'database' must have shape (records, record_length), with at most k = {code.k} records of "
                f"at least one symbol, not {records.shape}."
            )
        transform, grid = code._transform, code._grid
        stored = np.empty((code.n, records.shape[1]), dtype=transform.field.dtype)
        transform.extend(records.T, grid.information_slots[: len(records)], grid.natural_slots, out=stored.T)
        return [wrap(code.field, shard) for shard in stored.reshape(self.num_servers, *self._shard_shape, -1)]

    def query(self, index: int) -> Query:
        """
        Starts the retrieval of record `index`, with fresh randomness from :mod:`secrets`.

        Examples:
            >>> query = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8))).query(17)
            >>> len(query.requests), query.requests[0].shape
            (8, (2,))
        """
        code, field, q = self._code, arithmetic_of(self._code.field), self.num_servers
        point, derivative = code._layout.ranking.coordinate(check_integer("index", index, 0, code.k - 1))
        holder, within = divmod(point, self._shard_shape[0])
        slopes, decoy = self._random_copy(), self._random_copy()
        steps = field.multiply(field.subtract(np.arange(q), holder)[:, None, None], slopes)
        points = field.add(steps, digits(within, q, code.m - 1))
        points[holder] = decoy
        directions = np.hstack([slopes, np.ones((len(slopes), 1), dtype=slopes.dtype)])
        return Query(self, [request.copy() for request in from_digits(points, q)], holder, derivative, directions)

    def _random_copy(self) -> Array:
        """The points mu * w + v. Without mu, their spacing would show a server how far off the target is."""
        field = arithmetic_of(self._code.field)
        mu, v = _secret_scale_and_shift(field.q, self._code.m - 1)
        return field.add(field.multiply(self._lines.offsets, mu), v)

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
        field, (size, sigma) = self._code.field, self._shard_shape
        stored, points = as_integers("shard", shard, field), as_integers("request", request)
        if stored.shape[:-1] != self._shard_shape:
            raise ValueError(f"Argument 'shard' must have shape ({size}, {sigma}, record_length), not {stored.shape}.")
        if points.shape != self._answer_shape[:1]:
            raise ValueError(f"Argument 'request' must have shape {self._answer_shape[:1]}, not {points.shape}.")
        check_range("request", points, size, "point numbers within a shard")
        return wrap(field, as_elements("shard", stored[points.astype(np.int64)], field))


def _secret_scale_and_shift(q: int, dimension: int) -> tuple[int, list[int]]:
    return 1 + secrets.randbelow(q - 1), [secrets.randbelow(q) for _ in range(dimension)]


class Query:
    """
    One retrieval in progress, made by :meth:`PrivateRetrieval.query`.

    It knows the index, so it stays with the client. Send only `requests[i]` to server `i`.

    Examples:
        >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8)))
        >>> isinstance(scheme.query(0), mc.Query)
        True
    """

    def __init__(
        self, scheme: PrivateRetrieval, requests: list[Array], holder: int, derivative: int, directions: Array
    ):
        self._scheme, self._requests = scheme, requests
        self._holder, self._derivative, self._directions = holder, derivative, directions

    @property
    def requests(self) -> list[Array]:
        """
        For each server, the numbers of the points that it should return from its shard.

        Examples:
            >>> mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8))).query(0).requests[5].dtype
            dtype('int64')
        """
        return self._requests

    def recover(
        self, answers: Iterable[npt.ArrayLike | None], *, record_length: int | None = None
    ) -> galois.FieldArray:
        """
        Returns the record.

        Arguments:
            answers: Each server's answer, in order, or `None` for one that gave none. An answer of the wrong shape,
                type or field counts as missing.
            record_length: The record's length, if you know it. Otherwise it is the one length for which the answers
                decode, or else the length that most servers give.

        Raises:
            DecodingError: If too many answers are missing or wrong.

        Examples:
            >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(7, 2, 2, field=galois.GF(8)))
            >>> shards, query = scheme.encode([[1, 2, 3], [4, 5, 6]]), scheme.query(1)
            >>> answers = [scheme.answer(shard, request) for shard, request in zip(shards, query.requests)]
            >>> answers[2], answers[5] = None, answers[5] + scheme.code.field(1)
            >>> query.recover(answers)
            GF([4, 5, 6], order=2^3)
        """
        q, by_length = self._scheme.num_servers, self._sort_answers(answers)
        if record_length is not None:
            length = check_integer("record_length", record_length, 1)
            by_length = {length: by_length.get(length, {})}
        results = {length: self._decode(group) for length, group in by_length.items()}
        records = {length: record for length, record in results.items() if record is not None}
        if not records:
            raise DecodingError(
                f"Too many answers are wrong or missing: 2*wrong + missing must be at most {self._scheme._lines.slack}."
            )
        length = max(records, key=lambda length: len(by_length[length]))
        if len(records) > 1 and 2 * len(by_length[length]) < q:
            raise DecodingError(f"The answers give records of the lengths {sorted(records)}. Pass record_length.")
        return wrap(self._scheme.code.field, records[length])

    def _sort_answers(self, answers: Iterable[Any]) -> dict[int, dict[int, Array]]:
        """The well-formed answers by record length and by server. The holder's answer is to a decoy."""
        scheme, answers = self._scheme, list(answers)
        if len(answers) != scheme.num_servers:
            raise ValueError(
                f"Argument 'answers' must have one item for each of {scheme.num_servers} servers, not {len(answers)}."
            )
        by_length: dict[int, dict[int, Array]] = collections.defaultdict(dict)
        for server, answer in enumerate(answers):
            try:
                array = as_elements("answers", answer, scheme.code.field)
            except (TypeError, ValueError, RecursionError):
                continue
            if server != self._holder and array.shape[:-1] == scheme._answer_shape and array.size:
                by_length[array.shape[-1]][server] = array
        return by_length

    def _decode(self, answers: dict[int, Array]) -> Array | None:
        """The record from answers of one length. Each symbol of the record gives a word on each line."""
        scheme, field = self._scheme, arithmetic_of(self._scheme.code.field)
        lines, q, s = scheme._lines, scheme.num_servers, scheme.code.s
        budget = lines.slack - (q - 1 - len(answers))
        if budget < 0:
            return None
        count, sigma, length = next(iter(answers.values())).shape
        entries, erased = np.zeros((count, sigma, q, length), dtype=field.dtype), np.ones(q, dtype=bool)
        for server, answer in answers.items():
            entries[:, :, server], erased[server] = answer, False
        restrictions = lines.restrictions(self._directions)
        words = lines.restrict(restrictions, entries).transpose(1, 2, 0, 3).reshape(s * q, -1)
        checks = scheme._line_checks
        syndromes = field.matmul(checks.reshape(len(checks), -1), words).T

        # A random combination of all the words is wrong at almost every server that is wrong anywhere. Erase those,
        # and solve for all the words at once. A word that does not fit then shows another wrong server.
        trial = field.matmul(words, np.random.default_rng().integers(0, q, (words.shape[1], 1)))
        while True:
            errors, found = lines.decoder.find_errors(trial.reshape(1, s, q), erased[None])
            wrong = errors[0].any(axis=0) & ~erased
            erased, budget = erased | wrong, budget - 2 * int(wrong.sum())
            if not found[0] or budget < 0:
                return None
            gaps, fits = Solver(field, checks[:, :, erased].reshape(len(checks), -1).T).solve_and_check(syndromes)
            if fits.all():
                break
            trial = words[:, np.argmin(fits)]

        at_holder = field.negative(gaps.reshape(count, length, s, -1)[..., np.count_nonzero(erased[: self._holder])])
        result = lines.entries(restrictions, at_holder.transpose(1, 0, 2).reshape(length, -1))
        return None if result is None else result[:, self._derivative]
