"""Finding a good table, in a fixed number of steps that can be spread over frames.

Several starts descend together for a while, and then the best goes on alone. A step is one of
Adam (Kingma and Ba), with one step size for each node, after which the nodes are put back in gamut.
"""

import numpy as np

from cvdgl.color.pixels import Singles
from cvdgl.enhance.adaptive.objective import UNCHANGED, Objective
from cvdgl.vision.deficiency import Deficiency

_SHARED_STEPS, _ALL_STEPS = 12, 60
_LARGEST_STEP = 0.08
_MOMENTUM, _MEMORY = 0.6, 0.9

# What the observer misses in an encoded colour, and the channel in which they would see it best.
_MISSED_AND_SEEN = {
    Deficiency.PROTAN: ((1, -1, 0), (0, 0, 1)),
    Deficiency.DEUTAN: ((1, -1, 0), (0, 0, 1)),
    Deficiency.TRITAN: ((-0.15, -0.85, 1), (1, 0, 0)),
}
# How much of what is missed each start moves into lightness, and into that channel.
_STARTS = ((0, 0.3), (0, 1), (0, -1), (0.4, 0), (-0.4, 0), (0.3, -0.6), (-0.3, 0.6))


class Search:
    def __init__(self, objective: Objective, deficiency: Deficiency, held: Singles | None) -> None:
        """`held` is a table to start from as well."""
        self.objective = objective
        missed, channel = map(np.array, _MISSED_AND_SEEN[deficiency])
        amounts = (UNCHANGED @ missed)[:, None]
        starts = [UNCHANGED + amounts * (light + hue * channel) for light, hue in _STARTS]
        self._tables = np.array(starts + ([] if held is None else [held]), np.float32).clip(0, 1)
        self._velocity = np.zeros_like(self._tables)
        self._energy = np.zeros_like(self._tables[..., :1])
        self._steps = 0 if objective.is_needed else _ALL_STEPS

    def advance(self, budget: float = np.inf) -> Singles | None:
        """The result, if `budget` is enough to reach it. A step costs 1, and 1 for each table."""
        while self._steps < _ALL_STEPS:
            if budget <= 0:
                return None
            if self._steps == _SHARED_STEPS:
                best = [self.objective.costs(self._tables).argmin()]
                self._tables, self._velocity = self._tables[best], self._velocity[best]
                self._energy = self._energy[best]
            self._step()
            budget -= 1 + len(self._tables)
        if not self.objective.is_needed:
            return UNCHANGED
        found, untouched = self.objective.costs(np.array([self._tables[0], UNCHANGED]))
        return self._tables[0] if found < untouched else UNCHANGED

    def _step(self) -> None:
        gradients = self.objective.gradients(self._tables)
        size = _LARGEST_STEP * min(1, 1.6 * (1 - self._steps / _ALL_STEPS))
        self._steps += 1
        self._velocity += (1 - _MOMENTUM) * (gradients - self._velocity)
        self._energy += (1 - _MEMORY) * ((gradients**2).sum(-1, keepdims=True) / 3 - self._energy)
        size *= (1 - _MEMORY**self._steps) ** 0.5 / (1 - _MOMENTUM**self._steps)
        self._tables -= size * self._velocity / (np.sqrt(self._energy) + 1e-4)
        self._tables.clip(0, 1, out=self._tables)
