"""What the transforms cost: evaluation on each kind of domain, and the products of polynomials beneath it."""

from __future__ import annotations

import math

from .machine import FIELD_CALL, FieldCosts

# Products of polynomials.
PRODUCT_CALL = 40_000  # Counted: the calls that shape the factors and choose a method.
SCHOOLBOOK_RUN = 15  # Fitted: to start adding a multiple of the longer factor.
SCHOOLBOOK_TWIN_RUN = 20_000  # Counted: the calls with which NumPy does that for a whole batch.
SPECTRA_CALL = 100_000  # Fitted: the calls for a product modulo one prime.
SPECTRUM_ENTRY = 8  # Fitted: one entry of one transform modulo a 31-bit prime, with its share of the other passes.
ONE_PRIME_BELOW = 2**9  # Counted: in such a characteristic one prime holds the sums of most products.
SPLIT_TERMS = 4  # Fitted: so few terms past a power of 2 are multiplied apart, which halves the transforms...
SPLIT_ENTRIES = 2**15  # ...if those have so many entries in all.
GRID_CALL = 300_000  # Fitted: the calls for a product by the additive FFT on a grid.
GRID_ENTRY = 6  # Fitted: to move one coefficient of such a product.
GRID_PRODUCTS = 64  # Fitted: the field's products for one coefficient of one of its transforms.

# Maps on lanes.
LANE_MAP_CALL = 40_000  # Fitted: to set up a `LaneMap`, and to load and unload its state.
AXIS_CALL = 50_000  # Fitted to the benchmark's `derived` part: one call of a `Program` or a `Matrix` along an axis.
STAGE_CALL = 15_000  # Estimated: such a call for one stage of a Fourier transform.
MOVED_BYTE = 0.5  # Estimated: to move one byte of a word into its lane, and out again.
PACKED_BIT = 0.1  # Fitted: to pack one binary symbol into a lane of eight words, and to unpack it.
PROGRAM_ROW = 3  # Fitted: a step's overhead, shared among its rows.
PROGRAM_STEP_SETUP = 300  # Estimated: to build one step of a program.
PROGRAM_STEP_COPY = 100  # Estimated: to copy and plan the steps for one row of a program that is built.
MATRIX_LANES = 64  # Counted: the vector kernels of a `Matrix` take so many lines at once...
MATRIX_ENTRY_PRODUCTS = 4  # ...and a scalar one spends about so many products' time on fetching an entry. Fitted.
TRUNCATED_FFTS = 0.5  # Counted: the butterflies are this share of a map from Newton's basis.
DERIVATIVE_FFTS = 1.5  # Counted: in such maps, two sets of butterflies and a formal derivative.

# The additive FFT in odd characteristic, for each step on one row. Many lanes are split into planes of digits.
ODD_STEPS = 1.5  # Counted: the steps for one row at one level, over p.
ODD_LANE = 7  # Fitted: one lane, alone.
PLANES_ROW = 40  # Fitted: to start on a row of planes.
PLANES_DIGIT = 0.4  # Fitted: one digit of one lane.

# Other domains.
DENSE_ENTRY_PRODUCTS = 8  # Estimated: the elementwise products that build one entry of a matrix.
LARGEST_DENSE_MATRIX = 2**21  # In entries. Fitted: a larger one takes too long to build.
LARGEST_DENSE_TRIANGLE = 2048  # In rows, likewise.
LARGEST_DENSE_ORDER = 64  # Of derivatives, each of which takes its own calls to build.
TREE_LEVEL_CALL = 150_000  # Fitted: the calls for one level of a product tree.
GEOMETRIC_CALL = 60_000  # Counted: the calls around one Fourier transform.
PASS_ENTRY = 2  # Estimated: to gather or copy one entry.
HADAMARD_ENTRY = 2  # Estimated: one entry at one level of a Walsh-Hadamard transform in NumPy.
ERASURE_PASSES = 6  # Counted: the elementwise steps of Forney's method.

# Fitted: syndromes come from one matrix if it has at most so many entries, which is more for a few words.
SMALL_CHECKS = 2**14
SMALL_CHECKS_OF_FEW = 2**17
FEW_WORDS = 8

# Fourier transforms.
LARGEST_MERGED_RADIX = 40  # Estimated: a larger matrix costs more than the passes of another stage.
LARGEST_RADIX = 512  # Estimated: past it Bluestein's method wins in every field.

# Which sets are worth recognising. Estimated: on a sparser part of its coset, a product tree or a matrix is faster.
SPARSEST_SUBSPACE = 32
SPARSEST_SMALL_SUBSPACE = 128
SMALL_SUBSPACE = 2**16  # Past this size a state has few lanes, and its program takes long to build.
SPARSEST_SUBGROUP = 64
DENSE_SUBSPACE = 8  # In characteristic 2, nodes that fill one part in so many of a subspace need no other FFT.

# Fitted: work on rows is done in blocks of about this size, which bound its memory and let threads and Ctrl-C in.
BLOCK_BYTES = 2**21
LEAST_ITEM_BYTES = 4  # Transforms widen smaller elements to this.
NEWTON_TREE_BLOCK = 2**16  # In symbols. A tree's products take several times the room of their factors.


def rows_per_block(length: int, item_bytes: int) -> int:
    return max(BLOCK_BYTES // (max(length, 1) * max(item_bytes, LEAST_ITEM_BYTES)), 1)


def largest_subspace(nodes: int) -> int:
    """The size of the largest subspace whose FFT is worth considering for so many of its elements."""
    return max(SPARSEST_SUBSPACE * nodes, min(SPARSEST_SMALL_SUBSPACE * nodes, SMALL_SUBSPACE))


def passes(field: FieldCosts, entries: float, number: int) -> float:
    """That many elementwise products, each with a gather or a copy, over so many entries."""
    return number * (FIELD_CALL + entries * (PASS_ENTRY + field.run))


def ntt(field: FieldCosts, size: int, count: int) -> float:
    """That many number-theoretic transforms, in the field itself."""
    return FIELD_CALL + count * size * math.log2(size) / 2 * field.run


def schoolbook(field: FieldCosts, runs: int, length: int) -> float:
    return runs * (SCHOOLBOOK_RUN + length * field.run)


def own_spectra(field: FieldCosts, size: int, transforms: int) -> float:
    """A product by so many transforms in the field itself."""
    return SPECTRA_CALL + ntt(field, size, transforms) + passes(field, size * transforms, 1)


def kronecker_spectra(p: int, size: int, transforms: int) -> float:
    """A product by so many transforms modulo each of the primes that the characteristic p needs."""
    primes = 1 if p < ONE_PRIME_BELOW else 2
    return primes * (SPECTRA_CALL + SPECTRUM_ENTRY * transforms * size)


def grid_product(field: FieldCosts, size: int, transforms: int) -> float:
    return GRID_CALL + transforms * size * (GRID_ENTRY + GRID_PRODUCTS * field.run)


def lane_map(word_bytes: int, count: int, calls: int = 1) -> float:
    """All but the arithmetic, for that many words and calls of a `Program` or a `Matrix`."""
    return LANE_MAP_CALL + calls * AXIS_CALL + count * word_bytes * MOVED_BYTE


def program(field: FieldCosts, products: float, lanes: int) -> float:
    """A program with so many products for each lane."""
    return products * (PROGRAM_ROW + lanes * field.run)


def additive_fft(field: FieldCosts, p: int, t: int, rows: int, levels: float, lanes: int) -> float:
    """Between Newton coefficients and values, over GF(p^t)."""
    if p == 2:
        return program(field, rows * levels, lanes)
    one_step = PROGRAM_ROW + min(ODD_LANE * lanes, PLANES_ROW + PLANES_DIGIT * t * lanes)
    return ODD_STEPS * p * rows * levels * one_step


def additive_evaluation(field: FieldCosts, p: int, rows: int, length: int, levels: float, lanes: int) -> float:
    """From `length` coefficients of monomials to that many rows of values. The change of basis has the square term."""
    return LANE_MAP_CALL + program(field, (p - 1) * (rows * levels + length * levels**2 / 4), lanes)


def additive_weights(size: int) -> float:
    """The three Walsh-Hadamard transforms for one mask on a subspace, and a copy of its program."""
    levels = size.bit_length()
    return 2 * levels * FIELD_CALL + size * (3 * levels * HADAMARD_ENTRY + PROGRAM_STEP_COPY)


def matrix_on_lanes(field: FieldCosts, entries: int, lines: int) -> float:
    """A `Matrix` that is already built, on that many lines."""
    overhead = min(MATRIX_LANES * field.matrix, MATRIX_ENTRY_PRODUCTS * field.scalar)
    return entries * max(lines * field.matrix, overhead)


def tree(size: int, product: float, count: int) -> float:
    """Up or down a product tree with that many vectors, where one coefficient of a long product costs `product`."""
    return size.bit_length() * (TREE_LEVEL_CALL + count * size * product)
