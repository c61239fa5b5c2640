"""The edge memories r_ij, and the frame that they are measured in.

y grows by eta * x each round, and only differences of y matter. A *frame* is a choice of origin for
y. Robots that have been apart have different origins, and taking the gap for a disagreement would
throw estimates kilometres away. So each packet names its frame, and three rules hold:

- When a link changes frame, its packet is taken to be what its memory predicted, and the gap is
  kept as the link's offset. A link with no memory is taken to agree with us.
- The newest frame wins. To adopt it, a robot shifts its own y and every memory by that offset.
- A link in our own frame has no offset. So once a team has one frame, it runs Algorithm 2 exactly.

At the optimum the prediction is exact, and a change of frame disturbs nothing.
"""

from dataclasses import dataclass

from shsvl_ros.core.arrays import Array


@dataclass
class Memory:
    """What robot i holds for one in-neighbour j."""

    r: Array
    """r_ij: j's y in this round, heard or predicted, in i's frame."""
    frame: int | None = None
    """The frame of j's packets."""
    offset: Array | None = None
    """What brings them into i's frame; None when that is the same."""

    def hear(self, y: Array, frame: int, own_frame: int) -> None:
        """Replace the prediction in `r` by j's `y`, which is measured in `frame`."""
        if frame == own_frame:
            self.r, self.frame, self.offset = y, frame, None
        elif frame == self.frame:
            self.r = y if self.offset is None else y + self.offset
        else:
            self.frame, self.offset = frame, self.r - y

    def shift(self, by: Array) -> None:
        """Follow a shift of i's own y."""
        self.r = self.r + by
        self.offset = by if self.offset is None else self.offset + by
