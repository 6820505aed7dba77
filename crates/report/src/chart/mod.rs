//! Line charts with intervals.

mod frame;
mod pen;
mod series;

use maud::html;

use self::frame::Frame;
pub(crate) use self::pen::COLOURS;
use self::pen::Pen;
use crate::svg::{COLUMN, Canvas, INK, MUTED, Svg, polyline};

/// The vertical axis of a chart.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Axis {
    /// Plain numbers.
    #[default]
    Linear,
    /// Fractions, shown as percentages.
    Percent,
    /// Powers of ten, over a break with 0 beneath it where some value is 0.
    Log,
}

/// A value at `x`, and its interval.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// Its place along the horizontal axis.
    pub x: f64,
    /// The value.
    pub mean: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
}

/// One line of a chart.
#[derive(Clone, Debug)]
pub struct Series {
    /// What the legend calls it.
    pub name: String,
    /// Chooses its colour, dashes and marker, so that a policy can look the same in every chart.
    pub pen: usize,
    /// Its values, in any order.
    pub samples: Vec<Sample>,
}

/// A chart, ready to be drawn.
#[derive(Clone, Debug, Default)]
pub struct Chart {
    /// A line above the plot; may be empty.
    pub heading: String,
    /// The name of the horizontal axis.
    pub x_label: String,
    /// The name of the vertical axis.
    pub y_label: String,
    /// The kind of vertical axis.
    pub axis: Axis,
    /// The lines.
    pub series: Vec<Series>,
    /// A level to mark with a thin line.
    pub level: Option<f64>,
    /// Small print under the legend.
    pub notes: Vec<String>,
}

impl Chart {
    /// Draws the chart, one journal column wide.
    pub fn draw(mut self) -> Svg {
        for series in &mut self.series {
            series.samples.retain(|s| [s.x, s.mean, s.low, s.high].iter().all(|value| value.is_finite()));
            series.samples.sort_by(|a, b| a.x.total_cmp(&b.x));
        }
        self.series.retain(|series| !series.samples.is_empty());
        let mut canvas = Canvas::new(COLUMN);
        canvas.paragraph(&self.heading, 14.0, INK);
        let frame = Frame::new(&self, canvas.bottom + 12.0);
        frame.draw(&self, &mut canvas);
        if let Some(level) = self.level {
            let line = polyline([[frame.left, frame.y(level)], [frame.right, frame.y(level)]]);
            canvas.draw(html! { path d=(line) stroke=(MUTED) stroke-width="0.8" {} });
        }
        series::draw(&self, &frame, &mut canvas);
        let keys: Vec<_> = self.series.iter().map(|series| Pen(series.pen).key(&series.name)).collect();
        canvas.legend(&keys, frame.left);
        canvas.bottom += 2.0;
        if self.series.iter().any(|series| self.has_zero(series)) {
            canvas.note("Hollow marks: nothing was blocked. Their whiskers end at the 95% upper bound.");
        }
        self.notes.iter().for_each(|note| canvas.note(note));
        canvas.finish(format!("{} over {}. {}", self.y_label, self.x_label, self.heading).trim_end())
    }

    fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.series.iter().flat_map(|series| &series.samples)
    }

    /// Whether `sample` has no place on the axis but the strip beneath its break.
    fn is_zero(&self, sample: &Sample) -> bool {
        self.axis == Axis::Log && sample.mean <= 0.0
    }

    fn has_zero(&self, series: &Series) -> bool {
        series.samples.iter().any(|sample| self.is_zero(sample))
    }
}
