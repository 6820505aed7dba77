//! The stored state, as readers see it. Only the clerk changes it, and only after a commit.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};
use std::time::{SystemTime, UNIX_EPOCH};

use lightloom_core::{Demand, Lightpath};

use crate::outcome::Outcome;

const RECENT: usize = 50;

pub(crate) type Lightpaths = BTreeMap<String, Arc<Lightpath>>;

#[derive(Default)]
pub(crate) struct View(RwLock<Stored>);

#[derive(Default)]
pub(crate) struct Stored {
    pub lightpaths: Lightpaths,
    /// The latest first.
    pub recent: VecDeque<Event>,
    /// Counts events.
    pub revision: u64,
}

#[derive(Clone)]
pub(crate) struct Event {
    pub unix_ms: i64,
    pub demand: Demand,
    pub outcome: Outcome,
}

pub(crate) fn unix_ms() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64)
}

impl View {
    pub fn new(lightpaths: Lightpaths) -> Self {
        Self(RwLock::new(Stored { lightpaths, ..Stored::default() }))
    }

    pub fn read(&self) -> RwLockReadGuard<'_, Stored> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn write(&self) -> RwLockWriteGuard<'_, Stored> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, id: &str) -> Option<Arc<Lightpath>> {
        self.read().lightpaths.get(id).cloned()
    }

    pub fn snapshot(&self) -> Vec<Arc<Lightpath>> {
        self.read().lightpaths.values().cloned().collect()
    }
}

impl Stored {
    pub fn record(&mut self, demand: Demand, outcome: Outcome) {
        self.recent.truncate(RECENT - 1);
        self.recent.push_front(Event { unix_ms: unix_ms(), demand, outcome });
        self.revision += 1;
    }
}
