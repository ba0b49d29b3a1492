//! Pins the results and the step counts of the built-in cases. `INSTA_UPDATE=always` accepts a change.

use crate::solved;
use rayon::prelude::*;

#[test]
fn the_built_in_cases_keep_their_results_and_their_steps() {
    let describe = |(name, text): &(&str, &str)| {
        let solution = solved(name, if text.contains("[homogeneous]") { "" } else { "grid.refinement=0.5" });
        let mut lines = format!("{name}: {} steps\n", solution.steps());
        // Smaller figures are rounding errors.
        for (result, value) in solution.results().filter(|(_, value)| value.abs() > 1e-9) {
            lines += &format!("    {result} = {value:.3e}\n");
        }
        lines
    };
    insta::assert_snapshot!(
        "built_in_cases",
        favre_cases::CASES.par_iter().map(describe).collect::<String>()
    );
}
