//! From the checks of a lowered program back to those that the user knows: one for each clause at each place.

use std::collections::{BTreeMap, BTreeSet};

use airtight_ir::{FunctionId, Id, Program, SiteId};

use crate::{Check, Kind, Origin, Verdict};

/// A clause is cut to this many characters in a message.
const LONGEST_CLAUSE: usize = 100;

/// What an obligation asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// A call meets a precondition.
    Precondition,
    /// So does a call from outside the sources.
    Callback,
    Postcondition,
    /// A body keeps to its `assigns`.
    Frame,
    /// A body that is known by its contract returns a value.
    Result,
    /// The ranges of a callee's `assigns` have a meaning at a call.
    Writable,
    /// The postcondition of a function without a body has a meaning at a call, and can hold there.
    Trusted,
    /// That of a function with a body has a meaning at a call.
    Relied,
    /// The task that a call starts is known.
    Start,
    /// Something can meet a clause.
    Satisfiable,
}

/// Some code of a lowered program that stands for one check.
pub(super) struct Obligation {
    pub role: Role,
    /// Where it is reported.
    pub site: SiteId,
    pub clause: SiteId,
    /// The markers before and behind the code.
    pub entered: SiteId,
    pub passed: SiteId,
}

/// Who answers for the failures at a site that lowering has added.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Blame {
    Nobody,
    Obligation(usize),
}

/// What lowering has added to a program.
pub(super) struct Ledger {
    first_site: usize,
    /// For each site from the first new one on.
    pub blames: Vec<Blame>,
    pub obligations: Vec<Obligation>,
    /// For each precondition that a function starts under: its first clause, and markers before and behind its cases.
    pub admissions: Vec<(SiteId, SiteId, Vec<SiteId>)>,
    /// For a function that is known by its contract, the one that stands for its code.
    pub outside: BTreeMap<FunctionId, FunctionId>,
    /// The calls through pointers, which try the contract of every function whose address is taken.
    pub indirect_calls: BTreeSet<SiteId>,
}

/// Tells the checks of one program apart: a call has one of kind `contract` for each clause.
pub(super) type Key = (SiteId, Kind, Option<(SiteId, Role)>);

impl Role {
    /// Whether it is a check even where it holds. The others only say that a contract makes no sense.
    fn is_listed(self) -> bool {
        matches!(self, Self::Precondition | Self::Postcondition | Self::Frame | Self::Start)
    }

    /// An assumed clause may read what is not initialised or terminated, since it then says that it is.
    fn answers_for(self, kind: Kind) -> bool {
        !matches!(self, Self::Trusted | Self::Relied) || matches!(kind, Kind::Bounds | Kind::Null | Kind::Dangling)
    }
}

impl Ledger {
    pub fn new(program: &Program) -> Self {
        let (blames, obligations, admissions, outside, indirect_calls) = Default::default();
        Self { first_site: program.sites.len(), blames, obligations, admissions, outside, indirect_calls }
    }

    pub fn is_added(&self, site: SiteId) -> bool {
        site.index() >= self.first_site
    }

    /// `program` is the lowered one, and `checks` are its own.
    pub fn settle(&self, program: &Program, checks: Vec<Check>) -> BTreeMap<Key, Check> {
        let (mut settled, mut markers) = (BTreeMap::<Key, Check>::new(), BTreeMap::new());
        let mut blamed: Vec<Vec<Check>> = self.obligations.iter().map(|_| Vec::new()).collect();
        for mut check in checks {
            self.tidy(program, &mut check);
            match check.site.index().checked_sub(self.first_site).map(|at| self.blames[at]) {
                None => _ = settled.insert((check.site, check.kind, None), of_a_store(program, check)),
                Some(Blame::Obligation(at)) => blamed[at].push(check),
                Some(Blame::Nobody) => markers.extend((check.kind == Kind::Overflow).then_some((check.site, check))),
            }
        }
        // A store that leaves its object needs no second finding. The clause keeps its own.
        let strays: BTreeSet<_> =
            settled.values().filter(|it| it.kind == Kind::Bounds && it.verdict.is_open()).map(|it| it.site).collect();
        settled.retain(|key: &Key, _| key.1 != Kind::Contract || !strays.contains(&key.0));
        let is_reached = |site: &SiteId| markers.get(site).is_some_and(|it: &Check| it.verdict != Verdict::Unreachable);
        for (obligation, own) in self.obligations.iter().zip(blamed) {
            let mut check =
                obligation.judge(program, &markers[&obligation.entered], is_reached(&obligation.passed), own);
            let is_moot = check.verdict == Verdict::Unreachable && self.indirect_calls.contains(&obligation.site);
            if (check.verdict.is_open() || obligation.role.is_listed()) && !is_moot {
                let key = (obligation.site, Kind::Contract, Some((obligation.clause, obligation.role)));
                if let Some(other) = settled.remove(&key) {
                    check = either(other, check);
                }
                check.message = message(program, obligation.role, obligation.site, obligation.clause, check.verdict);
                settled.insert(key, check);
            }
        }
        for (clause, ..) in
            self.admissions.iter().filter(|(_, before, cases)| is_reached(before) && !cases.iter().any(is_reached))
        {
            settled.extend([unsatisfiable(program, *clause)]);
        }
        settled
    }

    /// Takes out of a check's story what only the lowered program has.
    fn tidy(&self, program: &Program, check: &mut Check) {
        check.path.retain(|&site| !self.is_added(site));
        check.origins.retain(|origin| !origin.text.contains("`<") && !origin.text.contains("``"));
        let reword = |origin: &mut Origin| {
            for name in self.outside.keys().map(|&function| &program.functions[function].name) {
                if origin.text.starts_with(&format!("`{name}` has no body")) {
                    origin.text = format!("`{name}` has no body, and may do all that its contract allows");
                }
            }
        };
        check.origins.iter_mut().chain(&mut check.cause).for_each(reword);
        check.origins.dedup();
        check.cause.take_if(|cause| !check.origins.contains(cause));
    }
}

impl Obligation {
    fn judge(&self, program: &Program, entered: &Check, is_passed: bool, own: Vec<Check>) -> Check {
        let pass = own.iter().map(|check| check.pass).max().unwrap_or(0);
        let failure = own.into_iter().find(|check| check.verdict.is_open() && self.role.answers_for(check.kind));
        let blank = Check { site: self.site, kind: Kind::Contract, values: String::new(), pass, ..entered.clone() };
        let cuts_off = !is_passed && self.role != Role::Postcondition;
        let Some(failure) = failure else {
            let is_void = cuts_off && entered.verdict == Verdict::Proved && self.role == Role::Trusted;
            let values = "no result and no memory can meet it here, so the call would never return".to_owned();
            return if is_void { Check { verdict: Verdict::Error, cuts_off, values, ..blank } } else { blank };
        };
        let surely = !is_passed || self.role == Role::Frame && failure.verdict == Verdict::Error;
        let values = match (&*program.sites[failure.site].text, failure.kind) {
            ("", _) | (_, Kind::Contract) => failure.values.clone(),
            (part, Kind::Unterminated) => format!("for `{part}`, a terminator may be missing: {}", failure.values),
            (part, Kind::Uninitialized) => format!("for `{part}`, a value may be uninitialised: {}", failure.values),
            (part, _) => format!("for `{part}`, {}", failure.values),
        };
        let verdict = if surely { Verdict::Error } else { Verdict::Unproved };
        Check { site: self.site, kind: Kind::Contract, verdict, values, cuts_off, ..failure }
    }
}

/// One check for two copies of its code, such as those of a postcondition at two returns.
fn either(first: Check, second: Check) -> Check {
    let (worse, better) = if second.verdict > first.verdict { (second, first) } else { (first, second) };
    let is_mixed = worse.verdict == Verdict::Error && matches!(better.verdict, Verdict::Proved | Verdict::Unproved);
    Check { verdict: if is_mixed { Verdict::Unproved } else { worse.verdict }, ..worse }
}

fn of_a_store(program: &Program, check: Check) -> Check {
    if check.kind != Kind::Contract {
        return check;
    }
    let verb = if check.verdict == Verdict::Error { "changes" } else { "may change" };
    let message = format!("`{}` {verb} memory that `assigns` does not list", program.sites[check.site].text);
    Check { message, cuts_off: false, ..check }
}

pub(super) fn unsatisfiable(program: &Program, clause: SiteId) -> (Key, Check) {
    let check = Check {
        site: clause,
        kind: Kind::Contract,
        verdict: Verdict::Error,
        message: message(program, Role::Satisfiable, clause, clause, Verdict::Error),
        values: "a contract that contradicts itself would prove everything".to_owned(),
        path: Vec::new(),
        origins: Vec::new(),
        cause: None,
        cuts_off: true,
        behind_error: false,
        pass: 0,
    };
    ((clause, Kind::Contract, Some((clause, Role::Satisfiable))), check)
}

fn message(program: &Program, role: Role, site: SiteId, clause: SiteId, verdict: Verdict) -> String {
    let (call, clause) = (&program.sites[site].text, &program.sites[clause]);
    let function = clause.function.map_or("", |function| &program.functions[function].name);
    let clause = match clause.text.char_indices().nth(LONGEST_CLAUSE) {
        Some((end, _)) => format!("{}...", &clause.text[..end]),
        None => clause.text.to_string(),
    };
    let say = |holds: &'static str, may: &'static str, does: &'static str| match verdict {
        Verdict::Unreachable | Verdict::Proved => holds,
        Verdict::Unproved => may,
        Verdict::Error => does,
    };
    let meets = say("meets", "may break", "breaks");
    match role {
        Role::Precondition | Role::Start if verdict == Verdict::Unreachable => {
            format!("`{call}` is never reached, so it meets `{clause}`")
        }
        _ if verdict == Verdict::Unreachable => format!("`{clause}` of `{function}` is never reached"),
        Role::Precondition => format!("`{call}` {meets} `{clause}`"),
        Role::Callback => format!("a call of `{function}` from outside the sources {meets} `{clause}`"),
        Role::Postcondition => format!("`{function}` {} `{clause}`", say("keeps", "may break", "breaks")),
        Role::Frame => {
            let changes = say("changes nothing beyond", "may change memory beyond", "changes memory beyond");
            format!("`{function}` {changes} `{clause}`")
        }
        Role::Result => format!("`{function}` {} without a value", say("never returns", "may return", "returns")),
        Role::Writable => {
            format!("`{call}` {} memory that is not valid, by `{clause}`", say("writes no", "may write", "writes"))
        }
        Role::Trusted | Role::Relied => {
            format!(
                "the postcondition of `{function}` {} at `{call}`",
                say("can hold", "may have no meaning", "cannot hold")
            )
        }
        Role::Start => format!("`{call}` {} task", say("starts a known", "may start an unknown", "starts an unknown")),
        Role::Satisfiable => format!("nothing can satisfy the contract of `{function}` with `{clause}`"),
    }
}
