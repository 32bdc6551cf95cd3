"""Finding a good table by gradient descent, in a fixed number of steps that can span frames."""

import numpy as np

from cvdgl.color.pixels import Singles
from cvdgl.enhance.adaptive.objective import Objective
from cvdgl.enhance.fitting.table import UNCHANGED, Descent

STEPS = 42
_LARGEST_STEP = 0.038  # of the encoded range; with longer ones, like pictures end in unlike minima
_MOMENTUM, _MEMORY = 0.75, 0.9
_STEPS_BETWEEN_CALIBRATIONS = 8
_FAILED = 0.86  # of the error left; less would help more photos, and let more crops swap colours
# The limits on marks begin soft, so that one colour can slip past another.
_FIRST_STRICTNESS, _STRICT_FROM_STEP = 1 / 15, 28
# While the picture's contrast is hardly better than it was, its weight grows by this a step.
_LEAST_GAIN, _GROWTH = 0.05, 1.25
# It grows further in a chart or a photo than on a page with a little colour, where the marks rule.
_COLORED_SHARES, _LARGEST_ERROR_WEIGHTS = (0.03, 0.1), (4, 25)


class Search:
    """A descent from one start, so that like pictures get like tables.

    Only a picture without marks that gains next to nothing gets a second, from its own colours.
    """

    def __init__(self, objective: Objective, held: Singles | None) -> None:
        """It starts from `held`, a table in use, or else from the convention."""
        self.objective = objective
        self._is_skipped = held is None and not objective.is_needed
        self._descent = Descent(objective.convention if held is None else held, _MOMENTUM, _MEMORY)
        self._may_restart = held is None and not objective.has_colored_marks
        self._first_result: Singles | None = None
        self._error_weight = 1.0
        self._largest_error_weight = float(
            np.interp(objective.colored_share, _COLORED_SHARES, _LARGEST_ERROR_WEIGHTS)
        )

    def advance(self, steps: int = 2 * STEPS) -> Singles | None:
        """The result, if so many more steps reach it."""
        if self._is_skipped:
            return UNCHANGED
        for _ in range(steps):
            self._step()
            if self._descent.steps < STEPS:
                continue
            found = self._descent.table
            if self._first_result is not None:
                return min((self._first_result, found), key=self.objective.pixel_error_left)
            if not self._may_restart or self.objective.pixel_error_left(found) < _FAILED:
                return found
            self._first_result, self._error_weight = found, 1.0
            self._descent = Descent(UNCHANGED, _MOMENTUM, _MEMORY)
        return None

    def _step(self) -> None:
        objective, descent = self.objective, self._descent
        if descent.steps % _STEPS_BETWEEN_CALIBRATIONS == _STEPS_BETWEEN_CALIBRATIONS - 1:
            objective.calibrate(descent.table)
        strictness = _FIRST_STRICTNESS ** max(0, 1 - descent.steps / _STRICT_FROM_STEP)
        _, gradient = objective.evaluate(descent.table, strictness, self._error_weight)
        descent.step(gradient, _LARGEST_STEP * min(1, 1.6 * (1 - descent.steps / STEPS)))
        is_harmful = objective.contrast.error_left > 1 - _LEAST_GAIN
        weight = self._error_weight * _GROWTH ** (1 if is_harmful else -0.5)
        self._error_weight = min(max(weight, 1), self._largest_error_weight)
