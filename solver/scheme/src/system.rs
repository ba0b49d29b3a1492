//! Joins a problem, a closure and the Newton iteration. Everything beyond this file is the same for every closure.

use crate::discretisation::{Discretisation, Patches};
use crate::field::{Detail, Field};
use crate::newton::{self, Course, Equations, Hierarchy, Iterate, Monitor, Settings, Start, Stop};
use crate::problem::Problem;
use favre_meshes::Mesh;
use favre_numbers::lanes::Simd;
use favre_physics::closure::Closure;
use favre_physics::closure::catalogue::{Choice, WithClosure};
use favre_physics::state::FlowState;
use std::sync::Arc;

/// The most cold starts.
const MOST_STARTS: usize = 3;

/// Makes the discrete equations on a mesh.
pub(crate) type Discretiser<'a, const N: usize> = &'a dyn Fn(&Arc<Mesh>) -> Box<dyn Equations<N>>;

/// Work that needs the number of unknowns as a constant.
pub(crate) trait Work {
    type Output;
    fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Self::Output;
}

/// A problem with its closure.
#[derive(Clone)]
pub struct System {
    pub problem: Problem,
    pub choice: Choice,
    pub(crate) simd: Simd,
    /// The mesh whose geometry it [keeps](Self::keeping).
    pub(crate) patches: Option<(Arc<Mesh>, Arc<Patches>)>,
}

impl System {
    pub fn new(problem: Problem, choice: Choice) -> Self {
        Self { problem, choice, simd: Simd::best(), patches: None }
    }

    /// The same for many uses on this mesh, with any constants. It works out the geometry once.
    pub fn keeping(&self, mesh: &Arc<Mesh>) -> Self {
        Self { patches: Some((mesh.clone(), Arc::default())), ..self.clone() }
    }

    /// The same problem with another closure.
    pub fn with_choice(&self, choice: Choice) -> Self {
        Self { choice, ..self.clone() }
    }

    pub(crate) fn run<W: Work>(&self, work: W) -> W::Output {
        struct Adapter<'a, W>(&'a System, W);
        impl<W: Work> WithClosure for Adapter<'_, W> {
            type Output = W::Output;
            fn call<const N: usize, C: Closure<N>>(self, closure: C) -> W::Output {
                let (Self(system, work), derivatives) = (self, Arc::default());
                work.call::<N>(&|mesh| {
                    let kept =
                        system.patches.as_ref().filter(|(own, _)| Arc::ptr_eq(own, mesh)).map(|own| &*own.1);
                    let (mesh, derivatives) = (mesh.clone(), Arc::clone(&derivatives));
                    Box::new(Discretisation::new(
                        &system.problem,
                        mesh,
                        closure.clone(),
                        (derivatives, kept.unwrap_or(&Patches::default())),
                        system.simd,
                    ))
                })
            }
        }
        self.choice.with_closure(self.problem.medium.gas.is_mixed(), Adapter(self, work))
    }

    pub fn converge(
        &self,
        hierarchy: &Hierarchy,
        settings: Settings,
        start: Start,
        monitor: &mut dyn Monitor,
    ) -> (Iterate, Stop) {
        let last_level = hierarchy.meshes.len() - 1;
        if !matches!(start, Start::Cold) {
            return self.follow(
                hierarchy,
                Course { settings, start, last_level, may_give_up: false },
                monitor,
            );
        }
        // A coarse grid can lead into a state that the finest never leaves, such as a choked duct. Then the
        // iteration starts again, from the next finer one.
        let mut fresh = Iterate::default();
        loop {
            let (first_level, may_give_up) = (fresh.level, fresh.level + 1 < last_level.min(MOST_STARTS));
            if self.needs_lead() {
                fresh = match self.lead(hierarchy, settings, fresh, monitor) {
                    (iterate, Stop::Interrupted) => return (iterate, Stop::Interrupted),
                    (iterate, _) => Iterate { baseline: Vec::new(), ..iterate },
                };
            }
            let course = Course { settings, start: Start::Resume(fresh), last_level, may_give_up };
            match self.follow(hierarchy, course, monitor) {
                (Iterate { history, .. }, Stop::Failed(_))
                    if may_give_up && settings.allow_a_start_after(&history) =>
                {
                    fresh = Iterate { level: first_level + 1, history, ..Iterate::default() };
                }
                outcome => return outcome,
            }
        }
    }

    pub(crate) fn follow(
        &self,
        hierarchy: &Hierarchy,
        course: Course,
        monitor: &mut dyn Monitor,
    ) -> (Iterate, Stop) {
        struct Converge<'a>(&'a Problem, &'a Hierarchy, Course, &'a mut dyn Monitor);
        impl Work for Converge<'_> {
            type Output = (Iterate, Stop);
            fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Self::Output {
                newton::converge(self.0, self.1, discretise, self.2, self.3)
            }
        }
        self.run(Converge(&self.problem, hierarchy, course, monitor))
    }

    pub(crate) fn unknowns(&self, mesh: &Arc<Mesh>, states: &[FlowState]) -> Vec<f64> {
        struct Unknowns<'a>(&'a Arc<Mesh>, &'a [FlowState]);
        impl Work for Unknowns<'_> {
            type Output = Vec<f64>;
            fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Vec<f64> {
                let equations = discretise(self.0);
                self.1.iter().enumerate().flat_map(|(cell, state)| equations.unknowns(state, cell)).collect()
            }
        }
        self.run(Unknowns(mesh, states))
    }

    pub fn field(&self, mesh: &Arc<Mesh>, unknowns: &[f64], detail: Detail) -> Field {
        struct Inspect<'a>(&'a Arc<Mesh>, &'a [f64], Detail);
        impl Work for Inspect<'_> {
            type Output = Field;
            fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Field {
                discretise(self.0).field(self.1.as_chunks().0, self.2)
            }
        }
        self.run(Inspect(mesh, unknowns, detail))
    }

    pub fn residual(&self, mesh: &Arc<Mesh>, unknowns: &[f64]) -> Vec<f64> {
        struct Residual<'a>(&'a Arc<Mesh>, &'a [f64]);
        impl Work for Residual<'_> {
            type Output = Vec<f64>;
            fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Vec<f64> {
                let mut residual = self.1.to_vec();
                discretise(self.0).residual(self.1.as_chunks().0, residual.as_chunks_mut().0);
                residual
            }
        }
        self.run(Residual(mesh, unknowns))
    }

    /// For each cell, what formulas can name; nothing if the closure takes none.
    pub fn quantities(&self, mesh: &Arc<Mesh>, unknowns: &[f64]) -> Vec<Vec<f64>> {
        struct Quantities<'a>(&'a Arc<Mesh>, &'a [f64]);
        impl Work for Quantities<'_> {
            type Output = Vec<Vec<f64>>;
            fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Self::Output {
                discretise(self.0).quantities(self.1.as_chunks().0)
            }
        }
        self.run(Quantities(mesh, unknowns))
    }

    /// The names of the unknowns, and of their equations.
    pub fn names(&self) -> [Vec<&'static str>; 2] {
        struct Names;
        impl WithClosure for Names {
            type Output = [Vec<&'static str>; 2];
            fn call<const N: usize, C: Closure<N>>(self, _: C) -> Self::Output {
                [C::LAYOUT.0.map(|unknown| unknown.name).into(), C::LAYOUT.equation_names()]
            }
        }
        self.choice.with_closure(self.problem.medium.gas.is_mixed(), Names)
    }

    pub fn equation_names(&self) -> Vec<&'static str> {
        let [_, equations] = self.names();
        equations
    }
}
