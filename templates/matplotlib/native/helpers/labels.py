"""Placing labels."""


def keep_apart(labels, axis):
    """Moves annotations along x (0) or y (1) until none overlaps an earlier one."""
    if labels:
        labels[0].figure.figure.draw_without_rendering()
    boxes = []
    for label in sorted(labels, key=lambda label: label.get_window_extent().p0[axis]):
        box, offset = label.get_window_extent(), list(label.xyann)
        while hit := next((other for other in boxes if other.overlaps(box)), None):
            shift = hit.p1[axis] - box.p0[axis] + 1
            box = box.translated(*((0, shift) if axis else (shift, 0)))
            offset[axis] += shift * 72 / label.figure.dpi
        label.xyann = offset
        boxes.append(box)
