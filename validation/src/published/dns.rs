//! Boundary-layer DNS of Zhang, Duan and Choudhari (2018) and of Bernardini and Pirozzoli (2011), at edge
//! conditions, as Hasan, Larsson, Pirozzoli and Pecnik (2023) compiled them.

/// In y⁺.
pub const HEIGHTS: [f64; 4] = [10.0, 30.0, 100.0, 300.0];

pub struct Simulation {
    pub mach: f64,
    pub re_theta: f64,
    pub temperature: f64,
    pub skin_friction: f64,
    /// T_w/T_aw and the Stanton number, unless the wall is adiabatic.
    pub cooling: Option<(f64, f64)>,
    /// How the name of Zhang, Duan and Choudhari's profile file starts; empty for the others.
    pub file: &'static str,
    /// u⁺ at each of [`HEIGHTS`], from that file.
    pub speeds: &'static [f64],
}

const fn simulation(
    inputs: [f64; 4],
    cooling: Option<(f64, f64)>,
    file: &'static str,
    speeds: &'static [f64],
) -> Simulation {
    let [mach, re_theta, temperature, skin_friction] = inputs;
    Simulation { mach, re_theta, temperature, skin_friction, cooling, file, speeds }
}

pub const SIMULATIONS: [Simulation; 14] = [
    simulation([2.5, 2850.0, 270.0, 2.312e-3], None, "M2p5", &[8.46, 13.0, 15.65, 18.62]),
    simulation(
        [5.86, 9175.0, 55.0, 9.978e-4],
        Some((0.76, 5.834e-4)),
        "M6Tw076",
        &[8.49, 13.21, 15.72, 18.25],
    ),
    simulation(
        [5.84, 2053.0, 55.2, 1.704e-3],
        Some((0.25, 1.002e-3)),
        "M6Tw025",
        &[7.44, 15.02, 20.37, 24.3],
    ),
    simulation(
        [7.87, 9552.0, 51.8, 7.663e-4],
        Some((0.48, 4.409e-4)),
        "M8Tw048",
        &[8.31, 14.28, 17.34, 20.04],
    ),
    simulation(
        [13.64, 14302.0, 47.4, 4.039e-4],
        Some((0.18, 2.263e-4)),
        "M14Tw018",
        &[7.35, 15.15, 21.25, 25.09],
    ),
    simulation([2.0, 921.0, 169.4, 3.422e-3], None, "", &[]),
    simulation([2.0, 2201.0, 169.4, 2.762e-3], None, "", &[]),
    simulation([2.0, 3031.0, 169.4, 2.535e-3], None, "", &[]),
    simulation([2.0, 5000.0, 169.4, 2.240e-3], None, "", &[]),
    simulation([2.0, 6363.0, 169.4, 2.105e-3], None, "", &[]),
    simulation([3.0, 3098.0, 169.4, 2.008e-3], None, "", &[]),
    simulation([3.0, 4052.0, 169.4, 1.856e-3], None, "", &[]),
    simulation([4.0, 4882.0, 169.4, 1.369e-3], None, "", &[]),
    simulation([4.0, 6130.0, 169.4, 1.322e-3], None, "", &[]),
];

/// Volpiani, Bernardini and Larsson (2018, 2020), with Pr = 0.7 and μ ∝ T^0.75: M_e, Re_θ, T_w/T_e and C_f.
pub const HEATED_AND_COOLED: [[f64; 4]; 8] = [
    [2.28, 1250.8, 0.9621, 3.3013e-3],
    [2.28, 1047.1, 1.918, 3.1353e-3],
    [2.28, 1988.8, 1.919, 2.6428e-3],
    [2.28, 867.6, 3.647, 2.7371e-3],
    [5.0, 3772.6, 4.36, 1.3845e-3],
    [5.0, 6976.4, 4.36, 1.1907e-3],
    [5.0, 5415.7, 4.36, 1.2894e-3],
    [5.0, 3895.7, 10.36, 1.0392e-3],
];
