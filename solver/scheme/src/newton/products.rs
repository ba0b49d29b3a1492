//! Chooses how the Jacobian's products are taken. Differences cost half as much as exact ones, but can be too coarse
//! for the last steps, as at an airfoil's stagnation point.

/// An update below this size is linear, so it should leave no more than the next share of the residual.
const LINEAR: f64 = 0.01;
const MOST_LEFT: f64 = 0.2;

#[derive(Default)]
pub struct Products {
    are_differences_doubted: bool,
}

impl Products {
    /// For a step that follows an update of size `last_change`.
    pub fn are_exact(&self, last_change: f64) -> bool {
        self.are_differences_doubted && last_change < LINEAR
    }

    /// Judges a step by the sizes of the update before it and of its own, and by the share of the residual `left`.
    /// If exact products fail too, differences were not the cause.
    pub fn review(&mut self, [last_change, change]: [f64; 2], left: f64) {
        if last_change.min(change) < LINEAR && left > MOST_LEFT {
            self.are_differences_doubted = !self.are_exact(last_change);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn exact_products_follow_a_failed_linear_update_for_as_long_as_they_help() {
        let mut products = super::Products::default();
        products.review([0.5, 0.3], 1.0);
        products.review([0.3, 1e-3], 0.01);
        assert!(!products.are_exact(1e-3));
        products.review([1e-3, 1e-4], 0.9);
        assert!(products.are_exact(1e-4) && !products.are_exact(0.3));
        products.review([1e-4, 1e-5], 0.01);
        assert!(products.are_exact(1e-5));
        products.review([1e-5, 1e-5], 0.9);
        assert!(!products.are_exact(1e-5));
    }
}
