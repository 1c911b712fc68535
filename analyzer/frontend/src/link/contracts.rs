//! Gives each function of the program the clauses of all its declarations.

use airtight_ir::contract::{Clause, Contract, Renumber};
use airtight_ir::{ObjectId, Program, SiteId, TypeId};

use super::Entity;
use super::renumbering::Renumbering;

impl Renumbering {
    pub(super) fn add_contracts(&mut self) {
        for unit in 0..self.fragments.len() {
            self.unit = unit;
            for mut contract in std::mem::take(&mut self.fragments[unit].contracts) {
                let Some(function) = self.adopted_function(Entity::Function(contract.function)) else { continue };
                let first = self.fragments[unit].sites[contract.sites().next().unwrap_or(SiteId(0))].position;
                let is_shipped = self.fragments[unit].files[first.file.0 as usize].location.is_none();
                // A kernel whose sources are there is analysed, and not taken on trust.
                if is_shipped && self.program.functions[function].body.is_some() {
                    continue;
                }
                contract.function = function;
                contract.renumber(self);
                contract.sites().for_each(|site| self.program.sites[site].function = Some(function));
                merge(&mut self.program, contract);
            }
        }
        self.program.contracts.sort_by_key(|contract| contract.function);
    }
}

fn merge(program: &mut Program, contract: Contract) {
    let Some(known) = program.contracts.iter_mut().find(|known| known.function == contract.function) else {
        return program.contracts.push(contract);
    };
    if known.parameters.len() < contract.parameters.len() {
        known.parameters = contract.parameters;
    }
    // A header gives the same clause to each unit that includes it.
    let sites = &program.sites;
    let same = |a: SiteId, b: SiteId| (sites[a].position, &sites[a].text) == (sites[b].position, &sites[b].text);
    add(&mut known.requires, contract.requires, same);
    add(&mut known.assigns, contract.assigns, same);
    add(&mut known.ensures, contract.ensures, same);
    add(&mut known.starts, contract.starts, same);
}

fn add<T>(known: &mut Vec<Clause<T>>, mut more: Vec<Clause<T>>, same: impl Fn(SiteId, SiteId) -> bool) {
    more.retain(|clause| !known.iter().any(|earlier| same(earlier.site, clause.site)));
    known.extend(more);
}

impl Renumber for Renumbering {
    fn ty(&mut self, id: &mut TypeId) {
        Renumbering::ty(self, id);
    }

    fn object(&mut self, id: &mut ObjectId) {
        Renumbering::object(self, id);
    }

    fn site(&mut self, id: &mut SiteId) {
        Renumbering::site(self, id);
    }
}
