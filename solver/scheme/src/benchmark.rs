//! Times the kernels of a Newton step on a converged solution, and the machine's limits beside them.

use crate::discretisation::Discretisation;
use crate::newton::{Equations, Hierarchy, Linearisation, Method, Preconditioner, Scales};
use crate::system::{Discretiser, System, Work};
use favre_meshes::Mesh;
use favre_numbers::counted::Counter;
use favre_numbers::lanes::{Kernel, Lanes, Simd};
use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

/// The shortest time that `work` takes, of several tries.
fn best_seconds(mut work: impl FnMut()) -> f64 {
    let timed = |_| {
        let clock = Instant::now();
        work();
        clock.elapsed().as_secs_f64()
    };
    (0..7).map(timed).fold(f64::MAX, f64::min)
}

/// A kernel's name, and per cell its seconds, its double-precision operations and the bytes of matrix it moves.
pub type KernelTime = (&'static str, f64, f64, f64);

struct Kernels<'a>(&'a System, &'a Arc<Mesh>, &'a [f64]);

impl Work for Kernels<'_> {
    type Output = Vec<KernelTime>;

    fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Self::Output {
        let (equations, q) = (&*discretise(self.1), self.2.as_chunks().0);
        let (mut scales, mut preconditioner, mut residual) =
            (Scales::default(), Preconditioner::new(equations, Method::Multigrid), q.to_vec());
        scales.update(equations, q);
        let evaluation = best_seconds(|| equations.residual(q, &mut residual));
        let about =
            Linearisation { residual: Some(&residual), ..Linearisation::exact(q, &scales, &scales.rates) };
        let (x, mut y) = (vec![1e-3; N * q.len()], vec![0.0; N * q.len()]);
        let assembly = best_seconds(|| _ = black_box(preconditioner.assemble(equations, &about)));
        let factoring = best_seconds(|| preconditioner.make(equations, &about)) - assembly;
        let (product, cycle) = (
            best_seconds(|| equations.product(&about, x.as_chunks().0, y.as_chunks_mut().0)),
            best_seconds(|| preconditioner.apply(&x, &mut y)),
        );
        let (block, cells) = ((4 * N * N) as f64, q.len() as f64);
        let [per_residual, per_assembly] = operations(self.0).unwrap_or_default();
        // Blocks moved per cell. The coarse levels together have as many rows as the finest.
        let kernels = [
            ("residual", evaluation, per_residual, 0.0),
            ("Jacobian product", product, per_residual, 0.0),
            ("assembly", assembly, per_assembly, 5.0),
            ("factorisation", factoring, 0.0, 21.0),
            ("multigrid cycle", cycle, 0.0, 20.0),
        ];
        kernels
            .map(|(name, seconds, operations, blocks)| (name, seconds / cells, operations, blocks * block))
            .into()
    }
}

/// The operations per cell of a residual and of an assembly, as the source spells them out. They are
/// counted on the coarsest mesh, on one thread, and for `ssg-lrr-omega` alone, which saves compiling the rest.
fn operations(system: &System) -> Option<[f64; 2]> {
    let mesh = Hierarchy::new(system).ok()?.meshes.swap_remove(0);
    let equations = Discretisation::new(
        &system.problem,
        mesh.clone(),
        system.choice.stress_omega()?,
        (Arc::default(), &Default::default()),
        Counter,
    );
    let guess = |(n, cell)| equations.unknowns(&(system.problem.guess)(cell), n);
    let (q, mut scales) = (mesh.cells.iter().enumerate().map(guess).collect::<Vec<_>>(), Scales::default());
    scales.update(&equations, &q);
    let about = Linearisation::exact(&q, &scales, &scales.rates);
    let residual = Counter::count(|| equations.residual(&q, &mut q.clone()));
    let assembly =
        Counter::count(|| _ = Preconditioner::new(&equations, Method::Sweep).assemble(&equations, &about));
    Some([residual, assembly].map(|count| count / q.len() as f64))
}

impl System {
    pub fn time_kernels(&self, mesh: &Arc<Mesh>, unknowns: &[f64]) -> Vec<KernelTime> {
        self.run(Kernels(self, mesh, unknowns))
    }
}

/// Independent chains of multiplications and additions, which keep every arithmetic unit busy.
struct Arithmetic;

impl Arithmetic {
    const ROUNDS: usize = 1 << 20;
    const CHAINS: usize = 14;
}

impl Kernel for Arithmetic {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self) -> usize {
        let (mut chains, factor) = (black_box([L::of(0.5); Self::CHAINS]), black_box(L::of(0.25)));
        for _ in 0..Self::ROUNDS {
            for chain in &mut chains {
                *chain = *chain * factor + factor;
            }
        }
        black_box(chains);
        2 * Self::ROUNDS * Self::CHAINS * L::WIDTH
    }
}

struct Stream<'a>(&'a [u32]);

impl Kernel for Stream<'_> {
    type Output = u32;

    #[inline(always)]
    fn run<L: Lanes>(self) -> u32 {
        self.0.iter().fold(0, |sum, word| sum ^ word)
    }
}

/// The instruction set in use, and one core's double-precision operations and bytes read from memory per second.
pub fn machine_limits() -> (&'static str, f64, f64) {
    let (simd, words, mut operations) = (Simd::best(), black_box(vec![1_u32; 1 << 26]), 0);
    // Many tries, since a core that is shared with another machine is seldom wholly free.
    let arithmetic =
        (0..40).map(|_| best_seconds(|| operations = simd.run(Arithmetic))).fold(f64::MAX, f64::min);
    let reading = best_seconds(|| _ = black_box(simd.run(Stream(&words))));
    (simd.name(), operations as f64 / arithmetic, size_of_val(words.as_slice()) as f64 / reading)
}
