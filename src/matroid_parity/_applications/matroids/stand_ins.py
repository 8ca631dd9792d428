"""Unit vectors that stand in for costly columns, and the extra lines that tie them to their matroid.

Each extra line covers one *duty*, a row that an answer must cover. docs/matroids.md has the argument.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._model.integers import Array
from ..._model.sparse import places_in_groups, starts_of
from .parts import Part, Partition, first_elements


class StandIns:
    """A direct sum of `parts`, whose `elements` are paired in turn. Extra lines go last."""

    def __init__(self, parts: Sequence[Part], elements: Array) -> None:
        self.parts, self.elements = list(parts), elements
        self.duties = 0

    def relay(self, shared: Array) -> None:
        """Give the lines at each `shared` element a unit vector instead, so that its column is stored once.

        The element's duty takes that unit vector if no line does, and otherwise the element's own column.
        """
        count = len(shared)
        renamed = np.arange(first_elements(self.parts)[-1])
        renamed[shared] = self._new_rows(count)
        self.elements = renamed[self.elements]
        duties = self._new_rows(count)
        self._add(np.concatenate([renamed[shared], shared]), np.tile(duties, 2), count)

    def absorb(self, turns: Array, *, pooled: bool) -> None:
        """Replace each block of capacity k > 1 by rows, its *ports*, and duties that take all ports but k.

        The first k in `turns` are the block's favourites. Any k may be chosen of which at most two are not
        favourites; so may nearly any k others, but never more. If `pooled`, the others share k ports, and
        only one of them is sure to be allowed.
        """
        firsts = first_elements(self.parts).tolist()
        for number, part in enumerate(list(self.parts)):
            if not isinstance(part, Partition) or not part.is_wide:
                continue
            blocks, held = part.blocks, part.capacities
            spare = np.where(held > 1, part.sizes - held, 0)
            spare = np.minimum(spare, held) if pooled else spare
            ports = np.maximum(held + spare, 1)
            place = part.places(turns[firsts[number] : firsts[number + 1]])
            beyond = place - held[blocks]
            # Each lap of the ports starts at random, so that no period in the input fills just one.
            shared = np.maximum(spare, 1)[blocks]
            dealt = (beyond + _hashed(beyond // shared)) % shared
            port = np.where(beyond < 0, place, ports[blocks] - 1 - dealt)
            self.parts[number] = Partition(starts_of(ports)[blocks] + port, np.minimum(held, 1).repeat(ports))
            one_a_port = np.flatnonzero((beyond < spare[blocks]) & (spare[blocks] > 0))
            elements, duties = _ring(one_a_port, blocks, beyond < 0, held, spare)
            self._add(firsts[number] + elements, self._new_rows(spare.sum())[duties], int(spare.sum()))

    def _new_rows(self, count: int) -> Array:
        first = first_elements(self.parts)[-1]
        self.parts.append(Partition(np.arange(count), np.ones(count, dtype=np.int64)))
        return np.arange(first, first + count)

    def _add(self, elements: Array, duties: Array, count: int) -> None:
        self.elements = np.concatenate([self.elements, np.column_stack([elements, duties]).ravel()])
        self.duties += count


def _ring(
    elements: Array, blocks: Array, is_favourite: Array, held: Array, spare: Array
) -> tuple[Array, Array]:
    """Which of these elements, one for each port, may take which of the `spare[b]` duties of their block b.

    The duties stand in a ring. Each port has a seat there, which it shares only with favourites' ports. It
    may take the duty at its seat or on either side. No single duty cuts the ring, so any two can be passed
    along it to any two favourites. One more duty, anywhere in the ring, lets many pass at once.
    """
    elements = elements[np.argsort(_hashed(elements))]
    blocks, is_favourite = blocks[elements], is_favourite[elements]
    ring, place = spare[blocks], places_in_groups(2 * blocks + is_favourite)
    seat = np.where(is_favourite, place * ring // held[blocks], place)
    chord = 2 + _hashed(~elements) % np.maximum(ring - 3, 1)
    steps = np.column_stack([np.zeros_like(chord), np.ones_like(chord), ring - 1, chord])
    ports, links = np.nonzero(np.arange(4) < ring[:, None])
    duties = (seat[ports] + steps[ports, links]) % ring[ports]
    return elements[ports], starts_of(spare)[blocks[ports]] + duties


def _hashed(numbers: Array) -> Array:
    """Distinct numbers below 2³² that seem random. Stored certificates rely on them."""
    mixed = numbers.astype(np.uint32)
    for _ in range(2):
        mixed *= np.uint32(0x9E3779B1)
        mixed ^= mixed >> np.uint32(15)
    return mixed.astype(np.int64)
