//! The budget of each goal, which all the entries that are asked about it share.

use rustc_hash::FxHashMap;
use ulpine::Reason;
use ulpine_ir::ProbeId;

use crate::budget::Budget;
use crate::check::Site;
use crate::decide::Grant;

pub(super) struct Accounts {
    numbers: FxHashMap<ProbeId, usize>,
    accounts: Vec<Account>,
}

struct Account {
    left: Budget,
    /// How many queries were left unfinished in the last round, and how many so far in this one.
    waiting: u32,
    waiting_next: u32,
}

impl Accounts {
    /// Each unit's copy of a function in a header has its own probe for a goal, but not its own
    /// budget. The probes of a goal that needs several runs have one each.
    pub(super) fn new(sites: &[Site], budget: Budget) -> Accounts {
        let (mut numbers, mut accounts) = (FxHashMap::default(), Vec::new());
        for site in sites {
            let is_shared = site.ways.iter().all(|way| way.len() == 1);
            for (position, probe) in site.ways.iter().flatten().enumerate() {
                if position == 0 || !is_shared {
                    accounts.push(Account { left: budget, waiting: 0, waiting_next: 0 });
                }
                numbers.entry(*probe).or_insert(accounts.len() - 1);
            }
        }
        Accounts { numbers, accounts }
    }

    pub(super) fn number(&self, probe: ProbeId) -> usize {
        self.numbers[&probe]
    }

    pub(super) fn begin_round(&mut self) {
        for account in &mut self.accounts {
            account.waiting = std::mem::take(&mut account.waiting_next);
        }
    }

    pub(super) fn grant(&self, probe: ProbeId) -> Grant {
        let account = &self.accounts[self.number(probe)];
        Grant { left: account.left, is_sole: account.waiting == 1 }
    }

    pub(super) fn charge(&mut self, probe: ProbeId, spent: Budget) {
        let account = &mut self.accounts[self.numbers[&probe]];
        account.left = account.left.less(spent);
    }

    pub(super) fn note_waiting(&mut self, probe: ProbeId) {
        self.accounts[self.numbers[&probe]].waiting_next += 1;
    }

    /// The limit that has ended the work on a probe, if one has.
    pub(super) fn limit_reached(&self, probe: ProbeId) -> Option<Reason> {
        let left = self.grant(probe).left;
        left.is_spent().then_some(if left.work == 0 { Reason::Work } else { Reason::Timeout })
    }
}
