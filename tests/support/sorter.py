"""A model observer for the hue test. It sees simulated colours with noise, and lays them along
the shortest path that it can find between the fixed ends. It uses nothing of cvdgl's."""

import itertools

import numpy as np
from daltonlens import simulate as daltonlens

from support import oracle


def seen_by(colors, kind, severity):
    if kind == "tritan":
        peer = daltonlens.Simulator_Brettel1997()
        return peer.simulate_cvd(colors[None], daltonlens.Deficiency.TRITAN, severity)[0]
    return oracle.simulated(colors, kind, severity)


def sorted_places(colors, random, noise=1.0):
    """The order in which to lay these 8-bit colours. The first and the last stay."""
    seen = oracle.to_lab(np.asarray(colors) / 255) + random.normal(0, noise, (len(colors), 3))
    seen[:, 0] *= 0.3  # it was told to sort by hue
    apart = np.linalg.norm(seen[:, None] - seen, axis=-1).tolist()
    path = [0, len(colors) - 1]
    for cap in random.permutation(len(colors) - 2) + 1:
        detours = [apart[a][cap] + apart[cap][b] - apart[a][b] for a, b in itertools.pairwise(path)]
        path.insert(int(np.argmin(detours)) + 1, int(cap))
    while cut := next(_shortcuts(path, apart), None):
        path[cut] = path[cut][::-1]
    return path


def _shortcuts(path, apart):
    for start, end in itertools.combinations(range(1, len(path)), 2):
        a, b, c, d = path[start - 1], path[start], path[end - 1], path[end]
        if apart[a][c] + apart[b][d] < apart[a][b] + apart[c][d] - 1e-9:
            yield slice(start, end)
