"""The client's side of one retrieval."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Protocol

import galois
import numpy as np
import numpy.typing as npt

from .._base import Array, check_integer
from .._codes.code import Code
from .._errors import DecodingError
from .._field_arrays import wrap
from .._pickles import Picklable, State
from .private_reads import PrivateReads, Secret
from .replies import read_replies


class Scheme(Protocol):
    """What a query needs of the `PrivateRetrieval` that made it."""

    _reads: PrivateReads

    @property
    def code(self) -> Code: ...


class Query(Picklable):
    """
    One retrieval in progress, made by :meth:`PrivateRetrieval.query`.

    It knows the index, so it stays with the client. Send only `requests[i]` to server `i`.

    Examples:
        >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8)))
        >>> isinstance(scheme.query(0), mc.Query)
        True
    """

    def __init__(self, scheme: Scheme, index: int) -> None:
        requests, self._secret = scheme._reads.query(index)
        self._scheme = scheme
        self._requests = list(map(np.ndarray.copy, requests))  # A view would carry all the other requests with it.

    def __repr__(self) -> str:
        """It may end up in a log, so it shows nothing that depends on the index or on the randomness."""
        return f"<Query: {len(self._requests)} requests of {len(self._requests[0])} points each>"

    def _state(self) -> State:
        holder, derivative, directions, bends = self._secret
        return {
            "scheme": self._scheme,
            "requests": self._requests,
            "holder": holder,
            "derivative": derivative,
            "directions": directions,
            "bends": bends,
        }

    @classmethod
    def _from_state(cls, *_: Any, **state: Any) -> Query:
        query = cls.__new__(cls)
        query._scheme = state["scheme"]
        query._requests = state["requests"]
        field = query._scheme.code._core.field
        bends = None if state["bends"] is None else field.array(state["bends"])
        query._secret = Secret(state["holder"], state["derivative"], field.array(state["directions"]), bends)
        return query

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
            answers: Each server's answer, in order, or `None` for one that gave none. An answer may be flat, or `bytes`
                over a field of order 256. One of the wrong shape, type or field counts as missing.
            record_length: The record's length. Pass it if you know it. Otherwise it is the one length for which the
                answers decode.

        Raises:
            DecodingError: If too many answers are missing or wrong, or if answers of several lengths decode.
            TypeError: If `answers` is a mapping, or if most are of a wrong type and none holds integers.

        Examples:
            >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(7, 2, 2, field=galois.GF(8)))
            >>> shards, query = scheme.encode([[1, 2, 3], [4, 5, 6]]), scheme.query(1)
            >>> answers = [scheme.answer(shard, request) for shard, request in zip(shards, query.requests)]
            >>> answers[2], answers[5] = None, answers[5] + scheme.code.field(1)
            >>> query.recover(answers)
            GF([4, 5, 6], order=2^3)
        """
        reads, field = self._scheme._reads, self._scheme.code.field
        by_length, note = read_replies("answers", answers, field, reads.answer_shape, are_small=True)
        if record_length is not None:
            wanted = check_integer("record_length", record_length, 1)
            by_length = {length: group for length, group in by_length.items() if length == wanted}

        results = [reads.recover(self._secret, *group) for group in by_length.values()]
        records = [record for record in results if record is not None]
        if not records:
            raise DecodingError(
                f"Too many answers are wrong or missing: 2*wrong + missing must be at most {reads.tolerance}.{note}"
            )
        if len(records) > 1:  # A vote cannot settle it, as most of the servers may have cut or padded their answers.
            lengths = sorted(map(len, records))
            raise DecodingError(f"The answers give records of the lengths {lengths}. Pass record_length.")
        return wrap(field, records[0])
