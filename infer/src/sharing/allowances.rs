//! How many second tries one function gets. Without a bound they would multiply.

#[derive(Clone, Copy)]
pub(crate) enum Allowance {
    /// Work that fails again under further facts.
    Retries,
    /// Conditions that are followed each way apart.
    Forks,
    /// Selections that fail again for each string that their key can be.
    Keys,
}

/// How much of each allowance has been used.
#[derive(Default)]
pub(crate) struct Allowances([usize; 3]);

impl Allowances {
    pub(crate) fn has(&self, allowance: Allowance) -> bool {
        let most = match allowance {
            Allowance::Retries | Allowance::Keys => 1024,
            Allowance::Forks => 32,
        };
        self.0[allowance as usize] < most
    }

    pub(crate) fn spend(&mut self, allowance: Allowance) {
        self.0[allowance as usize] += 1;
    }
}
