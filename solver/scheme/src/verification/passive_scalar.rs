//! A model gains an unknown by declaring it. The scheme and the iteration need no change.

use super::{medium, problem, wavy};
use crate::discretisation::Discretisation;
use crate::field::Field;
use crate::newton::{Course, Equations, Hierarchy, Settings, Silent, Start, Stop, converge};
use crate::system::System;
use favre_meshes::Mesh;
use favre_numbers::counted::Counter;
use favre_physics::boundary::Kind;
use favre_physics::closure::Closure;
use favre_physics::closure::catalogue::{Choice, Model};
use favre_physics::closure::passive_scalar::WithScalar;
use favre_physics::state::FlowState;
use std::sync::Arc;

fn solved<const N: usize>(system: &System, closure: impl Closure<N>) -> Field {
    let hierarchy = Hierarchy::new(system).unwrap();
    let discretise = |mesh: &Arc<Mesh>| -> Box<dyn Equations<N>> {
        Box::new(Discretisation::new(&system.problem, mesh.clone(), closure.clone(), Arc::default(), Counter))
    };
    let (settings, last_level) =
        (Settings { residual_drop: 9.0, max_steps: 100 }, hierarchy.meshes.len() - 1);
    let course = Course { settings, start: Start::Cold, last_level, may_give_up: false };
    let (iterate, stop) = converge(&system.problem, &hierarchy, &discretise, course, &mut Silent);
    assert_eq!(stop, Stop::Converged);
    discretise(&hierarchy.meshes[last_level]).field(iterate.unknowns.as_chunks().0)
}

fn assert_is_passive<const M: usize, const N: usize>(model: Model, closure: impl Closure<M>) {
    let (medium, kinds) =
        (medium(0.6, 30.0), [Kind::Inflow, Kind::Outflow, Kind::Wall { temperature: None }, Kind::FarField]);
    let mut system = System::new(problem(12, medium, kinds, move |at| wavy(&medium, at)), Choice::of(model));
    let hierarchy = Hierarchy::new(&system).unwrap();
    let (plain, _) = system.converge(
        &hierarchy,
        Settings { residual_drop: 9.0, max_steps: 100 },
        Start::Cold,
        &mut Silent,
    );
    let plain = system.field(&hierarchy.meshes[plain.level], &plain.unknowns);
    let scalar = |system: &System, of_state: fn(&FlowState) -> f64| {
        let mut field = solved::<N>(system, WithScalar { closure: closure.clone(), schmidt: 0.7, of_state });
        for (own, plain) in field.cells.iter().zip(&plain.cells) {
            assert!(
                (own.eddy_viscosity / plain.eddy_viscosity - 1.0).abs() < 1e-4,
                "{model:?}: the flow has changed"
            );
        }
        field.fractions.remove(0).1
    };
    let mixed = scalar(&system, |state| f64::from(state.temperature > 310.0));
    assert!(
        mixed.iter().all(|value| (-0.02..1.02).contains(value))
            && mixed.iter().any(|value| (0.2..0.8).contains(value))
    );
    // Nothing crosses the wall, so a uniform scalar stays so until the cells' input makes more.
    assert!(scalar(&system, |_| 0.25).iter().all(|value| (value - 0.25).abs() < 1e-9));
    system.problem.input = Some(Arc::new(|_| 10.0));
    assert!(scalar(&system, |_| 0.25).iter().all(|&value| value > 0.25));
}

#[test]
fn a_passive_scalar_joins_sst_and_a_stress_model() {
    assert_is_passive::<6, 7>(Model::Sst, Choice::of(Model::Sst).sst().unwrap());
    assert_is_passive::<9, 10>(Model::Unified, Choice::of(Model::Unified).unified().unwrap());
}
