//! One translation unit: its names, what it declares on demand, and the order of its parts.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use airtight_engine::Kind;
use airtight_frontend::{FunctionForm, Omission, Transcript};
use airtight_ir::{FileId, FunctionId, Linkage, ObjectId, Position, Program, SiteId, Storage, Table};

use crate::functions::Frame;
use crate::guards::{Covered, Guards, Promise};
use crate::runtime::{self, Needs};
use crate::{Options, syntax};

/// What all units share.
pub struct Whole<'a> {
    pub program: &'a Program,
    pub options: &'a Options,
    pub transcripts: BTreeMap<FileId, &'a Transcript>,
    pub guards: Guards,
    /// Whether pointers carry their bounds.
    pub tracks: bool,
    /// Whether `assigns` clauses are tested.
    pub has_frames: bool,
    /// The names with linkage, which a local must not hide.
    pub linked: HashSet<&'a str>,
    /// The functions with external linkage and a body.
    pub defined: HashSet<&'a str>,
    lines: Table<FileId, OnceCell<Vec<&'a str>>>,
    /// Every name of the user's, which a generated one must avoid.
    names: HashSet<&'a str>,
}

impl<'a> Whole<'a> {
    pub fn new(program: &'a Program, transcripts: &'a [Transcript], guards: &Guards, options: &'a Options) -> Self {
        let units: HashMap<_, _> = program.files.iter().map(|(id, file)| (file.path.to_string_lossy(), id)).collect();
        let transcripts = transcripts.iter().filter_map(|it| Some((*units.get(it.file.as_str())?, it))).collect();
        let (objects, functions) = (program.objects.values(), program.functions.values().iter().map(|it| &*it.name));
        let with_linkage = objects.iter().filter(|object| object.linkage != Linkage::None);
        let linked = with_linkage.map(|object| &*object.name).chain(functions.clone()).collect();
        let names = objects.iter().map(|object| &*object.name).chain(functions).collect();
        let exported =
            program.functions.values().iter().filter(|it| it.body.is_some() && it.linkage == Linkage::External);
        let (defined, lines) =
            (exported.map(|it| &*it.name).collect(), program.files.iter().map(|_| OnceCell::new()).collect());
        Self {
            program,
            options,
            transcripts,
            guards: guards.clone(),
            tracks: guards.need_bounds(),
            has_frames: crate::contracts::has_frames(program, guards, options),
            linked,
            defined,
            lines,
            names,
        }
    }

    pub fn line(&self, at: Position) -> &'a str {
        let lines = self.lines[at.file].get_or_init(|| self.program.files[at.file].text.lines().collect());
        lines.get((at.line as usize).wrapping_sub(1)).copied().unwrap_or_default()
    }

    pub fn form(&self, id: FunctionId) -> Option<&'a FunctionForm> {
        let function = &self.program.functions[id];
        self.transcripts.get(&function.unit)?.functions.get(&*function.name)
    }
}

/// A unit as C.
pub struct Written {
    pub text: String,
    pub covered: Covered,
    pub needs: Needs,
}

/// The parts of a unit, in the order in which C needs them.
#[derive(Default)]
pub struct Parts {
    pub types: Vec<String>,
    pub declarations: Vec<String>,
    pub constants: Vec<String>,
    pub data: Vec<String>,
    pub code: Vec<String>,
}

pub struct Writer<'a> {
    pub whole: &'a Whole<'a>,
    pub program: &'a Program,
    pub unit: FileId,
    pub parts: Parts,
    pub frame: Frame,
    pub needs: Needs,
    /// The C names of the static objects that have been declared.
    pub objects: HashMap<ObjectId, String>,
    pub functions: BTreeSet<FunctionId>,
    /// The entries of the unit's table of objects that hold pointers.
    pub holders: Vec<String>,
    /// Generated names, by what they were made for.
    made: HashMap<String, String>,
    taken: HashSet<String>,
    numbers: HashMap<String, usize>,
    covered: Covered,
    omission: Option<Omission>,
}

/// Fails with what keeps the unit from being written from the IR.
pub fn write<'a>(whole: &'a Whole<'a>, unit: FileId, number: usize) -> Result<Written, Omission> {
    let (program, transcript) = (whole.program, whole.transcripts[&unit]);
    transcript.omission.clone().map_or(Ok(()), Err)?;
    let (parts, frame, needs, objects, functions, holders, made, taken, numbers, covered, omission) =
        Default::default();
    #[rustfmt::skip]
    let mut writer = Writer {
        whole, program, unit, parts, frame, needs, objects, functions, holders, made, taken, numbers, covered, omission,
    };
    for (id, object) in program.objects.iter().filter(|(_, object)| object.unit == unit) {
        if let Storage::Static(_) | Storage::External { defined: true } = object.storage {
            writer.define_object(id);
        }
    }
    for (id, function) in program.functions.iter().filter(|(_, function)| function.unit == unit) {
        function.body.iter().for_each(|body| writer.define_function(id, body));
    }
    if !writer.holders.is_empty() {
        let (name, entries) = (format!("airtight_holders_{number}"), writer.holders.concat());
        writer
            .parts
            .data
            .push(format!("const struct airtight_holder {name}[] = {{\n{entries}    {{0, 0, 0, 0}},\n}};"));
        writer.needs.holders.push(name);
    }
    let Writer { parts: Parts { types, declarations, constants, data, code }, covered, needs, omission, .. } = writer;
    let parts = [types, declarations, constants, data, code].into_iter().filter(|part| !part.is_empty());
    let contracts = if needs.contracts { "#include \"airtight_contracts.h\"\n" } else { "" };
    let text = parts.fold(runtime::preamble(&transcript.file, "instrumented") + contracts, |all, part| {
        all + "\n" + part.join("\n").trim_end() + "\n"
    });
    omission.map_or(Ok(Written { text, covered, needs }), Err)
}

impl Writer<'_> {
    /// A name that nothing else in the unit has.
    pub fn fresh(&mut self, stem: &str) -> String {
        let number = self.numbers.entry(stem.to_owned()).or_default();
        loop {
            *number += 1;
            let name = if *number == 1 { stem.to_owned() } else { format!("{stem}_{number}") };
            if !self.whole.names.contains(name.as_str()) && self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    /// Whether the user's sources or the unit have this name.
    pub fn is_taken(&self, name: &str) -> bool {
        self.whole.names.contains(name) || self.taken.contains(name)
    }

    /// The name of something that is declared once, when it is first needed.
    pub fn once(&mut self, key: String, stem: &str, declare: impl FnOnce(&mut Self, &str)) -> String {
        if let Some(name) = self.made.get(&key) {
            return name.clone();
        }
        let name = self.fresh(stem);
        self.made.insert(key, name.clone());
        declare(self, &name);
        name
    }

    /// Gives up writing the unit from the IR.
    pub fn omit(&mut self, what: &str, at: Position) {
        let file = self.program.files[at.file].path.display().to_string();
        self.omission.get_or_insert(Omission { what: what.to_owned(), file, line: at.line });
    }

    /// If a check of one of these kinds is asked for, the caller must guard them all, and gets the site to report.
    pub fn guard(&mut self, site: SiteId, kinds: &[Kind]) -> Option<String> {
        let is_asked = kinds.iter().any(|&kind| self.whole.guards.asks(site, kind));
        self.covered.checks.extend(kinds.iter().filter(|_| is_asked).map(|&kind| (site, kind)));
        is_asked.then(|| self.site(site))
    }

    /// Records that an assertion has been written for a check of kind `contract`.
    pub fn keep_promise(&mut self, site: SiteId, promise: Promise) {
        self.covered.promises.insert((site, promise));
    }

    pub fn site(&mut self, id: SiteId) -> String {
        self.site_with_text(id, id)
    }

    /// The line of one site, with the text of another.
    pub fn site_with_text(&mut self, id: SiteId, text: SiteId) -> String {
        let (site, text) = (&self.program.sites[id], &self.program.sites[text].text);
        let file = self.program.files[site.position.file].path.to_string_lossy();
        let (file, line) = (syntax::string(file.as_bytes()), site.position.line);
        let value = format!("{{{file}, {line}, {}}}", syntax::string(text.as_bytes()));
        let name = self.once(value.clone(), &format!("line_{line}"), |this, name| {
            this.parts.constants.push(format!("static const struct airtight_site {name} = {value};"));
        });
        format!("&{name}")
    }

    pub fn assert(&mut self, site: &str, kind: Kind, condition: &str) {
        self.emit(format!("AIRTIGHT_ASSERT({site}, {}, {})", runtime::constant(kind), syntax::bare(condition)));
    }
}
