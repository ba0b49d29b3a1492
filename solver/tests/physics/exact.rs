use crate::{assert_within, solved};

/// NACA Report 1135, chart 3: Mach 2 turned by 10°, and Mach 5 by 14° and back.
#[test]
fn oblique_shocks_match_theory() {
    let inviscid = "turbulence.model=inviscid grid.refinement=0.5";
    let ramp = solved("settles-16", &format!("{inviscid} compression_ramp.mach=2 compression_ramp.angle=10"));
    assert_within(&ramp, "final_pressure_ratio", 1.7066, 2e-3);
    assert_within(&solved("schulein-14", inviscid), "final_pressure_ratio", 13.62, 5e-3);
}

/// C_f √Re_x and the wall's T/T_e and heat flux, from the similarity equations (C f'')' + f f'' = 0 and
/// (C g'/Pr)' + f g' + (γ − 1) M² C f''² = 0, with C = ρμ/(ρμ)_e by Sutherland's law.
fn similarity(mach: f64, wall: Option<f64>) -> [f64; 3] {
    let rates = |[f, u, shear, g, heat]: [f64; 5]| {
        let c = g.sqrt() * (288.15 + 110.4) / (288.15 * g + 110.4);
        [
            u,
            shear / c,
            -f * shear / c,
            0.72 * heat / c,
            -f * 0.72 * heat / c - 0.4 * mach * mach * shear * shear / c,
        ]
    };
    let start = |[shear, thermal]: [f64; 2]| {
        wall.map_or([0.0, 0.0, shear, thermal, 0.0], |g| [0.0, 0.0, shear, g, thermal])
    };
    let miss = |guess: [f64; 2]| {
        let step = |y: [f64; 5], slope: [f64; 5], h: f64| std::array::from_fn(|i| y[i] + h * slope[i]);
        let end = (0..8000).fold(start(guess), |y, _| step(y, rates(step(y, rates(y), 5e-4)), 1e-3));
        [end[1] - 1.0, end[3] - 1.0]
    };
    let mut guess = [0.45, if wall.is_some() { 0.3 } else { 1.0 + 0.17 * mach * mach }];
    for _ in 0..12 {
        let ([a, b], [a0, b0], [a1, b1]) =
            (miss(guess), miss([guess[0] + 1e-7, guess[1]]), miss([guess[0], guess[1] + 1e-7]));
        let determinant = ((a0 - a) * (b1 - b) - (a1 - a) * (b0 - b)) / 1e-7;
        guess = [
            guess[0] - (a * (b1 - b) - b * (a1 - a)) / determinant,
            guess[1] - (b * (a0 - a) - a * (b0 - b)) / determinant,
        ];
    }
    let [_, _, shear, temperature, heat] = start(guess);
    [2_f64.sqrt() * shear, temperature, heat / 2_f64.sqrt()]
}

#[test]
fn the_laminar_plate_matches_its_similarity_solution() {
    assert!((similarity(0.0, None)[0] - 0.6641).abs() < 1e-4, "Blasius' value");
    for (mach, wall) in [(0.3, None), (3.0, None), (3.0, Some(1.0))] {
        let cooling =
            wall.map_or(String::new(), |ratio| format!("flat_plate.wall_temperature={}", 288.15 * ratio));
        let solution = solved(
            "flat-plate",
            &format!("turbulence.model=laminar flat_plate.re_theta=1000 flat_plate.mach={mach} {cooling}"),
        );
        let ([friction, temperature, heat], root) =
            (similarity(mach, wall), (1e7 * solution.result("x").unwrap()).sqrt());
        assert_within(&solution, "skin_friction", friction / root, 0.01);
        match wall {
            None => {
                assert_within(&solution, "recovery_factor", (temperature - 1.0) / (0.2 * mach * mach), 0.01)
            }
            Some(ratio) => {
                assert_within(&solution, "stanton", heat / root / (1.0 + 0.178 * mach * mach - ratio), 0.01)
            }
        }
    }
}
