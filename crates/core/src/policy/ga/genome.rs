//! The genetic encoding (section III-A): a gene for each request, whose value picks one of its routes.

use std::cmp::Reverse;

use crate::model::{Candidate, Request};
use crate::search::Context;

/// The value of a gene: the paper's R-Index.
pub(super) type Gene = u16;

/// One value that a gene can take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allele {
    pub gene: usize,
    pub candidate: Candidate,
}

#[derive(Debug, Default)]
pub(super) struct Genome {
    /// The request of each gene. One with no route within reach has no gene.
    requests: Vec<usize>,
    /// The place of each gene's first allele, and one more for the end.
    offsets: Vec<usize>,
    alleles: Vec<Allele>,
    /// The places of all alleles: most hops first, then widest. Every chromosome is decoded in this order (line 11).
    pub order: Vec<usize>,
}

impl Genome {
    pub(super) fn encode(&mut self, context: &mut Context, requests: &[Request]) {
        self.requests.clear();
        self.alleles.clear();
        self.offsets.clear();
        self.offsets.push(0);
        for (index, &request) in requests.iter().enumerate() {
            let gene = self.requests.len();
            self.alleles.extend(context.candidates(request).1.map(|candidate| Allele { gene, candidate }));
            if self.alleles.len() > self.offsets[gene] {
                self.requests.push(index);
                self.offsets.push(self.alleles.len());
            }
        }
        self.order.clear();
        self.order.extend(0..self.alleles.len());
        self.order.sort_unstable_by_key(|&place| {
            let Candidate { route, width } = self.alleles[place].candidate;
            (Reverse((route.hops(), width)), place)
        });
    }

    /// The paper's L.
    pub(super) fn length(&self) -> usize {
        self.requests.len()
    }

    /// The slots, on all links together, that a chromosome drawn at random asks for.
    pub(super) fn mean_area(&self) -> usize {
        let area: usize = self.alleles.iter().map(|allele| allele.candidate.at(0).area()).sum();
        area * self.length() / self.alleles.len().max(1)
    }

    pub(super) fn request_of(&self, gene: usize) -> usize {
        self.requests[gene]
    }

    pub(super) fn choices(&self, gene: usize) -> usize {
        self.offsets[gene + 1] - self.offsets[gene]
    }

    #[inline(always)]
    pub(super) fn alleles(&self) -> &[Allele] {
        &self.alleles
    }

    /// The places in [`Self::alleles`] of those that a chromosome has.
    #[inline(always)]
    pub(super) fn places(&self, chromosome: &[Gene]) -> impl Iterator<Item = usize> {
        self.offsets.iter().zip(chromosome).map(|(offset, &value)| offset + usize::from(value))
    }
}
