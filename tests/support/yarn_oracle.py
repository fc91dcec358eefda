"""A knitted loop by brute force. It shares no code with cncam."""

import numpy as np


def belt(depth, yarn=0.18, hook=0.4, thickness=0.25, edge=0.1, pitch=1.155):
    """A loop's length as the shortest way of the yarn's middle: over the sinker, and under the hook."""
    turn = np.exp(1j * np.linspace(0, np.pi, 721))
    over = thickness / 2 - edge - 1j * edge + (edge + yarn / 2) * turn[360::-1]
    under = pitch / 2 + 1j * (hook / 2 - depth) - (hook / 2 + yarn / 2) * turn[:361]
    # Of all the lines from one arc to the other, the tangent that crosses between them falls most steeply.
    slopes = np.angle(under - over[:, None])
    reached = np.argmin(slopes, axis=1)
    left = np.argmin(slopes.min(axis=1))
    way = np.concatenate([[1j * yarn / 2], over[: left + 1], under[reached[left] :]])
    return 2 * np.abs(np.diff(way)).sum()
