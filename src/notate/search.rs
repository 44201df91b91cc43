//! The cheapest series of choices, by Viterbi's method.

/// The cheapest way found to one choice of a step.
struct Path<S> {
    state: S,
    cost: f64,
    /// Its latest choice, as an index into the trail.
    latest: Option<usize>,
}

/// Makes one of the `choices` at each step. `follow` gives the state that a choice leads to, and
/// its cost. A path that falls more than `margin` behind the best is given up.
///
/// Every step must have a choice.
pub(super) fn cheapest_choices<T, C: Copy, S>(
    steps: impl IntoIterator<Item = T>,
    start: S,
    margin: f64,
    mut choices: impl FnMut(&T) -> Vec<C>,
    follow: impl Fn(&S, &T, C) -> (S, f64),
) -> Vec<C> {
    let mut trail: Vec<(C, Option<usize>)> = Vec::new();
    let mut paths = vec![Path { state: start, cost: 0.0, latest: None }];
    for step in steps {
        let best_way_to = |choice: C| {
            let ways = paths.iter().map(|path| {
                let (state, cost) = follow(&path.state, &step, choice);
                Path { state, cost: path.cost + cost, latest: path.latest }
            });
            Some((choice, cheapest(ways, |way| way.cost)?))
        };
        let ways: Vec<_> = choices(&step).into_iter().filter_map(best_way_to).collect();
        let limit = ways.iter().map(|(_, way)| way.cost).fold(f64::INFINITY, f64::min) + margin;
        paths.clear();
        for (choice, way) in ways.into_iter().filter(|(_, way)| way.cost <= limit) {
            trail.push((choice, way.latest));
            paths.push(Path { latest: Some(trail.len() - 1), ..way });
        }
    }
    let last = cheapest(paths, |path| path.cost).and_then(|path| trail.get(path.latest?));
    let backwards = std::iter::successors(last, |(_, before)| trail.get((*before)?));
    let mut made: Vec<C> = backwards.map(|&(choice, _)| choice).collect();
    made.reverse();
    made
}

/// The first of those that cost least.
pub(super) fn cheapest<T>(
    options: impl IntoIterator<Item = T>,
    cost: impl Fn(&T) -> f64,
) -> Option<T> {
    let priced = options.into_iter().map(|option| (cost(&option), option));
    priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, option)| option)
}
