//! The retry rules: what a call means, given what its id has been through.

use lightloom_core::Demand;

use super::commit::Step;
use super::{Answer, Clerk, Manner, Reply};
use crate::outcome::Outcome;
use crate::problem::{Kind, Problem};

impl Clerk {
    pub(super) fn submit(&mut self, requests: Vec<(Demand, Reply)>, manner: Manner) {
        let (demands, replies): (Vec<_>, Vec<_>) = requests.into_iter().unzip();
        let standings = match self.admit(&demands, manner) {
            Ok(standings) => standings,
            Err(problem) => return replies.into_iter().for_each(|reply| reply.send(Err(problem.clone()))),
        };
        for ((demand, reply), standing) in demands.into_iter().zip(replies).zip(standings) {
            let pending = self.queue.get_mut(&demand.id);
            match (standing, manner, pending) {
                (Outcome::Unknown, Manner::Wait, _) => self.queue.push(demand).first = Some(reply),
                (Outcome::Unknown, Manner::Async, _) => {
                    self.stage(demand.id.clone(), Step::Accept(reply));
                    self.queue.push(demand);
                }
                (Outcome::Waiting, Manner::Wait, Some(pending)) => pending.join(reply),
                (Outcome::Waiting, Manner::Async, Some(pending)) if !pending.is_stored => {
                    self.stage(demand.id, Step::Accept(reply));
                }
                (standing, ..) => reply.send(Ok(standing)),
            }
        }
    }

    /// The standing of each demand, if there is room for all the new ones.
    fn admit(&mut self, demands: &[Demand], manner: Manner) -> Result<Vec<Outcome>, Problem> {
        self.settle(demands.iter().map(|demand| demand.id.as_str()))?;
        let standings = demands.iter().map(|demand| self.standing(&demand.id, Some(demand)));
        let standings: Vec<Outcome> = standings.collect::<Result<_, _>>()?;
        let new = standings.iter().filter(|&standing| *standing == Outcome::Unknown).count();
        if manner != Manner::DryRun && new > 0 && self.queue.len() + new > self.max_waiting {
            let (waiting, most) = (self.queue.len(), self.max_waiting);
            let detail = format!("{waiting} requests are waiting, and the limit is {most}; send this call again later");
            return Err(Kind::BUSY.because(detail).retry_after(self.schedule.longest_wait()));
        }
        Ok(standings)
    }

    pub(super) fn release(&mut self, id: String, reply: Reply) {
        match self.settle([id.as_str()]).and_then(|()| self.standing(&id, None)) {
            Ok(Outcome::Live(_) | Outcome::Waiting) => self.stage(id, Step::Release(reply)),
            answer => reply.send(answer),
        }
    }

    pub(super) fn poll(&mut self, id: &str, reply: Reply) {
        reply.send(match self.settle([id]).and_then(|()| self.standing(id, None)) {
            Ok(Outcome::Unknown) => match self.ledger.refusal(id) {
                Ok(refusal) => Ok(refusal.unwrap_or(Outcome::Unknown)),
                Err(error) => Err(self.fail(&error)),
            },
            answer => answer,
        });
    }

    /// Makes sure that memory tells the stored truth about these ids, or refuses the call.
    fn settle<'a>(&mut self, ids: impl IntoIterator<Item = &'a str>) -> Result<(), Problem> {
        if self.is_stopping {
            return Err(Problem::stopping());
        }
        if ids.into_iter().any(|id| self.staged_ids.contains(id)) {
            self.commit();
        }
        self.probe_at.map_or(Ok(()), |_| Err(Problem::storage()))
    }

    /// Where an id stands. It is a conflict if the id is live or waiting for something other than `body`.
    fn standing(&mut self, id: &str, body: Option<&Demand>) -> Answer {
        let unless_conflict = |known: &Demand, standing| match body {
            Some(body) if body != known => Outcome::Conflict,
            _ => standing,
        };
        if let Some(lightpath) = self.view.get(id) {
            return Ok(unless_conflict(&lightpath.demand(), Outcome::Live(lightpath)));
        }
        if let Some(pending) = self.queue.get(id) {
            return Ok(unless_conflict(&pending.demand, Outcome::Waiting));
        }
        match self.ledger.was_released(id) {
            Ok(true) => Ok(Outcome::Released),
            Ok(false) => Ok(Outcome::Unknown),
            Err(error) => Err(self.fail(&error)),
        }
    }
}
