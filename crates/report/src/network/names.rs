//! Places for names beside their nodes, clear of each other.

use lightloom_core::Network;

use super::geometry::{Point, cross};
use super::layout::{Layout, NAME};
use crate::text;

/// More would bury the links.
const MOST_NAMES: usize = 120;

pub(super) struct Name {
    pub text: String,
    /// The least and the greatest corner.
    pub area: [Point; 2],
}

fn overlap([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    a[0] < d[0] && c[0] < b[0] && a[1] < d[1] && c[1] < b[1]
}

/// The eight places round a node, best first.
fn candidates([x, y]: Point, radius: f64, width: f64) -> [[Point; 2]; 8] {
    const HEIGHT: f64 = NAME + 5.0;
    let sides: [Point; 8] = [[1., 0.], [-1., 0.], [0., -1.], [0., 1.], [1., -1.], [-1., -1.], [1., 1.], [-1., 1.]];
    sides.map(|[east, south]| {
        let gap = radius + if east == 0.0 || south == 0.0 { 2.0 } else { 0.1 };
        let middle = [x + east * (gap + width / 2.0), y + south * (gap + HEIGHT / 2.0)];
        [-0.5, 0.5].map(|half| [middle[0] + half * width, middle[1] + half * HEIGHT])
    })
}

/// Names as many nodes as there is room for, the best connected first, each where it covers the links least.
pub(super) fn place(network: &Network, layout: &Layout) -> Vec<Name> {
    let mut degrees = vec![0; layout.points.len()];
    let mut segments = Vec::new();
    for link in network.links() {
        let ends = [link.source.index(), link.target.index()];
        ends.iter().for_each(|&end| degrees[end] += 1);
        segments.push(ends.map(|end| layout.points[end]));
    }
    let mut order: Vec<_> = (0..degrees.len()).collect();
    order.sort_by_key(|&node| -degrees[node]);
    order.truncate(if order.len() > 2 * MOST_NAMES { MOST_NAMES / 4 } else { MOST_NAMES });

    let dot = |&point: &Point| [-layout.radius, layout.radius].map(|reach| point.map(|part| part + reach));
    let mut taken: Vec<_> = layout.points.iter().map(dot).collect();
    let on_page = |[a, b]: [Point; 2]| a[0] >= 0.0 && a[1] >= 0.0 && b[0] <= layout.size[0] && b[1] <= layout.size[1];
    let covered = |&[a, b]: &[Point; 2]| {
        // A link that runs along a name crosses more of these probes than one that clips its corner.
        let upright = |share: f64| [a[1] + 3.0, b[1] - 3.0].map(|y| [a[0] + share * (b[0] - a[0]), y]);
        let probes = [[a, b], [[a[0], b[1]], [b[0], a[1]]], upright(0.1), upright(0.5), upright(0.9)];
        segments.iter().map(|&segment| probes.iter().filter(|&&probe| cross(segment, probe)).count()).sum::<usize>()
    };
    let mut names = Vec::new();
    for node in order {
        let text = text::shortened(&network.nodes()[node].name, NAME, 150.0);
        let places = candidates(layout.points[node], layout.radius, text::width(&text, NAME) + 2.0).into_iter();
        let free = places.filter(|&area| on_page(area) && !taken.iter().any(|&other| overlap(area, other)));
        if let Some(area) = free.min_by_key(covered) {
            taken.push(area);
            names.push(Name { text, area });
        }
    }
    names
}
