use super::{BATCH, Program, Traced, jacobian};
use crate::{Dual, Elementary, Real};

/// Every operation, a constant that cancels, and a branch that has no value where it is not chosen.
fn function<T: Real>([x, y, z]: [T; 3]) -> [T; 4] {
    let root = (x - 1.0).if_positive((x - 1.0).sqrt() * y, -x / (y * 3.0));
    let waves = (x * z).elementary(Elementary::Sin) * y.elementary(Elementary::Cos)
        + root.elementary(Elementary::Atan);
    let growth = (y * -0.5).exp().powf(1.7) + x.elementary(Elementary::Ln) * z.smooth_ramp(0.2);
    [
        root * waves + x - x,
        (-root).max(growth) / waves.smooth_abs(z),
        y * 2.0,
        (z * -2.0).if_positive(x, T::of(4.0)),
    ]
}

#[test]
fn a_traced_jacobian_is_that_of_dual_numbers() {
    let point = |n: usize| [0.13 + 0.1 * n as f64, 1.5 + (n as f64).sin(), 0.1 + (2.0 * n as f64).cos()];
    for known in [None, Some(0.7)] {
        let program = Program::record(&[None, None, known], || {
            let inputs = [0, 1, 2].map(Traced::input);
            jacobian(&function(inputs), &inputs[..2])
        });
        let (mut registers, mut results) = (Vec::new(), [0.0; 8 * BATCH]);
        for (i, input) in program.inputs(&mut registers)[..3].iter_mut().enumerate() {
            input.0 = std::array::from_fn(|n| point(n)[i]);
        }
        program.run::<f64, _>(&mut registers, &mut results, |x| x as f32);
        for (column, found) in results.chunks(4).enumerate() {
            let [x, y, z] = point(column / 2);
            let changed = |i: usize, value: f64| Dual::new(value, f64::from(i == column % 2));
            let exact = function([changed(0, x), changed(1, y), changed(2, known.unwrap_or(z))]);
            for (found, Dual { slope, .. }) in found.iter().zip(exact) {
                assert!(
                    (f64::from(*found) - slope).abs() <= 1e-6 * slope.abs() + 1e-12,
                    "{found} and {slope}"
                );
            }
        }
    }
}
