//! The regions of memory: what each number stands for.

use airtight_domains::Region;
use airtight_ir::{FunctionId, Id, ObjectId, Program, SiteId, Storage};
use rustc_hash::FxHashMap;

/// What a region is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    /// A variable, with the number of calls of its function that were already under way.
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
}

/// State that no variable of the program holds. Each is one pointer-sized cell, unless it is opaque.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ghost {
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
    pub const ALL: [Self; 8] = [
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
    pub fn is_opaque(self) -> bool {
        matches!(self, Self::Text | Self::Stream)
    }
}

/// Numbers the regions of one pass. Variables and functions have the same numbers in every pass.
pub(crate) struct Regions<'a> {
    program: &'a Program,
    made: Vec<Identity>,
    stack_sites: Vec<SiteId>,
    numbers: FxHashMap<Identity, Region>,
}

impl<'a> Regions<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, made: Vec::new(), stack_sites: Vec::new(), numbers: FxHashMap::default() }
    }

    fn objects(&self) -> u32 {
        self.program.objects.len() as u32
    }

    pub fn of_object(&self, object: ObjectId) -> Region {
        match self.program.objects[object].storage {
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
            Identity::Object(..) | Identity::Block { .. } | Identity::Stack(_) | Identity::Arguments(..) => {
                let next = Region(Region::FIRST_TRANSIENT + self.objects() + self.made.len() as u32);
                *self.numbers.entry(identity).or_insert_with(|| {
                    self.made.push(identity);
                    self.stack_sites.extend(if let Identity::Stack(site) = identity { Some(site) } else { None });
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
            Some(ghost) => Identity::Ghost(Ghost::ALL[ghost]),
            None => Identity::Function(FunctionId::new(beyond)),
        }
    }

    /// The calls of `alloca` in a function that have been reached.
    pub fn stack_sites(&self, function: Option<FunctionId>) -> Vec<SiteId> {
        self.stack_sites.iter().copied().filter(|&site| self.program.sites[site].function == function).collect()
    }

    /// Whether the region has the same number in every pass.
    pub fn is_lasting(&self, region: Region) -> bool {
        region.0 < Region::FIRST_TRANSIENT + self.objects()
    }

    pub fn object_id(&self, region: Region) -> Option<ObjectId> {
        if let Identity::Object(object, _) = self.identity(region) { Some(object) } else { None }
    }

    pub fn object(&self, region: Region) -> Option<&'a airtight_ir::Object> {
        self.object_id(region).map(|object| &self.program.objects[object])
    }

    /// The size in bytes, unless it is known only when the program runs.
    pub fn fixed_size(&self, region: Region) -> Option<u64> {
        match self.identity(region) {
            Identity::Object(object, _) => self.program.objects[object].size.map(|size| size.0),
            Identity::Function(_) => Some(0),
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
            Identity::Ghost(_) | Identity::Arguments(..) => 8,
            Identity::Block { .. } | Identity::Stack(_) => self.program.machine.max_align.0,
        }
    }

    /// Whether it stands for several blocks, so that no store to it is strong.
    pub fn is_summary(&self, region: Region) -> bool {
        matches!(
            self.identity(region),
            Identity::Block { slot: None, .. } | Identity::Stack(_) | Identity::Ghost(Ghost::Text | Ghost::Stream)
        )
    }

    /// Whether it is static, read-only and defined here, so that states need not hold it.
    pub fn is_constant(&self, region: Region) -> bool {
        !is_transient(region)
            && self
                .object(region)
                .is_some_and(|object| object.read_only && !matches!(object.storage, Storage::External { .. }))
    }

    /// How a message calls it.
    pub fn name(&self, region: Region) -> String {
        match self.identity(region) {
            Identity::Object(object, _) => match &*self.program.objects[object].name {
                "" => "a temporary".to_owned(),
                name => format!("`{name}`"),
            },
            Identity::Function(function) => format!("the function `{}`", self.program.functions[function].name),
            Identity::Ghost(_) => "the library's own data".to_owned(),
            Identity::Block { site, .. } | Identity::Stack(site) => {
                format!("the block from `{}`", self.program.sites[site].text)
            }
            Identity::Arguments(..) => "the list of arguments".to_owned(),
        }
    }
}

pub(crate) fn is_transient(region: Region) -> bool {
    region.0 >= Region::FIRST_TRANSIENT
}
