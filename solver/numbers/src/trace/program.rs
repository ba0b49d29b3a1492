//! A record made ready to run. Nearly every step has the one form s a b + t c, so that few branches are mispredicted.

use super::record::{Function, Node, ONE, Traced, record};
use crate::lanes::Lanes;
use crate::prefetch;

/// The points that a step works on at once.
pub const BATCH: usize = 32;
/// The outputs that are rounded and written at once.
const GROUP: usize = 4;

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct Batch(pub [f64; BATCH]);

#[derive(Debug, Clone, Copy)]
enum Action {
    /// s a b + t c
    Blend,
    /// f(s a)
    Call(Function),
    /// s b where a is above zero, and else t c
    Choose,
}

#[derive(Debug, Clone, Copy)]
struct Step {
    action: Action,
    /// s and t
    factors: [f64; 2],
    /// a, b and c: at first nodes, and then registers.
    operands: [u32; 3],
    target: u32,
}

/// Register 0 holds ones, and the inputs follow it.
#[derive(Debug)]
pub struct Program {
    steps: Vec<Step>,
    register_count: usize,
    /// Each output is a factor times a register.
    outputs: Vec<([f64; GROUP], [usize; GROUP])>,
}

/// The step that gives a node. A sum takes in a product among its terms.
fn step_of(nodes: &[Node], node: usize) -> Option<Step> {
    let factors_of =
        |term: Traced| if let Node::Product(a, b) = nodes[term.node] { Some([a, b]) } else { None };
    let (action, factors, operands) = match nodes[node] {
        Node::One | Node::Input(_) => return None,
        Node::Product(a, b) => (Action::Blend, [1.0, 0.0], [a, b, ONE]),
        Node::Sum(x, y) => {
            let (x, y) = if factors_of(y).is_some() { (y, x) } else { (x, y) };
            let [a, b] = factors_of(x).unwrap_or([x.node, ONE]);
            (Action::Blend, [x.factor.get(), y.factor.get()], [a, b, y.node])
        }
        Node::Call(function, x) => (Action::Call(function), [x.factor.get(), 0.0], [x.node, ONE, ONE]),
        Node::Choice(test, x, y) => {
            (Action::Choose, [x.factor.get(), y.factor.get()], [test, x.node, y.node])
        }
    };
    Some(Step { action, factors, operands: operands.map(|node| node as u32), target: node as u32 })
}

/// The steps that the outputs need, in the order of the record.
fn needed_steps(nodes: &[Node], outputs: &[Traced]) -> Vec<Step> {
    let (mut is_needed, mut steps) = (vec![false; nodes.len()], Vec::new());
    outputs.iter().for_each(|output| is_needed[output.node] = true);
    for node in (0..nodes.len()).rev() {
        if let Some(step) = step_of(nodes, node).filter(|_| is_needed[node]) {
            step.operands.iter().for_each(|&operand| is_needed[operand as usize] = true);
            steps.push(step);
        }
    }
    steps.reverse();
    steps
}

impl Program {
    /// `function` takes its inputs from [`Traced::input`]. One with a known value is that constant.
    pub fn record(inputs: &[Option<f64>], function: impl FnOnce() -> Vec<Traced>) -> Self {
        let (nodes, outputs) = record(inputs, function);
        let (mut steps, mut last_read) = (needed_steps(&nodes, &outputs), vec![0; nodes.len()]);
        for (n, step) in steps.iter().enumerate() {
            step.operands.iter().for_each(|&operand| last_read[operand as usize] = n);
        }
        outputs.iter().map(|output| output.node).chain([ONE]).for_each(|node| last_read[node] = usize::MAX);
        let first_register =
            |node: &Node| if let Node::Input(number) = *node { number as u32 + 1 } else { 0 };
        let mut registers: Vec<u32> = nodes.iter().map(first_register).collect();
        let (mut free, mut register_count) = (Vec::new(), inputs.len() + 1);
        for (n, step) in steps.iter_mut().enumerate() {
            for operand in &mut step.operands {
                let node = std::mem::replace(operand, registers[*operand as usize]) as usize;
                if last_read[node] == n && !free.contains(operand) {
                    free.push(*operand);
                }
            }
            let target = free.pop().unwrap_or(register_count as u32);
            register_count = register_count.max(target as usize + 1);
            registers[std::mem::replace(&mut step.target, target) as usize] = target;
        }
        let group = |group: &[Traced]| {
            let outputs: [Traced; GROUP] = std::array::from_fn(|n| group[n.min(group.len() - 1)]);
            (outputs.map(|output| output.factor.get()), outputs.map(|output| registers[output.node] as usize))
        };
        let outputs = outputs.chunks(GROUP).map(group).collect();
        Self { steps, register_count, outputs }
    }

    /// Makes room in `registers`, and gives the place for the inputs.
    pub fn inputs<'a>(&self, registers: &'a mut Vec<Batch>) -> &'a mut [Batch] {
        registers.resize(registers.len().max(self.register_count), Batch([1.0; BATCH]));
        &mut registers[1..]
    }

    /// The room that each point's results take, given so many outputs.
    pub const fn room_for(outputs: usize) -> usize {
        outputs.next_multiple_of(GROUP)
    }

    /// The room that each point's results take.
    #[inline]
    pub fn width(&self) -> usize {
        GROUP * self.outputs.len()
    }

    /// Writes the outputs of each point in turn to `results`, after `rounding` them.
    #[inline(always)]
    pub fn run<L: Lanes, R>(&self, registers: &mut [Batch], results: &mut [R], rounding: impl Fn(f64) -> R) {
        for (n, step) in self.steps.iter().enumerate() {
            // There are more steps than the results have cache lines.
            prefetch(results, (n * 64 / size_of::<R>()).min(self.width() * BATCH));
            step.take::<L>(registers);
        }
        let (width, groups) = (self.outputs.len(), results.as_chunks_mut::<GROUP>().0);
        for (n, &(factors, [a, b, c, d])) in self.outputs.iter().enumerate() {
            let sources = [&registers[a].0, &registers[b].0, &registers[c].0, &registers[d].0];
            for point in 0..BATCH {
                groups[point * width + n] = std::array::from_fn(|i| rounding(factors[i] * sources[i][point]));
            }
        }
    }
}

impl Step {
    #[inline(always)]
    fn take<L: Lanes>(&self, registers: &mut [Batch]) {
        let ([a, b, c], [s, t], target) = (self.operands, self.factors, self.target as usize);
        macro_rules! for_packs {
            (|$($operand:ident),*| $value:expr) => {
                for n in (0..BATCH).step_by(L::WIDTH) {
                    $(let $operand = L::load(&registers[$operand as usize].0[n..]);)*
                    $value.store(&mut registers[target].0[n..]);
                }
            };
        }
        match self.action {
            Action::Blend => for_packs!(|a, b, c| a * s * b + c * t),
            Action::Choose => for_packs!(|a, b, c| a.if_positive(b * s, c * t)),
            // A branch that is not chosen may leave a function's domain. Its derivative is then multiplied by zero.
            Action::Call(function) => for_packs!(|a| {
                let value = function.apply(a * s);
                (L::of(f64::MAX) - value.squared()).if_positive(value, L::of(0.0))
            }),
        }
    }
}
