"""The codes of polynomials, and their duals. A layout turns positions into the slots of a transform."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._base import Array, any_along, fingerprint, frozen, lazy
from .._decoders.lists import list_decoder
from .._decoders.soft.ensemble import decode_ratios
from .._decoders.unique.decoder import UniqueDecoder
from .._index.counting import graded_order
from .._index.grid import Nodes
from .._index.layout import MESSAGE_FIRST, POINTS, Layout
from .._index.monomial_set import MonomialSet, TotalDegree
from .._threads import GRAIN, split
from .._transforms.one_variable import SingleTransform, transform_of
from .._transforms.partial_fractions import line_of
from .._transforms.tensor import Transform
from .core import Core, Dual, Encoder
from .weights.distribution import reed_muller_weights

_TINY = 1 << 13  # Up to this many products, a matrix costs less than the calls of a transform.


class Polynomial(Core):
    """
    The values and derivatives of the span of a set of monomials.

    Positions and *slots* are two numberings of its coordinates (see `_index.grid`). The methods of `Core` take words in
    positions. Transforms and decoders take *cubes*, which are words in slots, of shape (words, sigma, num_points).

    Attributes:
        p, q: The characteristic and the order of the field, which are known before its arithmetic is built.
        nodes: The elements along an axis.
    """

    def __init__(
        self,
        get_field: Callable[[], Arithmetic],
        p: int,
        q: int,
        monomials: MonomialSet,
        nodes: Nodes,
        layout: Layout,
        systematic: bool,
        message_exponents: Array | None = None,
    ) -> None:
        """The `message_exponents` are the monomials in the order of their coefficients, if that is not the set's."""
        self._get_field = get_field
        self.p, self.q = p, q
        self.monomials = monomials
        self.grid = monomials.grid
        self.nodes = nodes
        self.layout = layout
        self.is_systematic = systematic
        self.n, self.k, self.d = self.grid.n, monomials.k, monomials.distance
        self.num_points = self.grid.num_points

        is_reordered = message_exponents is not None and not np.array_equal(message_exponents, monomials.exponents())
        self._reordered_exponents = message_exponents if is_reordered else None

    @lazy
    def field(self) -> Arithmetic:
        return self._get_field()

    @lazy
    def transform(self) -> Transform:
        self.grid.check_tables()
        return transform_of(self.field, self.monomials, self.nodes)

    @property
    def information_set(self) -> Array:
        return self.layout.information_set

    @lazy
    def table(self) -> Array | None:
        return self.layout.positions if self.grid.sigma > 1 else None

    @lazy
    def message_exponents(self) -> Array:
        """The monomials in the order in which `evaluate` takes their coefficients, of shape (k, m)."""
        return frozen(self.monomials.exponents()) if self._reordered_exponents is None else self._reordered_exponents

    @lazy
    def _coefficient_slots(self) -> Array:
        """The slots of `message_exponents`."""
        if self._reordered_exponents is None:
            return self.monomials.monomial_slots
        return self.grid.slots_of(self._reordered_exponents)

    @lazy
    def _coefficient_ranks(self) -> Array:
        """Where each row of `message_exponents` stands in the set's own order."""
        return np.argsort(graded_order(self.message_exponents))

    @property
    def _geometry(self) -> Hashable:
        """Over one field, it is equal for the codes that have the same points and derivatives."""
        return self.grid.m, self.grid.s, self.nodes

    @lazy
    def key(self) -> Hashable:
        monomials = self.monomials.key, fingerprint(self._reordered_exponents)
        return monomials, self._geometry, self.is_systematic, self.layout.key(self.is_systematic)

    def is_within(self, other: Core) -> bool:
        return (
            isinstance(other, Polynomial)
            and self._geometry == other._geometry
            and self.monomials.is_within(other.monomials)
            and self.layout.agrees_with(other.layout)
        )

    def touched(self, mask: Array) -> Array:
        return mask if self.grid.sigma == 1 else any_along(self.to_cubes(mask), axis=1)

    def to_cubes(self, words: Array) -> Array:
        """The words as the decoders take them."""
        cubes = moves.reorder(words, self.layout.slots, self.grid.all_slots, self.n)
        return cubes.reshape(len(words), self.grid.sigma, self.num_points)

    def from_cubes(self, cubes: Array) -> Array:
        return moves.reorder(cubes.reshape(len(cubes), self.n), self.grid.all_slots, self.layout.slots, self.n)

    def extend(self, symbols: Array) -> Array:
        return self.transform.extend(symbols, self.monomials.information_slots, self.layout.slots)

    def extender(self, ranks: Array, target: Array | None) -> Encoder:
        source, slots = self.monomials.information_slots[ranks], self.layout.slots
        return functools.partial(
            self.transform.extend, source=source, target=slots if target is None else slots[target]
        )

    def extend_dual(self, symbols: Array) -> Array:
        return self.transform.extend_dual(symbols, self.layout.parity_slots, self.layout.slots)

    def evaluate(self, coefficients: Array) -> Array:
        """The codewords of the polynomials with these coefficients of `message_exponents`."""
        return self.transform.evaluate(coefficients, self._coefficient_slots, self.layout.slots)

    def evaluate_terms(self, exponents: Array, coefficients: Array) -> Array:
        """The same for some of the monomials, of shape (terms, m), and coefficients of shape (words, terms)."""
        return self.transform.evaluate(coefficients, self.grid.slots_of(exponents), self.layout.slots)

    def coefficients(self, words: Array) -> Array:
        """The inverse of `evaluate`. It reads only the information set."""
        coefficients = self.transform.coefficients(words, self.layout.slots)
        return coefficients if self._reordered_exponents is None else moves.take(coefficients, self._coefficient_ranks)

    @lazy
    def _small_generator(self) -> Array:
        return (self.extend if self.is_systematic else self.evaluate)(np.eye(self.k, dtype=self.field.dtype))

    def encode(self, messages: Array) -> Array:
        if len(messages) == 1 and self.k * self.n <= _TINY and self.field.logs:
            return self.field.small_matmul(messages, self._small_generator)
        return self.extend(messages) if self.is_systematic else self.evaluate(messages)

    def messages(self, words: Array) -> Array:
        if self.is_systematic and self.layout.name == MESSAGE_FIRST:
            return moves.copy(words[:, : self.k], words.dtype)
        return super().messages(words) if self.is_systematic else self.coefficients(words)

    def detect(self, words: Array) -> Array:
        return self.transform.detect(words, self.layout.slots)

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        decoder, codewords = UniqueDecoder(self.transform), moves.empty_like(words, self.n, self.field.dtype)
        counts = np.empty(len(words), dtype=np.int64)
        shared = None if erased is None or len(erased) > 1 else self.to_cubes(erased).any(axis=1)

        def task(start: int, stop: int) -> None:
            cubes = self.to_cubes(self.field.array(words[start:stop]))
            gaps = shared if erased is None or shared is not None else self.to_cubes(erased[start:stop]).any(axis=1)
            cubes, counts[start:stop] = decoder.decode(
                cubes, None if gaps is None else np.broadcast_to(gaps, cubes[:, 0].shape)
            )
            codewords[start:stop] = self.from_cubes(cubes)

        split(task, len(words), GRAIN // 4 // self.n, parallel=self.field.dtype != object, what="Decoding")
        return codewords, counts

    def fill(self, words: Array, erased: Array) -> tuple[Array, Array] | None:
        known = np.logical_and.accumulate(~self.to_cubes(erased[None])[0], axis=0).sum(axis=0)
        if not isinstance(self.transform, SingleTransform) or known.sum() < self.k:
            return super().fill(words, erased)
        codewords, fits = self.transform.fill(words, self.layout.slots, known)
        if known.sum() < self.n - erased.sum():  # It did not use the entries that follow an erased one at their point.
            fits &= ~any_along((codewords != words) & ~erased)
        return codewords, fits

    def _marks(self, erased: Array | None, certain: Array | None) -> tuple[Array, Array]:
        none = np.zeros(self.num_points, dtype=bool)
        gaps = none if erased is None else self.to_cubes(erased[None])[0].any(axis=0)
        return gaps, none if certain is None else self.to_cubes(certain[None])[0].all(axis=0)

    def _count_marks(self, erased: Array | None, certain: Array | None) -> list[int]:
        return [0, 0] if erased is None and certain is None else [int(x.sum()) for x in self._marks(erased, certain)]

    def reach(self, erased: Array | None, certain: Array | None) -> int:
        return list_decoder.reach(self.monomials, self.p, self.q, *self._count_marks(erased, certain))

    @property
    def list_radius(self) -> int:
        return max(self.t, list_decoder.window_radius(self.monomials, self.p, 0))

    def list_size(self, erased: Array | None, certain: Array | None, radius: int) -> int:
        gaps, sure = self._count_marks(erased, certain)
        return list_decoder.size(self.field, self.monomials, gaps, sure, radius)

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        cubes = self.to_cubes(word[None])[0]
        return self.from_cubes(list_decoder.near(self.transform, cubes, *self._marks(erased, certain), radius, nearest))

    def soft(self, ratios: Array, list_size: int, wanted: int) -> Array:
        if self.grid.s > 1 or self.grid.side < 2:
            return super().soft(ratios, list_size, wanted)
        natural = ratios if self.layout.name == POINTS else ratios.take(self.layout.positions[:, 0], axis=1)
        found = decode_ratios(self.monomials, natural, list_size, wanted)
        return self.from_cubes(found.reshape(-1, self.n)).reshape(found.shape)

    def known_weights(self) -> list[int] | None:
        if isinstance(self.monomials, TotalDegree) and self.monomials.is_binary(self.q):
            return reed_muller_weights(self.monomials.degree, self.grid.m)
        return None

    @property
    def lightest_reach(self) -> int:
        """Every lightest word of a Reed-Muller code fills a flat, and the affine group takes any flat to any other."""
        if self.grid.s > 1 or self.grid.side < self.q:
            return 0
        if not isinstance(self.monomials, TotalDegree):
            return 1  # Translations keep every closed set, and take any point to any other.
        fixed_coordinates = -(-self.monomials.degree // (self.q - 1))
        flat_dimension = self.grid.m - fixed_coordinates
        return max(flat_dimension + 1, min(self.d, 2))

    def known_distance(self) -> int | None:
        return self.d if self.grid.s == 1 else super().known_distance()

    @lazy
    def dual(self) -> Core:
        monomials = self.monomials.dual()
        if monomials is None:
            return Dual(self)
        layout = Layout(monomials, self.layout.shared())
        return PolynomialDual(self, Polynomial(self._get_field, self.p, self.q, monomials, self.nodes, layout, True))


class PolynomialDual(Dual):
    """Within each point, `weigh` along every axis maps another code of polynomials onto this one."""

    primal: Polynomial

    def __init__(self, primal: Polynomial, twin: Polynomial) -> None:
        super().__init__(primal)
        self._twin, self.d = twin, twin.d

    def _map(self, words: Array, to_twin: bool) -> Array:
        grid, line = self.primal.grid, line_of(self.field, self.primal.nodes, self.primal.grid.s)
        if grid.s == 1 and self.primal.nodes is None:  # The map is then a sign.
            return words
        cubes, step = self._twin.to_cubes(self.field.array(words)), line.unweigh if to_twin else line.weigh
        for _ in range(grid.m):
            cubes = step(cubes.reshape(-1, grid.s, grid.side))
            if grid.m > 1:
                cubes = cubes.reshape(len(words), grid.num_points // grid.side, grid.side).swapaxes(1, 2)
        return self._twin.from_cubes(cubes.reshape(len(words), self.n))

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        codewords, counts = self._twin.correct(self._map(words, True), erased)
        return self._map(codewords, False), counts

    def reach(self, erased: Array | None, certain: Array | None) -> int:
        return self._twin.reach(erased, certain)

    def list_size(self, erased: Array | None, certain: Array | None, radius: int) -> int:
        return self._twin.list_size(erased, certain, radius)

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        return self._map(self._twin.near(self._map(word[None], True)[0], erased, certain, radius, nearest), False)

    def soft(self, ratios: Array, list_size: int, wanted: int) -> Array:
        return (self._twin.soft if self.table is None else super().soft)(ratios, list_size, wanted)

    def known_weights(self) -> list[int] | None:
        return self._twin.known_weights()

    @property
    def lightest_reach(self) -> int:
        return self._twin.lightest_reach

    def known_distance(self) -> int | None:
        return self.d if self.table is None else super().known_distance()
