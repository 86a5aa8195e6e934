"""The client's side of one retrieval."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import galois
import numpy as np
import numpy.typing as npt

from .._base import Array, check_integer
from .._errors import DecodingError
from .._field_arrays import wrap
from .replies import sort_by_length

if TYPE_CHECKING:
    from .scheme import PrivateRetrieval


class Query:
    """
    One retrieval in progress, made by :meth:`PrivateRetrieval.query`.

    It knows the index, so it stays with the client. Send only `requests[i]` to server `i`.

    Examples:
        >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(9, 2, 2, field=galois.GF(8)))
        >>> isinstance(scheme.query(0), mc.Query)
        True
    """

    _bends: Array | None = None  # The higher terms of the curves. Lines have none.

    def __init__(self, scheme: PrivateRetrieval, index: int) -> None:
        requests, holder, derivative, directions, self._bends = scheme._storage.query(index)
        self._scheme, self._requests = scheme, [request.copy() for request in requests]
        self._holder, self._derivative, self._directions = holder, derivative, directions

    def __getstate__(self) -> dict[str, Any]:
        """Lists in place of arrays, so that a pickle does not depend on NumPy's version."""
        return vars(self) | {
            name: np.asarray(getattr(self, name)).tolist() for name in ("_requests", "_directions", "_bends")
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._requests, self._directions = (
            [np.array(x, dtype=np.int64) for x in self._requests],
            np.array(self._directions),
        )
        self._bends = None if self._bends is None else np.array(self._bends)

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
            TypeError: If `answers` is a mapping, or no answer at all holds integers.

        Examples:
            >>> scheme = mc.PrivateRetrieval(mc.MultiplicityCode(7, 2, 2, field=galois.GF(8)))
            >>> shards, query = scheme.encode([[1, 2, 3], [4, 5, 6]]), scheme.query(1)
            >>> answers = [scheme.answer(shard, request) for shard, request in zip(shards, query.requests)]
            >>> answers[2], answers[5] = None, answers[5] + scheme.code.field(1)
            >>> query.recover(answers)
            GF([4, 5, 6], order=2^3)
        """
        storage, field = self._scheme._storage, self._scheme.code.field
        by_length, note = sort_by_length("answers", answers, field, storage.answer_shape)
        for group in by_length.values():  # The holder's answer is to a decoy.
            group.pop(self._holder, None)
        if record_length is not None:
            length = check_integer("record_length", record_length, 1)
            by_length = {length: by_length.get(length, {})}
        results = {
            size: storage.recover(group, self._holder, self._directions, self._bends)
            for size, group in by_length.items()
            if group
        }
        records = {length: entries[:, self._derivative] for length, entries in results.items() if entries is not None}
        if not records:
            raise DecodingError(
                f"Too many answers are wrong or missing: 2*wrong + missing must be at most {storage.query_slack}.{note}"
            )
        length = max(records, key=lambda length: len(by_length[length]))
        if len(records) > 1 and 2 * len(by_length[length]) < field.order:
            raise DecodingError(f"The answers give records of the lengths {sorted(records)}. Pass record_length.")
        return wrap(field, records[length])
