//! Points and segments in the plane.

pub(super) type Point = [f64; 2];

pub(super) fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

/// `from`, moved by `times` the vector `by`.
pub(super) fn moved(from: Point, by: Point, times: f64) -> Point {
    [from[0] + by[0] * times, from[1] + by[1] * times]
}

pub(super) fn length([x, y]: Point) -> f64 {
    (x * x + y * y).sqrt()
}

pub(super) fn centre(points: &[Point]) -> Point {
    points.iter().fold([0.0; 2], |sum, &point| moved(sum, point, 1.0 / points.len() as f64))
}

/// The least and the greatest corner of the box round `points`.
pub(super) fn bounds(points: &[Point]) -> [Point; 2] {
    let corner = |pick: fn(f64, f64) -> f64| points.iter().copied().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]);
    [corner(f64::min).unwrap_or_default(), corner(f64::max).unwrap_or_default()]
}

/// The vector to `point` from the nearest point of a segment.
pub(super) fn offset_from([a, b]: [Point; 2], point: Point) -> Point {
    let (along, to) = (minus(b, a), minus(point, a));
    let share = (along[0] * to[0] + along[1] * to[1]) / (along[0] * along[0] + along[1] * along[1]).max(1e-12);
    moved(to, along, -share.clamp(0.0, 1.0))
}

/// Whether two segments cross anywhere but at an end.
pub(super) fn cross(first: [Point; 2], second: [Point; 2]) -> bool {
    let side = |[a, b]: [Point; 2], p: Point| (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
    let parts = |line, [p, q]: [Point; 2]| side(line, p) * side(line, q) < 0.0;
    parts(first, second) && parts(second, first)
}
