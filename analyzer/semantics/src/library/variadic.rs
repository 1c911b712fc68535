//! The arguments behind a format: those of the call itself, or those of a `va_list`.

use airtight_domains::{Cell, Lattice, Value, Width};
use airtight_ir::{FloatType, Scalar};
use airtight_memory::alarms::{Detail, Misfit, Wanted};
use airtight_memory::location::Payload;
use airtight_memory::merge;
use airtight_memory::regions::Identity;
use airtight_memory::term::{Term, offsets};
use airtight_prepare::Kind;

use super::Use;
use crate::driver::Passed;
use crate::outside;
use crate::outside::{Leads, Reach};

/// Each argument in a list has a multiple of this many bytes.
const SLOT: u64 = 8;

/// The arguments that are left.
#[derive(Clone)]
pub enum Supply {
    /// Those of the call, from this place on.
    Direct(usize),
    /// Those at this pointer into a list.
    Listed(Term),
}

impl Supply {
    /// The arguments from a place on; for a function whose name starts with `v`, those of the list at that place.
    pub fn at(call: &mut Use, at: usize) -> Option<Self> {
        if !call.name.starts_with('v') {
            return Some(Self::Direct(at));
        }
        let bits = call.memory.address.bits;
        if let Some(Passed::Bytes(list)) = call.arguments.get(at).filter(|list| fits(list, bits)) {
            let cell = list.content.cell(0, bits);
            if cell.uninitialized {
                call.fail(Kind::Uninitialized, cell.value.is_empty(), |_| Detail::ListNotStarted);
            }
            return Some(cell.read_as(false)).filter(|next| !next.is_empty()).map(|next| Self::Listed(next.into()));
        }
        // Where `va_list` is an array, the function uses up the caller's own list.
        let list = call.argument(at);
        let next = call.load_pointer(&list)?;
        let spent = call.memory.content_of(Cell::uninitialized(bits));
        call.write_plain(&list, &Payload::scalar(spent, Term::constant(bits / 8)))?;
        Some(Self::Listed(next))
    }

    /// The next argument, or a failed check if it does not suit the conversion that is spelt `spelling`.
    pub fn take(&mut self, call: &mut Use, wanted: Wanted, spelling: &str, definite: bool) -> Option<Term> {
        let found = match self {
            Self::Direct(at) => {
                *at += 1;
                direct(call, *at - 1, wanted)
            }
            Self::Listed(next) => listed(call, next, wanted),
        };
        let definite = definite && matches!(self, Self::Direct(_));
        found
            .map_err(|misfit| {
                call.fail(Kind::Call, definite, |_| Detail::Conversion { spelling: spelling.to_owned(), misfit })
            })
            .ok()
    }

    /// Lets a format of which nothing is known write through the pointers among the arguments.
    pub fn expose(&self, call: &mut Use) -> Option<()> {
        let perhaps = |value: &Value| value.join(&Value::constant(0));
        let mut handed = Vec::new();
        match self {
            Self::Direct(first) => handed.extend(
                (*first..call.arguments.len())
                    .filter(|&at| call.argument_type(at) == Some(Scalar::Pointer))
                    .map(|at| (perhaps(&call.argument(at).value), Reach::All, Leads::ToNumbers)),
            ),
            Self::Listed(next) if is_list(call, &next.value) => {
                for target in next.value.targets() {
                    let Some(list) = call.memory.look(&call.state, target.region) else { continue };
                    list.content.for_each_cell(0, list.content.size(), &mut |cell| {
                        handed.extend(
                            cell.value.targets().first().map(|_| (perhaps(&cell.value), Reach::All, Leads::ToNumbers)),
                        );
                    });
                }
            }
            Self::Listed(next) => handed.push((perhaps(&next.value), Reach::All, Leads::ToNumbers)),
        }
        let states = outside::hand_over(call.memory, call.solver, call.state.clone(), &handed, call.site);
        call.state = merge::join_all(call.memory, states)?;
        Some(())
    }
}

fn fits(list: &Passed, bits: u8) -> bool {
    matches!(list, Passed::Bytes(list) if list.content.size() >= bits.into())
}

fn is_list(call: &Use, next: &Value) -> bool {
    offsets(next).is_some()
        && next
            .targets()
            .iter()
            .all(|target| matches!(call.memory.regions.identity(target.region), Identity::Arguments(..)))
}

/// Integers and pointers of one size are passed alike, whatever their sign.
fn direct(call: &mut Use, at: usize, wanted: Wanted) -> Result<Term, Misfit> {
    let suits = match call.argument_type(at) {
        _ if at >= call.arguments.len() => return Err(Misfit::Missing),
        Some(Scalar::Float(FloatType::Wide)) => wanted == Wanted::LongDouble,
        Some(Scalar::Float(_)) => wanted == Wanted::Double || (wanted == Wanted::LongDouble && !has_wide_floats(call)),
        Some(ty) => wanted == Wanted::Bits(call.memory.width(ty).bits.next_multiple_of(32)),
        None => false,
    };
    if suits { Ok(call.argument(at)) } else { Err(Misfit::Wrong(wanted, at + 1)) }
}

/// Whether `long double` is wider than `double`. Only then is the largest alignment more than 8.
pub(crate) fn has_wide_floats(call: &Use) -> bool {
    call.memory.program.machine.max_align.0 > 8
}

/// A list keeps no types, but the padding behind an argument shows its size, and its value whether it is a float.
fn listed(call: &mut Use, next: &mut Term, wanted: Wanted) -> Result<Term, Misfit> {
    let (bits, size) = match wanted {
        Wanted::Bits(bits) => (bits, SLOT),
        Wanted::LongDouble if has_wide_floats(call) => (64, 2 * SLOT),
        Wanted::Double | Wanted::LongDouble => (64, SLOT),
    };
    let missing = || Misfit::MaybeMissingInList;
    let there = |target: &airtight_domains::Target| {
        target.position().within(0, call.memory.size(&call.state, target.region).low() - i128::from(size))
    };
    if !is_list(call, &next.value) || !next.value.targets().iter().all(there) {
        return Err(missing());
    }
    let slot = call.read(next, &Term::constant(size), false).ok_or_else(missing)?.content;
    *next = call.offset(next, &Term::constant(size)).ok_or_else(missing)?;
    let cell = slot.cell(0, bits);
    let padded = bits == 64 || slot.cell(32, 32).value.is_empty();
    match wanted {
        _ if cell.uninitialized || !padded => None,
        _ if size > SLOT => Some(airtight_domains::Float::ANY.into()),
        Wanted::Bits(_) => (!matches!(cell.value, Value::Float(_))).then(|| cell.read_as(false).into()),
        Wanted::Double | Wanted::LongDouble => matches!(cell.value, Value::Float(_)).then(|| cell.value.into()),
    }
    .ok_or(Misfit::MaybeWrongInList(wanted))
}

/// The type that a length modifier gives an integer.
pub(crate) fn integer_width(call: &Use, modifier: super::format::Modifier, signed: bool) -> Width {
    use super::format::Modifier;
    let bits = match modifier {
        Modifier::Char => 8,
        Modifier::Short => 16,
        Modifier::None => 32,
        Modifier::Long | Modifier::Size => call.memory.address.bits,
        Modifier::LongLong | Modifier::LongDouble => 64,
    };
    Width { bits, signed }
}
