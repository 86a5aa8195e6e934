"""Sets of monomials, their layouts and their rankings, against Python's own sets."""

import itertools
import math

import numpy as np
from hypothesis import given

from galois_multcodes._index.grid import Grid
from galois_multcodes._index.layout import MESSAGE_FIRST, Layout
from galois_multcodes._index.monomial_set import ListedSet, TotalDegree, set_of

from .closed_sets import all_exponents, closed_sets


def both_kinds(grid, rows):
    """The listed set, and the total degree around it if there is one, each with its tuples."""
    listed = ListedSet(grid, rows)
    yield listed, set(map(tuple, rows.tolist()))
    if listed.enclosing is not None:
        yield listed.enclosing, {e for e in all_exponents(grid.side, grid.m, grid.s) if sum(e) <= listed.degree}


@given(closed_sets())
def test_a_set_knows_its_members(case):
    grid, rows = case
    box = np.array(list(itertools.product(range(grid.s * grid.side + 1), repeat=grid.m)))
    for monomials, members in both_kinds(grid, rows):
        graded = sorted(members, key=lambda e: (sum(e), [-x for x in e]))
        assert list(map(tuple, monomials.exponents().tolist())) == graded
        assert (monomials.k, monomials.degree) == (len(members), sum(graded[-1]))
        assert monomials.contains(box).tolist() == [tuple(e) in members for e in box.tolist()]
        assert set(map(tuple, grid.exponents_at(monomials.information_slots).tolist())) == members
        assert ListedSet(grid, rows).is_within(monomials)
        assert monomials.is_within(ListedSet(grid, rows)) == (len(members) == len(rows))
        assert isinstance(set_of(grid, monomials.exponents()), TotalDegree) == (
            monomials.enclosing is not None and monomials.enclosing.k == len(members)
        )
        if grid.s == 1:
            assert monomials.distance == min(math.prod(grid.side - x for x in e) for e in members)
            missing = set(all_exponents(grid.side, grid.m, 1)) - members
            assert set(map(tuple, (grid.side - 1 - monomials.dual().exponents()).tolist())) == missing


@given(closed_sets())
def test_line_counts(case):
    grid, rows = case
    others = [indices[::-1] for indices in itertools.product(range(grid.side), repeat=grid.m - 1)]
    for (monomials, members), axis in itertools.product(both_kinds(grid, rows), range(grid.m)):
        lines = [e[:axis] + e[axis + 1 :] for e in members]
        for chains, counts in zip(grid.chains[axis], monomials.line_counts(axis), strict=True):
            orders = np.delete(grid.derivatives[chains[:, 0]], axis, axis=1)
            assert counts.tolist() == [[lines.count(tuple(grid.side * j + i)) for i in others] for j in orders]


@given(closed_sets())
def test_rankings_agree_with_the_tables(case):
    grid, rows = case
    for monomials, _ in both_kinds(grid, rows):
        layout = Layout(monomials, MESSAGE_FIRST)
        ordinals = np.arange(monomials.k)
        assert np.array_equal(layout.positions_of(np.arange(grid.num_points)), layout.positions)
        assert np.array_equal(layout.positions[layout.ranking.coordinates(ordinals)], ordinals)


def test_counts_beyond_64_bits_do_not_wrap():
    monomials = TotalDegree(Grid(2, 62, 1), 40)
    layout = Layout(monomials, MESSAGE_FIRST)
    ordinals = np.array([0, 5, monomials.k // 2, monomials.k - 1])
    points, _ = layout.ranking.coordinates(ordinals)
    assert [layout.ranking.coordinate(rank) for rank in ordinals.tolist()] == [(point, 0) for point in points]
    assert points[[0, 1, 3]].tolist() == [0, 5, (2**40 - 1) << 22]
    assert np.array_equal(layout.positions_of(points)[:, 0], ordinals)
