//! The Reynolds-stress closures without gradients or walls.

use super::formula::{Place, Replaceable, Stage};
use super::stress_omega::{OmegaConstants, StressOmega};
use super::unified::Unified;
use super::{Memory, Modelled, StressEpsilon, Turbulence};

#[derive(Debug, Clone)]
pub enum StressClosure {
    Epsilon(StressEpsilon),
    Omega(StressOmega),
    Unified(Unified),
}

impl StressClosure {
    /// The modelled terms, and (dε_s/dt)/ε_s. `pressure_variance` is χ_p.
    pub fn homogeneous(&self, t: &Turbulence<f64, true>, pressure_variance: f64) -> (Modelled<f64>, f64) {
        match self {
            Self::Epsilon(closure) => {
                let source = closure.modelled(t, None, None).dissipation_source;
                let dissipation_growth = closure.dissipation_growth(t, 1.0) + source * t.epsilon / t.k;
                let memory = Memory { pressure_variance, dissipation_growth };
                (closure.modelled(t, None, Some(memory)), dissipation_growth)
            }
            Self::Omega(closure) => {
                let OmegaConstants { alpha_outer, beta_outer, c_mu, .. } = closure.constants;
                with_omega(closure, t, alpha_outer, beta_outer / c_mu)
            }
            Self::Unified(closure) => {
                let c = &closure.constants;
                with_omega(closure, t, c.alpha_outer, c.beta_outer / c.c_mu)
            }
        }
    }

    /// Names a formula that has no usable value here.
    pub fn formula_fault(&self, t: &Turbulence<f64, true>) -> Option<String> {
        match self {
            Self::Epsilon(closure) => closure.fault(Stage::Cells, t, None),
            Self::Omega(closure) => closure.fault(Stage::Cells, &Place::blended(t, None, 0.0), 1.0),
            Self::Unified(closure) => closure.fault(Stage::Cells, &Place::blended(t, None, 0.0), 1.0),
        }
    }
}

/// The growth of ε_s follows from the equations of k and of ω. `beta` is over C_μ.
fn with_omega(
    closure: &impl Replaceable,
    t: &Turbulence<f64, true>,
    alpha: f64,
    beta: f64,
) -> (Modelled<f64>, f64) {
    let terms = closure.modelled(&Place::blended(t, None, 0.0));
    let growth = (t.production * (1.0 + alpha) + t.epsilon * (terms.dissipation_source - 1.0 - beta)) / t.k;
    (terms, growth)
}
