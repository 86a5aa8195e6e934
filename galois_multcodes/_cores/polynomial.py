"""The codes of polynomials, and their duals. A layout turns positions into the slots of a transform."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._base import Array, any_along, fingerprint, frozen, lazy
from .._caches import trim
from .._decoders.lists import list_decoder
from .._decoders.unique.alternant import LARGEST, Alternant
from .._decoders.unique.decoder import UniqueDecoder
from .._decoders.unique.key_equation import word_cost
from .._index.counting import graded_order
from .._index.grid import Nodes
from .._index.layout import MESSAGE_FIRST, Layout
from .._index.monomial_set import MonomialSet, TotalDegree
from .._polys.terms import Terms
from .._soft.embedding import Embedding
from .._threads import items_per_task, split
from .._transforms.one_variable import SingleTransform, transform_of
from .._transforms.partial_fractions import Hermite, hermite_of
from .._transforms.tensor import Transform
from .completion import Encoder
from .core import Core, Dual
from .gapped_transform import GappedTransform
from .positions import marked


class Polynomial(Core):
    """
    The values and derivatives of the span of a set of monomials.

    Positions and *slots* are two numberings of its coordinates (see `_index.grid`). The methods of `Core` take words in
    positions. Transforms and decoders take words in slots, as one *sheet* of points for each derivative: an array
    of shape (words, sigma, num_points).

    Attributes:
        p, q: The characteristic and the order of the field, which are known before its arithmetic is built.
        nodes: The elements along an axis.
        monomials: The closed set that the transform and the decoders work on.
        members: The monomials that span the code. They differ from `monomials` only in a `Gapped` core.
        local_set: The closed set whose local decoder serves this code.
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
    ) -> None:
        self._get_field = get_field
        self.p, self.q = p, q
        self.monomials = self.members = self.local_set = monomials
        self.grid = monomials.grid
        self.nodes = nodes
        self.layout = layout
        self.is_systematic = systematic
        self.n, self.k, self.d = self.grid.n, monomials.k, monomials.distance
        self.num_points = self.grid.num_points
        self._reordered_exponents: Array | None = None

    def order_coefficients(self, exponents: Array) -> None:
        """Right after construction: gives the `members` in the order in which a message has their coefficients."""
        self._reordered_exponents = None if np.array_equal(exponents, self.members.exponents()) else exponents

    def __del__(self) -> None:
        """The shared tables that it has used may now be idle, and too many."""
        if "field" in vars(self):
            vars(self).clear()
            trim(is_code_dropped=True)

    @lazy
    def field(self) -> Arithmetic:
        return self._get_field()

    @lazy
    def transform(self) -> Transform:
        self.grid.check_tables()
        return transform_of(self.field, self.monomials, self.nodes)

    @lazy
    def encoder(self) -> Transform | GappedTransform:
        """The transform of the `members`."""
        return self.transform

    @property
    def information_set(self) -> Array:
        return self.layout.information_set

    @lazy
    def table(self) -> Array | None:
        return self.layout.positions if self.grid.sigma > 1 else None

    @lazy
    def message_exponents(self) -> Array:
        """The monomials in the order in which `evaluate` takes their coefficients, of shape (k, m)."""
        return frozen(self.members.exponents()) if self._reordered_exponents is None else self._reordered_exponents

    @lazy
    def _coefficient_slots(self) -> Array:
        """The slots of `message_exponents`."""
        if self._reordered_exponents is None:
            return self.members.monomial_slots
        return self.grid.slots_of(self._reordered_exponents)

    @lazy
    def _coefficient_ordinals(self) -> Array:
        """Where each row of `message_exponents` stands in the set's own order."""
        return np.argsort(graded_order(self.message_exponents))

    @property
    def _geometry(self) -> Hashable:
        """Over one field, it is equal for the codes that have the same points and derivatives."""
        return self.grid.m, self.grid.s, self.nodes

    @lazy
    def key(self) -> Hashable:
        monomials = self.members.key, fingerprint(self._reordered_exponents)
        return monomials, self._geometry, self.is_systematic, self.layout.key(self.is_systematic)

    def is_within(self, other: Core) -> bool:
        return (
            isinstance(other, Polynomial)
            and self._geometry == other._geometry
            and self.members.is_within(other.members)
            and self.layout.agrees_with(other.layout)
        )

    # Between positions and slots

    def to_sheets(self, words: Array) -> Array:
        """Words, or masks of their entries, as the decoders take them."""
        sheets = moves.reorder(words, self.layout.slots, self.grid.all_slots, self.n)
        return sheets.reshape(len(words), self.grid.sigma, self.num_points)

    def from_sheets(self, sheets: Array) -> Array:
        return moves.reorder(sheets.reshape(len(sheets), self.n), self.grid.all_slots, self.layout.slots, self.n)

    def touched(self, mask: Array) -> Array:
        return mask if self.grid.sigma == 1 else self._touched_points(mask)

    def _touched_points(self, mask: Array) -> Array:
        """As `touched`, but always in the order of the points, whatever the layout."""
        return any_along(self.to_sheets(mask), axis=1)

    # Encoding

    def extend(self, symbols: Array) -> Array:
        return self.encoder.extend(symbols, self.layout.information_slots, self.layout.slots)

    def extender(self, ordinals: Array, target: Array | None) -> Encoder:
        source_slots = self.layout.information_slots[ordinals]
        target_slots = self.layout.slots if target is None else self.layout.slots[target]
        return functools.partial(self.encoder.extend, source=source_slots, target=target_slots)

    def parity(self, symbols: Array) -> Array:
        return self.encoder.extend(symbols, self.layout.information_slots, self.layout.parity_slots)

    def extend_dual(self, symbols: Array) -> Array:
        return self.transform.extend_dual(symbols, self.layout.parity_slots, self.layout.slots)

    def evaluate(self, coefficients: Array) -> Array:
        """The codewords of the polynomials with these coefficients of `message_exponents`."""
        return self.encoder.evaluate(coefficients, self._coefficient_slots, self.layout.slots)

    def evaluate_terms(self, polys: list[Terms]) -> Array:
        """The codewords of sparse polynomials, whose monomials are all in the set."""
        if not polys:
            return self.field.zeros(0, self.n)
        slots = self.grid.slots_of(np.concatenate([terms.exponents for terms in polys]))
        if len(polys) == 1:
            return self.encoder.evaluate(polys[0].coefficients[None], slots, self.layout.slots)
        is_used = marked(slots, self.n)
        source = np.flatnonzero(is_used).astype(np.uint32)
        columns = np.cumsum(is_used, dtype=np.uint32)[slots] - 1
        rows = np.repeat(np.arange(len(polys)), [terms.size for terms in polys])
        coefficients = self.field.zeros(len(polys), len(source))
        coefficients[rows, columns] = np.concatenate([terms.coefficients for terms in polys])
        return self.encoder.evaluate(coefficients, source, self.layout.slots)

    def coefficients(self, words: Array) -> Array:
        """The inverse of `evaluate`. It reads only the information set."""
        coefficients = self.encoder.coefficients(words, self.layout.slots)
        return (
            coefficients if self._reordered_exponents is None else moves.take(coefficients, self._coefficient_ordinals)
        )

    def encode(self, messages: Array) -> Array:
        return self.extend(messages) if self.is_systematic else self.evaluate(messages)

    def encoding_cost(self, count: int) -> float:
        return self.encoder.cost(count)

    def messages(self, words: Array) -> Array:
        if not self.is_systematic:
            return self.coefficients(words)
        if self.layout.name == MESSAGE_FIRST:
            return moves.copy(words[:, : self.k], words.dtype)
        return super().messages(words)

    def detect(self, words: Array) -> Array:
        return self.encoder.detect(words, self.layout.slots)

    # Errors and erasures

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        decoder = UniqueDecoder(self.transform)
        codewords = moves.empty_like(words, self.n, self.field.dtype)
        counts = np.empty(len(words), dtype=np.int64)
        erased_points = None
        if erased is not None:
            erased_points = np.broadcast_to(self._touched_points(erased), (len(words), self.num_points))

        def task(start: int, stop: int) -> None:
            received = self.to_sheets(self.field.array(words[start:stop]))
            gaps = None if erased_points is None else erased_points[start:stop]
            decoded, counts[start:stop] = decoder.decode(received, gaps)
            codewords[start:stop] = self.from_sheets(decoded)

        step = items_per_task(word_cost(self.field, self.n))
        split(task, len(words), step, parallel=self.field.releases_gil, what="Decoding")
        return codewords, counts

    @lazy
    def alternant(self) -> Alternant | None:
        redundancy = self.n - self.monomials.k  # With gaps, the code has further checks.
        if (self.grid.m, self.grid.s) != (1, 1) or not 0 < self.n * redundancy <= LARGEST:
            return None
        hermite, slots = hermite_of(self.field, self.nodes, 1), self.layout.slots
        units = np.broadcast_to(hermite.units[:, 0], self.n)
        return Alternant(self.field, hermite.domain.nodes[slots], units[slots], redundancy)

    def fill(self, words: Array, erased: Array) -> tuple[Array, Array] | None:
        """In one variable, the entries that come before the first erased one at each point need no elimination."""
        if not isinstance(self.transform, SingleTransform):
            return super().fill(words, erased)
        is_present = ~self.to_sheets(erased[None])[0]
        known_at_point = np.logical_and.accumulate(is_present, axis=0).sum(axis=0)
        known = int(known_at_point.sum())
        if known < self.k:
            return super().fill(words, erased)

        codewords, fits = self.transform.fill(words, self.layout.slots, known_at_point)
        if known < np.count_nonzero(is_present):  # The entries that follow an erased one are still to be checked.
            fits &= ~any_along((codewords != words) & ~erased)
        return codewords, fits

    # Lists

    def _marked_points(self, erased: Array | None, certain: Array | None) -> tuple[Array, Array]:
        """From masks of entries: the points with an erased entry, and those whose entries are all certain."""
        no_points = np.zeros(self.num_points, dtype=bool)
        erased_points = no_points if erased is None else self._touched_points(erased[None])[0]
        certain_points = no_points if certain is None else ~self._touched_points(~certain[None])[0]
        return erased_points, certain_points

    def _count_marked_points(self, erased: Array | None, certain: Array | None) -> tuple[int, int]:
        if erased is None and certain is None:  # The code may be too long for a mask.
            return 0, 0
        erased_points, certain_points = self._marked_points(erased, certain)
        return int(erased_points.sum()), int(certain_points.sum())

    def reach(self, erased: Array | None, certain: Array | None) -> int:
        return list_decoder.reach(self.monomials, self.p, self.q, *self._count_marked_points(erased, certain))

    @property
    def list_radius(self) -> int:
        return max(self.t, list_decoder.window_radius(self.monomials, self.p, 0))

    def list_work_bytes(self, erased: Array | None, certain: Array | None, radius: int) -> int:
        return list_decoder.size(self.field, self.monomials, *self._count_marked_points(erased, certain), radius)

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        received = self.to_sheets(word[None])[0]
        found = list_decoder.near(self.transform, received, *self._marked_points(erased, certain), radius, nearest)
        return self.from_sheets(found)

    # Soft decisions

    @lazy
    def embedding(self) -> Embedding | None:
        return Embedding.of(self.monomials, self.layout.slots) if self.monomials.is_binary(self.q) else None

    # Facts

    def reed_muller_parameters(self) -> tuple[int, int] | None:
        if isinstance(self.monomials, TotalDegree) and self.monomials.is_binary(self.q):
            return self.monomials.degree, self.grid.m
        return None

    @property
    def always_in_lightest_word(self) -> int:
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

    @property
    def dual(self) -> Core:
        return Dual(self) if self._partner is None else PolynomialDual(self, self._partner)

    @lazy
    def _partner(self) -> Polynomial | None:
        monomials = self.monomials.dual()
        if monomials is None:
            return None
        layout = Layout(monomials, self.layout.shared())
        return Polynomial(self._get_field, self.p, self.q, monomials, self.nodes, layout, True)


class PolynomialDual(Dual):
    """
    The dual of a code of polynomials with one variable or with no derivatives.

    Its *partner* is the code of `MonomialSet.dual`, with the same positions. `Hermite.weigh` along every axis takes the
    partner's words to this code's. That map stays within each point, so the partner's distance and decoders serve here
    too.
    """

    primal: Polynomial

    def __init__(self, primal: Polynomial, partner: Polynomial) -> None:
        super().__init__(primal)
        self.partner = partner
        self.d = partner.d

    def from_partner(self, words: Array) -> Array:
        return self._along_every_axis(Hermite.weigh, words)

    def to_partner(self, words: Array) -> Array:
        return self._along_every_axis(Hermite.unweigh, words)

    def _along_every_axis(self, step: Callable[[Hermite, Array], Array], words: Array) -> Array:
        grid, nodes = self.partner.grid, self.partner.nodes
        if grid.s == 1 and nodes is None:  # The map is then a sign, which keeps any code.
            return words
        hermite = hermite_of(self.field, nodes, grid.s)
        sheets = self.partner.to_sheets(self.field.array(words))
        for _ in range(grid.m):
            sheets = step(hermite, sheets.reshape(-1, grid.s, grid.side))
            if grid.m > 1:  # Rotate the axes, so that the next one comes first.
                sheets = sheets.reshape(len(words), grid.num_points // grid.side, grid.side).swapaxes(1, 2)
        return self.partner.from_sheets(sheets.reshape(len(words), self.n))

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        codewords, counts = self.partner.correct(self.to_partner(words), erased)
        return self.from_partner(codewords), counts

    @lazy
    def alternant(self) -> Alternant | None:
        """The checks are the primal code's monomials."""
        checks = self.partner.alternant
        return None if checks is None else checks._replace(units=self.field.ones(self.n))

    def reach(self, erased: Array | None, certain: Array | None) -> int:
        return self.partner.reach(erased, certain)

    def list_work_bytes(self, erased: Array | None, certain: Array | None, radius: int) -> int:
        return self.partner.list_work_bytes(erased, certain, radius)

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        received = self.to_partner(word[None])[0]
        return self.from_partner(self.partner.near(received, erased, certain, radius, nearest))

    @lazy
    def embedding(self) -> Embedding | None:
        return self.partner.embedding

    def reed_muller_parameters(self) -> tuple[int, int] | None:
        return self.partner.reed_muller_parameters()

    @property
    def always_in_lightest_word(self) -> int:
        return self.partner.always_in_lightest_word

    def known_distance(self) -> int | None:
        return self.d if self.partner.grid.s == 1 else super().known_distance()
