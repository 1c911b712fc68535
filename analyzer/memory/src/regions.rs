//! The regions of memory: what each number stands for.

use std::hash::Hash;

use airtight_domains::Region;
use airtight_ir::{FunctionId, Id, ObjectId, Program, SiteId, Storage};
use airtight_prepare::Prepared;
use rustc_hash::FxHashMap;

use crate::alarms::Name;
use crate::watch::Watch;

/// The locals that no pointer aims at are numbered from here, so that a state can be split into them and the rest.
pub(crate) const FIRST_PRIVATE: u32 = 2 * Region::FIRST_TRANSIENT;
/// The instance of a local that stands for all those which are not told apart.
pub(crate) const OLDER: u32 = u32::MAX;

/// What a region is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    /// A variable. Instance 0 of a local is that of the innermost call of its function.
    Object(ObjectId, u32),
    Function(FunctionId),
    Ghost(Ghost),
    /// Allocated at a site under a hash of the calls that led there. Without a slot it stands for all older blocks.
    Block {
        site: SiteId,
        context: u64,
        slot: Option<u32>,
    },
    /// What `alloca` gave at a site, however often.
    Stack(SiteId),
    /// The variadic arguments of a call.
    Arguments(FunctionId, u32),
    /// All the instances of a local, or the blocks of a site, as other threads know them.
    Alias(Region),
}

/// State that no variable of the program holds. Each is one pointer-sized cell, unless it is opaque.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ghost {
    /// How many critical sections are open.
    Sections,
    /// The site that opened the outermost of them, counted from 1.
    Opener,
    /// Whether handlers and tasks have begun.
    Started,
    /// Where `strtok` goes on.
    Token,
    /// What glibc's `errno` points to.
    Errno,
    /// The functions that were handed to `atexit`.
    ExitHandlers,
    /// Any string that the library owns.
    Text,
    /// Any stream that was opened.
    Stream,
}

impl Ghost {
    pub(crate) const ALL: [Self; 8] = [
        Self::Sections,
        Self::Opener,
        Self::Started,
        Self::Token,
        Self::Errno,
        Self::ExitHandlers,
        Self::Text,
        Self::Stream,
    ];

    /// Whether it stands for many objects, of unknown sizes.
    pub(crate) fn is_opaque(self) -> bool {
        matches!(self, Self::Text | Self::Stream)
    }
}

/// Numbers the regions of one pass. Variables and functions have the same numbers in every pass.
pub struct Regions<'a> {
    program: &'a Program,
    prepared: &'a Prepared<'a>,
    watch: &'a Watch,
    made: Vec<Identity>,
    aliases: Vec<Region>,
    stacks: Vec<(Option<FunctionId>, Region)>,
    numbers: FxHashMap<Identity, Region>,
}

impl<'a> Regions<'a> {
    pub fn new(prepared: &'a Prepared<'a>, watch: &'a Watch) -> Self {
        Self {
            program: prepared.program,
            prepared,
            watch,
            made: Vec::new(),
            aliases: Vec::new(),
            stacks: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    fn objects(&self) -> u32 {
        self.program.objects.len() as u32
    }

    pub fn of_object(&self, object: ObjectId) -> Region {
        match self.program.objects[object].storage {
            _ if self.prepared.is_private[object] => Region(FIRST_PRIVATE + object.0),
            Storage::Automatic | Storage::Temporary => Region(Region::FIRST_TRANSIENT + object.0),
            Storage::Static(_) | Storage::Literal(_) | Storage::External { .. } => Region(object.0),
        }
    }

    pub fn of_function(&self, function: FunctionId) -> Region {
        Region(self.objects() + function.0)
    }

    pub fn of_ghost(&self, ghost: Ghost) -> Region {
        Region(self.objects() + self.program.functions.len() as u32 + ghost as u32)
    }

    pub fn of(&mut self, identity: Identity) -> Region {
        match identity {
            Identity::Object(object, depth) if depth == 0 || !is_transient(self.of_object(object)) => {
                self.of_object(object)
            }
            Identity::Function(function) => self.of_function(function),
            Identity::Ghost(ghost) => self.of_ghost(ghost),
            Identity::Alias(first) => {
                let next = Region(
                    self.objects() + (self.program.functions.len() + Ghost::ALL.len() + self.aliases.len()) as u32,
                );
                *self.numbers.entry(identity).or_insert_with(|| {
                    self.aliases.push(first);
                    next
                })
            }
            Identity::Object(..) | Identity::Block { .. } | Identity::Stack(_) | Identity::Arguments(..) => {
                let next = Region(Region::FIRST_TRANSIENT + self.objects() + self.made.len() as u32);
                *self.numbers.entry(identity).or_insert_with(|| {
                    self.made.push(identity);
                    if let Identity::Stack(site) = identity {
                        self.stacks.push((self.program.sites[site].function, next));
                    }
                    next
                })
            }
        }
    }

    pub fn identity(&self, region: Region) -> Identity {
        let number = region.0 % Region::FIRST_TRANSIENT;
        let Some(beyond) = number.checked_sub(self.objects()).map(|beyond| beyond as usize) else {
            return Identity::Object(ObjectId(number), 0);
        };
        match beyond.checked_sub(self.program.functions.len()) {
            _ if is_transient(region) => self.made[beyond],
            Some(ghost) if ghost < Ghost::ALL.len() => Identity::Ghost(Ghost::ALL[ghost]),
            Some(alias) => Identity::Alias(self.aliases[alias - Ghost::ALL.len()]),
            None => Identity::Function(FunctionId::new(beyond)),
        }
    }

    /// The calls of `alloca` in a function that have been reached.
    pub fn stacks(&self, function: FunctionId) -> Vec<Region> {
        self.stacks.iter().filter(|stack| stack.0 == Some(function)).map(|stack| stack.1).collect()
    }

    /// Whether something has a number already.
    pub fn has(&self, identity: Identity) -> bool {
        self.numbers.contains_key(&identity)
    }

    /// The regions that got their numbers while the pass ran.
    pub(crate) fn made(&self) -> impl Iterator<Item = Region> + use<> {
        let first = Region::FIRST_TRANSIENT + self.objects();
        (first..first + self.made.len() as u32).map(Region)
    }

    /// The same local in an earlier call.
    pub(crate) fn instance(&self, local: Region, instance: u32) -> Identity {
        match self.identity(local) {
            Identity::Object(object, _) => Identity::Object(object, instance),
            Identity::Arguments(function, _) => Identity::Arguments(function, instance),
            other @ (Identity::Function(_)
            | Identity::Ghost(_)
            | Identity::Block { .. }
            | Identity::Stack(_)
            | Identity::Alias(_)) => other,
        }
    }

    /// The first of the names under which one local, or the blocks of one site, may go.
    pub(crate) fn family(&self, region: Region) -> Region {
        let first = match self.identity(region) {
            Identity::Alias(first) => return first,
            Identity::Object(object, _) => return self.of_object(object),
            Identity::Arguments(function, _) => Identity::Arguments(function, 0),
            Identity::Block { site, context, .. } => Identity::Block { site, context, slot: Some(0) },
            Identity::Function(_) | Identity::Ghost(_) | Identity::Stack(_) => return region,
        };
        self.numbers.get(&first).copied().unwrap_or(region)
    }

    /// The region itself, or the one that it is an alias of.
    pub fn original(&self, region: Region) -> Region {
        if let Identity::Alias(first) = self.identity(region) { first } else { region }
    }

    /// Whether two different regions may be the same memory, because one is an alias.
    pub fn may_be_same(&self, [a, b]: [Region; 2]) -> bool {
        a != b && self.family(a) == self.family(b) && !(is_transient(a) && is_transient(b))
    }

    pub fn is_block(&self, region: Region) -> bool {
        is_transient(region) && matches!(self.identity(region), Identity::Block { .. })
    }

    /// Whether it belongs to one call, and pointers may aim at it.
    pub fn is_local(&self, region: Region) -> bool {
        is_transient(region)
            && !is_private(region)
            && match self.identity(region) {
                Identity::Object(object, _) => self.program.objects[object].function.is_some(),
                Identity::Arguments(..) => true,
                Identity::Function(_)
                | Identity::Ghost(_)
                | Identity::Block { .. }
                | Identity::Stack(_)
                | Identity::Alias(_) => false,
            }
    }

    /// Whether it is missing from the states in which it does not exist.
    pub(crate) fn is_optional(&self, region: Region) -> bool {
        is_transient(region) && (!self.is_lasting(region) || self.is_local(region))
    }

    /// Whether the region has the same number in every pass.
    pub fn is_lasting(&self, region: Region) -> bool {
        (region.0 < Region::FIRST_TRANSIENT + self.objects() || is_private(region)) && self.original(region) == region
    }

    pub fn object_id(&self, region: Region) -> Option<ObjectId> {
        if let Identity::Object(object, _) = self.identity(region) { Some(object) } else { None }
    }

    pub fn object(&self, region: Region) -> Option<&'a airtight_ir::Object> {
        self.object_id(self.original(region)).map(|object| &self.program.objects[object])
    }

    /// The size in bytes, unless it is known only when the program runs.
    pub fn fixed_size(&self, region: Region) -> Option<u64> {
        match self.identity(region) {
            Identity::Object(object, _) => self.program.objects[object].size.map(|size| size.0),
            Identity::Function(_) => Some(0),
            Identity::Alias(first) => self.fixed_size(first),
            Identity::Ghost(ghost) => (!ghost.is_opaque()).then_some(self.program.machine.pointer_size.0),
            Identity::Block { .. } | Identity::Stack(_) | Identity::Arguments(..) => None,
        }
    }

    /// The size of its content in bytes: its own, or else the most that any block can have.
    pub fn capacity(&self, region: Region) -> u64 {
        self.fixed_size(region).unwrap_or_else(|| self.block_capacity())
    }

    pub fn block_capacity(&self) -> u64 {
        1 << (8 * self.program.machine.pointer_size.0 - 1).min(48)
    }

    pub fn align(&self, region: Region) -> u64 {
        match self.identity(region) {
            Identity::Object(object, _) => self.program.objects[object].align.0.max(1),
            Identity::Function(_) => 1,
            Identity::Alias(first) => self.align(first),
            Identity::Ghost(_) | Identity::Arguments(..) => 8,
            // A contract that gives memory says nothing of its alignment.
            Identity::Block { site, .. } if self.watch.given.contains_key(&site) => 1,
            Identity::Block { .. } | Identity::Stack(_) => self.program.machine.max_align.0,
        }
    }

    /// Whether it stands for several blocks, so that no store to it is strong.
    pub fn is_summary(&self, region: Region) -> bool {
        matches!(
            self.identity(region),
            Identity::Block { slot: None, .. }
                | Identity::Alias(_)
                | Identity::Object(_, OLDER)
                | Identity::Arguments(_, OLDER)
                | Identity::Stack(_)
                | Identity::Ghost(Ghost::Text | Ghost::Stream)
        )
    }

    /// Whether it is static, read-only and defined here, so that states need not hold it.
    pub(crate) fn is_constant(&self, region: Region) -> bool {
        !is_transient(self.original(region))
            && self
                .object(region)
                .is_some_and(|object| object.read_only && !matches!(object.storage, Storage::External { .. }))
    }

    /// How a message calls it.
    pub fn name(&self, region: Region) -> Name {
        match self.identity(region) {
            Identity::Object(object, _) => Name::Object(object),
            Identity::Function(function) => Name::Function(function),
            Identity::Alias(first) => self.name(first),
            Identity::Ghost(_) => Name::Library,
            Identity::Block { site, .. } | Identity::Stack(site) => Name::Block(site),
            Identity::Arguments(..) => Name::Arguments,
        }
    }
}

pub(crate) fn is_transient(region: Region) -> bool {
    region.0 >= Region::FIRST_TRANSIENT
}

/// Whether a region is a local that no pointer aims at.
pub(crate) fn is_private(region: Region) -> bool {
    region.0 >= FIRST_PRIVATE
}
