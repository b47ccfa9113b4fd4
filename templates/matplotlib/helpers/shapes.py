"""Outlines, one path for each row. A shape that is left out has only NaN vertices."""

import numpy as np
from matplotlib.path import Path


def to_paths(coordinates, codes, visible=True):
    """`coordinates` holds x and y in turn, each a number or a column."""
    rows = np.column_stack(np.broadcast_arrays(*coordinates)).astype(float)
    rows[~(np.isfinite(rows).all(axis=1) & np.asarray(visible))] = np.nan
    return [Path(row.reshape(-1, 2), codes) for row in rows]


def rect_paths(x, y, x2, y2):
    corners, codes = [x, y, x2, y, x2, y2, x, y2, x, y], Path.unit_rectangle().codes
    return to_paths(corners, codes, (x != x2) & (y != y2))


def rounded_rect_paths(x, y, x2, y2, *radii):
    """One radius, or four that run clockwise from the top left."""
    half_width, half_height = abs(x2 - x) / 2, abs(y2 - y) / 2
    most, coordinates = np.minimum(half_width, half_height), []
    for turn, (right, down) in enumerate([(1, -1), (1, 1), (-1, 1), (-1, -1)]):
        radius = np.maximum(0, np.minimum(radii[(turn + 1) % len(radii)], most))
        centre_x = (x + x2) / 2 + right * (half_width - radius)
        centre_y = (y + y2) / 2 + down * (half_height - radius)
        coordinates += bend(centre_x, centre_y, radius, 90 * turn, 90 * turn + 90, 2)
    codes = path_codes("MCC" + "LCC" * 3 + "Z")
    return to_paths(coordinates + coordinates[:2], codes, (x != x2) & (y != y2))


def rule_paths(x, y, x2, y2):
    return to_paths([x, y, x2, y2], None)


def baseline_paths(x, y):
    return rule_paths(x, y, x + 1, y)


def circle_paths(x, y, r):
    unit = Path.unit_circle()
    coordinates = [c for dx, dy in unit.vertices for c in (x + r * dx, y + r * dy)]
    return to_paths(coordinates, unit.codes, r > 0)


def arc_paths(x, y, angle, angle2, radius, radius2):
    """Sectors of rings, between degrees clockwise from twelve o'clock."""
    start, sweep = np.minimum(angle, angle2), np.minimum(abs(angle2 - angle), 360)
    inner = np.maximum(0, np.minimum(radius, radius2))
    outer = np.maximum(0, np.maximum(radius, radius2))
    out = bend(x, y, outer, start, start + sweep)
    back = bend(x, y, inner, start + sweep, start)
    visible, whole, curves = (sweep > 0) & (outer > inner), sweep > 360 - 1e-9, "C" * 8
    sectors = to_paths(
        out + back + out[:2], path_codes(f"M{curves}L{curves}Z"), visible
    )
    codes = path_codes(f"M{curves}Z" * 2)
    rings = to_paths(out + out[:2] + back + back[:2], codes, visible)
    discs = [Path(ring.vertices[:26], codes[:26]) for ring in rings]
    kinds = np.broadcast_to(np.where(whole, np.where(inner > 0, 1, 2), 0), len(rings))
    return [(sectors, rings, discs)[kind][row] for row, kind in enumerate(kinds)]


def bend(x, y, radius, start, end, pieces=8):
    """The coordinates of an arc of a circle: its start, then Bézier curves."""
    x, y, radius, start, end = map(np.asarray, (x, y, radius, start, end))
    step = np.radians(end - start) / pieces
    handle, coordinates = 4 / 3 * np.tan(step / 4), []
    for piece in range(pieces + 1):
        angle = np.radians(start) + piece * step
        sin, cos = radius * np.sin(angle), radius * np.cos(angle)
        for ahead in (-handle, 0, handle):
            coordinates += [x + sin + ahead * cos, y - cos + ahead * sin]
    return coordinates[2:-2]


def path_codes(commands):
    codes = {"M": [Path.MOVETO], "L": [Path.LINETO], "C": [Path.CURVE4] * 3}
    listed = [code for c in commands for code in codes.get(c, [Path.CLOSEPOLY])]
    return np.array(listed, Path.code_type)


def svg_path(data):
    """From absolute M, L, C and Z commands, with spaces between all their parts."""
    words = data.replace("Z", "Z 0,0").split()
    points = [word.split(",") for word in words if "," in word]
    codes = path_codes(word for word in words if "," not in word)
    return Path(np.array(points, float).reshape(-1, 2), codes)


def svg_paths(outlines):
    return [[svg_path(data)] for data in outlines]


def chosen_paths(choice, outlines):
    """For each row, outline number `choice`. Each of `outlines` is a list of paths."""
    nothing, paths = [Path(np.full((1, 2), np.nan))], []
    for row, number in enumerate(np.atleast_1d(choice)):
        options = outlines[int(number)] if 0 <= number < len(outlines) else nothing
        paths.append(options[row % len(options)])
    return paths


def outside(paths):
    """All that lies outside a simple shape."""
    x, y = paths[0].vertices[:-1].T
    far = 1e4 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])
    clockwise = x @ np.roll(y, -1) > y @ np.roll(x, -1)
    page = Path(far[::-1] if clockwise else far, closed=True)
    return [Path.make_compound_path(page, paths[0])]


def placement(x=0, y=0, rotate=0, scale_x=1, scale_y=1):
    """A matrix for each row, which scales, then turns clockwise, then moves."""
    sin, cos = np.sin(np.radians(rotate)), np.cos(np.radians(rotate))
    cells = [cos * scale_x, -sin * scale_y, x, sin * scale_x, cos * scale_y, y, 0, 0, 1]
    matrices = np.column_stack(np.broadcast_arrays(*cells)).reshape(-1, 3, 3)
    seen = np.isfinite(matrices).all(axis=(1, 2)) & np.asarray(scale_x * scale_y != 0)
    return np.where(seen[:, None, None], matrices, np.nan)


def placed(paths, matrices):
    """Each path under its matrix. A single path or matrix serves every row."""
    pairs = np.broadcast(np.arange(len(paths)), np.arange(len(matrices)))
    linear, moves = matrices[:, :2, :2], matrices[:, :2, 2]
    return [
        Path(paths[i].vertices @ linear[j].T + moves[j], paths[i].codes)
        for i, j in pairs
    ]
