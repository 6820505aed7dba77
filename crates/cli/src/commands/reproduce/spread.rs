/// What repeated measurements of one quantity came to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Spread {
    pub mean: f64,
    pub lower_quartile: f64,
    pub median: f64,
    pub upper_quartile: f64,
}

impl Spread {
    /// `None` if there are no values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_by(f64::total_cmp);
        let last = values.len().checked_sub(1)? as f64;
        let [lower_quartile, median, upper_quartile] = [0.25, 0.5, 0.75].map(|share| {
            let place: f64 = share * last;
            let [below, above] = [place.floor(), place.ceil()].map(|place| values[place as usize]);
            below + (above - below) * place.fract()
        });
        Some(Self { mean: values.iter().sum::<f64>() / values.len() as f64, lower_quartile, median, upper_quartile })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quartiles_lie_between_the_sorted_values() {
        let expected = Spread { mean: 4.0, lower_quartile: 1.75, median: 2.5, upper_quartile: 4.75 };
        assert_eq!(Spread::of([10.0, 1.0, 3.0, 2.0]), Some(expected));
        assert_eq!(Spread::of([]), None);
    }
}
