"""Curves that matplotlib lacks, as many short straight pieces."""

import numpy as np


def monotone(x, *ys):
    """Points on curves through (x, y) that never overshoot, by Steffen's method."""
    x, *ys = points = np.array([x, *ys], dtype=float)
    if len(x) < 3:
        return points
    dx, t = np.diff(x), np.linspace(0, 1, 12)[:, None, None]
    slope = np.diff(ys) / np.where(dx, dx, np.inf)
    a, b = slope[:, :-1], slope[:, 1:]
    mean = (a * dx[1:] + b * dx[:-1]) / np.where(dx[1:], dx[1:] + dx[:-1], np.inf)
    inner = np.nan_to_num(np.sign(a) + np.sign(b)) * np.nan_to_num(
        np.min(np.abs([a, b, mean / 2]), axis=0)
    )
    ends = (3 * slope[:, [0, -1]] - inner[:, [0, -1]]) / 2
    tangent = np.hstack([ends[:, :1], inner, ends[:, 1:]])
    bend = (1 - t) * (tangent[:, :-1] - slope) - t * (tangent[:, 1:] - slope)
    curves = points[1:, :-1] + t * dx * (slope + (1 - t) * bend)
    return (x[:-1] + t[:, 0] * dx).T.ravel(), *curves.transpose(1, 2, 0).reshape(
        len(ys), -1
    )


def cardinal(*coordinates):
    """Points on a cardinal spline through the given ones."""
    points = np.array(coordinates, dtype=float)
    if points.shape[1] < 3:
        return points
    step, tangent = np.diff(points), np.nan_to_num(np.gradient(points, axis=1))
    tangent[:, [0, -1]] = 0
    t = np.linspace(0, 1, 12)[:, None, None]
    bend = (1 - t) * (tangent[:, :-1] - step) - t * (tangent[:, 1:] - step)
    curves = points[:, :-1] + t * (step + (1 - t) * bend)
    return curves.transpose(1, 2, 0).reshape(len(points), -1)


def bump(x, *ys):
    """Points on S-shaped curves that are level at each (x, y)."""
    x, *ys = np.array([x, *ys], dtype=float)[:, :, None]
    t = np.linspace(0, 1, 16)
    along, across = t * (1.5 - 1.5 * t + t**2), t**2 * (3 - 2 * t)
    curves = [(y[:-1] + np.diff(y, axis=0) * across).ravel() for y in ys]
    return (x[:-1] + np.diff(x, axis=0) * along).ravel(), *curves
