//! Skin friction against Mach number: `cargo run --release --example mach_sweep`.

use favre_solver::{Case, Error, solve};

fn main() -> Result<(), Error> {
    let plate = Case::from_toml("[flat_plate]\nmach = 1\nre_theta = 5000\nwall_temperature = 300")?;
    println!("Mach  1000 C_f  steps");
    for mach in [1.0, 3.0, 5.0] {
        let solution = solve(&plate.clone().with("flat_plate.mach", mach)?)?;
        match solution.result("skin_friction") {
            Some(friction) => println!("{mach:4}  {:8.3}  {:5}", 1e3 * friction, solution.steps()),
            None => println!("{mach:4}  {}", solution.failure().unwrap_or_default()),
        }
    }
    Ok(())
}
