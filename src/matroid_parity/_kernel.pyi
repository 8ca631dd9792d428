"""The C++ kernel: the matrix C*, the start, and the state of the search, each in its folder of kernel/."""

import enum
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

# An array of int64 where the numbers fit, and otherwise Python's integers.
Integers = NDArray[Any] | list[int]

class Storage(enum.Enum):
    auto = 0
    sparse = 1
    dense = 2

class Tableau:
    """C* as a bipartite graph between the base and the other vertices; see kernel/matrix/tableau.hpp."""

    def in_base(self, v: int, /) -> bool: ...
    def sides(self, vertices: NDArray[np.int32], /) -> NDArray[np.uint8]: ...
    def neighbours(self, v: int, /) -> list[int]: ...
    def adjacent(self, u: int, v: int, /) -> bool: ...
    def pivot(self, u: int, v: int, /) -> None: ...
    def add_copy(self, copy: int, source: int, kept: Sequence[int], /) -> None: ...
    def drop(self, v: int, /) -> None: ...

class _ValuedTableau(Tableau):
    @property
    def rank(self) -> int: ...
    @property
    def is_dense(self) -> bool: ...

class WordTableau(_ValuedTableau):
    def to_columns(
        self, vertices: NDArray[np.int32], /
    ) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.uint64]]: ...

class ObjectTableau(_ValuedTableau):
    def to_columns(
        self, vertices: NDArray[np.int32], /
    ) -> tuple[NDArray[np.int64], NDArray[np.int32], list[Any]]: ...

def word_tableau(
    prime: int,
    modulus: Sequence[int],
    rows: int,
    starts: NDArray[np.int64],
    indices: NDArray[np.int32],
    values: NDArray[np.uint64],
    order: NDArray[np.int32],
    storage: Storage,
    check: Callable[[], object],
    /,
) -> WordTableau:
    """Eliminates without the GIL, which it takes now and then to handle signals and call `check`."""

def object_tableau(
    zero: Any,
    one: Any,
    rows: int,
    starts: NDArray[np.int64],
    indices: NDArray[np.int32],
    values: Sequence[Any],
    order: NDArray[np.int32],
    check: Callable[[], object],
    /,
) -> ObjectTableau: ...
def first_split(
    rows: int,
    starts: NDArray[np.int64],
    indices: NDArray[np.int32],
    weights: Integers,
    chain: int,
    reward: int | None,
    guesses: Integers | None,
    check: Callable[[], object],
    /,
) -> tuple[Integers, NDArray[np.int32]]:
    """The first potentials, and the order for the greedy base.

    From the column `chain` on, each column may enter alone. With a reward, unit lines of it follow.
    `guesses` are the rows' first potentials, in half units of weight.
    """

class Cheapest:
    """For each row, the `quota` lines of least key that have an entry in it."""

    def __init__(
        self, rows: int, starts: NDArray[np.int64], indices: NDArray[np.int32], quota: int, /
    ) -> None: ...
    def offer(self, lines: NDArray[np.int64], keys: NDArray[np.float64], /) -> None: ...
    def lines(self) -> NDArray[np.int64]:
        """With repeats."""

class DualOverflow(OverflowError): ...

class Path:
    """Each read of an attribute makes a new list."""

    vertices: list[int]  # the tight matching is the consecutive pairs
    # In preorder: a blossom, the vertex at which the matching leaves it, and the index of the next larger.
    crossings: list[tuple[int, int, int]]

class State:
    """The duals, blossoms and labelled forest around one tableau. Where a number is absent, it is -1.

    A unit is a maximal blossom, or a vertex in none. It is plus, minus or free.
    """

    DUAL_BITS: ClassVar[int]  # past these a dual raises DualOverflow; 0 if there is no limit
    cuts: int
    passengers: int
    postponed: int
    def __init__(self, tableau: Tableau, potentials: Integers) -> None: ...
    def advance(self, release_gil: bool, /) -> tuple[int, int, int]:
        """Grow the trees and update the duals until the next event; see Event in scanner.hpp."""
    def plant(self, v: int, /) -> None:
        """Make v's free unit a root."""
    def set_sinks(self, first: int, /) -> None:
        """Let the columns from `first` on join no tree, and end any path that reaches them."""
    def label(self, v: int, /) -> None:
        """Make v's unit plus, last in ≺."""
    def cut(self, v: int, /) -> None:
        """Free v's unit if it is plus, the minus unit above it and all below; for a root, its whole tree."""
    def take_spent(self) -> int:
        """A free maximal blossom with q = 0."""
    def confine(self, first: int, end: int, duration: int, /) -> None:
        """Set the forest aside, and let `advance` see only the places in range(first, end)."""
    def stop_after(self, duration: int, /) -> None:
        """Let the search of the whole forest finish after this much more time, and not before."""
    def allow(self, events: int, /) -> None:
        """After this many more cuts and expansions, plant the forest afresh at each dual update."""
    def new_places(self, count: int, /) -> int:
        """The first of `count` marks for `open`, which no unit has yet."""
    def resume(self, root: int, /) -> None:
        """Cut the confined tree, and go back to the forest."""
    def climb(self, v: int, u: int, /) -> tuple[int, int, bool, int]:
        """Find the branches from v and u up to the first unit that they share, or else to their roots.

        Returns the vertices c and d that they end at, whether these share a unit, and the number of legs.
        The next six methods act on these branches.
        """
    def trace(self) -> Path:
        """The path down the first branch and up the second."""
    def delimit(self) -> tuple[int, int]:
        """Step 1 of Blossom. Returns r and g."""
    def label_minus_legs(self) -> None:
        """Step 4 of Blossom."""
    def merge(self) -> int:
        """Step 5 of Blossom. Returns the new blossom, as yet without a tip."""
    def flat_blossom(self) -> int:
        """The blossom in which they part, if it has q = 0 and its bud no tight edge into them."""
    def add_ear(self, blossom: int, /) -> None: ...
    def blossom_of(self, v: int, /) -> int:
        """The maximal blossom that holds v."""
    def bud_of(self, blossom: int, /) -> int:
        """Its tip is the next number. A source blossom has neither."""
    def source_of(self, blossom: int, /) -> int:
        """A vertex of a source blossom's source line."""
    def open(self, blossom: int, place: int | None = None) -> int:
        """Take a free maximal blossom out of the family, and mark its parts with `place`. Returns its q."""
    def attach(self, blossom: int, r: int, g: int, /) -> None:
        """Steps 2 and 3 of Blossom."""
    def subdivide(self, x: int, outer: int, first: int, end: int, parent_place: int, dual: int, /) -> int:
        """Put a new tip and bud on the edge (x, outer), which leaves an opened blossom. Returns the bud."""
    def obeys_bt2(self, bud: int, first: int, end: int, /) -> bool:
        """Whether the bud has no other edge into an opened blossom, and the tip no other out of it."""
    def close(self, bud: int, first: int, end: int, dual: int, /) -> None:
        """Make an opened blossom again, without routes. No search may follow."""
    def pivot(self, u: int, v: int, /) -> None: ...
    def exchange(self, u: int, v: int, /) -> None:
        """Pivot on two free single vertices, which keep their potentials."""
    def drop_pair(self, bud: int, /) -> None: ...
    def take_disturbed(self) -> list[int]:
        """The ⊕ blossoms with q = 0 in which `exchange` changed an entry."""
    def describe_blossoms(self) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32], Integers]:
        """For each, children first: its number, its parent, its tip and q."""
    def describe_vertices(
        self, vertices: NDArray[np.int32], /
    ) -> tuple[Integers, NDArray[np.int32], NDArray[np.int32]]:
        """For each: p, its smallest blossom, and 1, -1 or 0 for plus, minus or free."""

STATE_TYPES: list[type[State]]  # from the narrowest duals to the widest

class _Audit:
    """Each method returns the invariant that is broken, if any; see kernel/search/audit.hpp."""

    def duals(self) -> str | None: ...
    def earliest(self, v: int, u: int, /) -> str | None: ...
    def path(self, vertices: list[int], /) -> str | None: ...
    def routes(self, blossom: int, is_ear: bool, /) -> str | None: ...

def audit(state: State, /) -> _Audit:
    """For a state whose search has not begun."""

class Recorder(Tableau):
    """Passes each operation on to a tableau, and lists it in `script`."""

    script: list[int]
    def __init__(self, tableau: Tableau, /) -> None: ...

def replay(tableau: Tableau, script: list[int], poll: Callable[[], None], /) -> bool:
    """Repeat a script. False if a pivot is zero."""
