//! The figures, read back as XML. How they look in a browser is tested in `tests/test_reports.py`.

mod plans;
mod results;

use roxmltree::{Document, Node};

const MARKUP: &str = "</text></svg><script>alert('&\")</script>";

fn with_attribute<'a>(svg: &'a Document, name: &str) -> Vec<Node<'a, 'a>> {
    svg.descendants().filter(|node| node.has_attribute(name)).collect()
}

fn words(node: Node) -> String {
    node.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect()
}

/// The numbers in a path's data or a transform.
fn numbers(text: &str) -> Vec<f64> {
    text.split(|c: char| !c.is_ascii_digit() && c != '.').filter_map(|number| number.parse().ok()).collect()
}
