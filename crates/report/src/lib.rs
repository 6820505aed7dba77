//! Draws results and plans as SVG and HTML.
