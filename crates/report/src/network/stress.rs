//! Places for nodes that have no coordinates.
//!
//! Distances on the page follow distances in the network, by the stochastic descent on stress of Zheng, Pawar and
//! Goodman (2018). The seeds are fixed, so a network always looks the same.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightloom_core::Network;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::geometry::{Point, centre, cross, length, minus, moved};

/// A larger network measures distances from a few nodes only, and is laid out once.
const SMALL: usize = 150;
const PIVOTS: usize = 40;
/// The length of a mean link, in the whole units that shortest paths are found in.
const UNIT: f64 = 100.0;

/// Two nodes, and how far apart they should be.
struct Spring {
    ends: [usize; 2],
    length: f64,
}

pub(super) fn positions(network: &Network) -> Vec<Point> {
    let nodes = network.nodes().len();
    let mut springs = springs(network);
    let tries = if nodes <= SMALL && network.links().len() <= 2 * SMALL { (600 / nodes.max(1)).min(24) } else { 1 };
    let mut layouts: Vec<_> = (0..tries as u64).map(|seed| descend(nodes, &mut springs, seed)).collect();
    if tries > 1 {
        layouts.sort_by_cached_key(|points| crossings(network, points));
    }
    levelled(layouts.swap_remove(0))
}

/// Each node's neighbours. Lengths are evened out, so that short links stay visible beside long ones.
fn neighbours(network: &Network) -> Vec<Vec<(usize, u32)>> {
    let mean = (network.total_km().0 / network.links().len().max(1) as f64).max(1e-9);
    let mut neighbours = vec![Vec::new(); network.nodes().len()];
    for link in network.links() {
        let length = ((link.km.0 / mean).sqrt().clamp(0.7, 1.5) * UNIT) as u32;
        neighbours[link.source.index()].push((link.target.index(), length));
        neighbours[link.target.index()].push((link.source.index(), length));
    }
    neighbours
}

/// The distance to every node. Those out of reach count as a little farther than the farthest.
fn distances(neighbours: &[Vec<(usize, u32)>], from: usize) -> Vec<u32> {
    let mut found = vec![None; neighbours.len()];
    let mut queue = BinaryHeap::from([Reverse((0, from))]);
    let mut farthest = 0;
    while let Some(Reverse((distance, node))) = queue.pop() {
        if found[node].is_none() {
            (found[node], farthest) = (Some(distance), distance);
            queue.extend(neighbours[node].iter().map(|&(next, length)| Reverse((distance + length, next))));
        }
    }
    found.into_iter().map(|distance| distance.unwrap_or(farthest + 2 * UNIT as u32)).collect()
}

fn springs(network: &Network) -> Vec<Spring> {
    let neighbours = neighbours(network);
    let nodes = neighbours.len();
    let spring = |a, b, length: u32| Spring { ends: [a, b], length: f64::from(length) / UNIT };
    let mut springs = Vec::new();
    if nodes <= SMALL {
        for from in 0..nodes {
            springs.extend((0..from).zip(distances(&neighbours, from)).map(|(to, length)| spring(from, to, length)));
        }
        return springs;
    }
    let mut to_nearest_pivot = vec![u32::MAX; nodes];
    for _ in 0..PIVOTS {
        let pivot = (0..nodes).max_by_key(|&node| to_nearest_pivot[node]).unwrap_or(0);
        for (node, length) in distances(&neighbours, pivot).into_iter().enumerate() {
            to_nearest_pivot[node] = to_nearest_pivot[node].min(length);
            springs.extend((node != pivot).then(|| spring(pivot, node, length)));
        }
    }
    for (node, next) in neighbours.iter().enumerate() {
        springs.extend(next.iter().filter(|&&(to, _)| to < node).map(|&(to, length)| spring(node, to, length)));
    }
    springs
}

fn descend(nodes: usize, springs: &mut [Spring], seed: u64) -> Vec<Point> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut points: Vec<Point> = (0..nodes).map(|_| [rng.random(), rng.random()]).collect();
    springs.shuffle(&mut rng);
    let mut rate = springs.iter().map(|spring| spring.length * spring.length).fold(1.0, f64::max);
    while rate > 0.02 {
        for &Spring { ends: [a, b], length: wanted } in &*springs {
            let apart = minus(points[a], points[b]);
            let distance = length(apart).max(1e-9);
            let pull = (rate / (wanted * wanted)).min(1.0) * (distance - wanted) / distance / 2.0;
            (points[a], points[b]) = (moved(points[a], apart, -pull), moved(points[b], apart, pull));
        }
        rate *= 0.75;
    }
    points
}

fn crossings(network: &Network, points: &[Point]) -> usize {
    let ends = network.links().iter().map(|link| [link.source, link.target].map(|end| points[end.index()]));
    let segments: Vec<_> = ends.collect();
    segments.iter().enumerate().map(|(at, &a)| segments[..at].iter().filter(|&&b| cross(a, b)).count()).sum()
}

/// Turns a layout so that it lies along the page, with its first node in the upper left.
fn levelled(points: Vec<Point>) -> Vec<Point> {
    let middle = centre(&points);
    let points: Vec<_> = points.into_iter().map(|point| minus(point, middle)).collect();
    // Power iteration finds the principal axis.
    let mut axis = [1.0, 0.3];
    for _ in 0..50 {
        let next = points.iter().fold(axis, |sum, &p| moved(sum, p, p[0] * axis[0] + p[1] * axis[1]));
        axis = next.map(|part| part / length(next));
    }
    let turned = |[x, y]: Point| [x * axis[0] + y * axis[1], y * axis[0] - x * axis[1]];
    let flip = points.first().map_or([1.0; 2], |&first| turned(first).map(|part| -part.signum()));
    points.into_iter().map(turned).map(|[x, y]| [x * flip[0], y * flip[1]]).collect()
}
