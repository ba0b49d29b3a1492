//! Which of the iteration's safeguards acted in a step. `history.csv` has a column for each.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Safeguard {
    Rejected,
    UnderRelaxed,
    Reversed,
    TimeMarching,
    ExactProducts,
    ReturnedToBest,
}

impl Safeguard {
    pub const ALL: [Self; 6] = [
        Self::Rejected,
        Self::UnderRelaxed,
        Self::Reversed,
        Self::TimeMarching,
        Self::ExactProducts,
        Self::ReturnedToBest,
    ];

    pub fn name(self) -> &'static str {
        ["rejected", "under_relaxed", "reversed", "time_marching", "exact_products", "returned_to_best"]
            [self as usize]
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Safeguards(u16);

impl Safeguards {
    pub fn contains(self, safeguard: Safeguard) -> bool {
        self.0 >> safeguard as u16 & 1 == 1
    }

    pub(super) fn record(&mut self, safeguard: Safeguard, has_acted: bool) {
        self.0 |= u16::from(has_acted) << safeguard as u16;
    }
}
