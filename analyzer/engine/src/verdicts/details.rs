//! The values behind an alarm, in words.

use airtight_domains::Int;
use airtight_ir::Program;
use airtight_memory::alarms::{Aim, Condition, Detail, Misfit, Name, Shown, Wanted};

fn plural(count: &Int, noun: &str) -> String {
    format!("{count} {noun}{}", if count.as_constant() == Some(1) { "" } else { "s" })
}

fn addresses(low: i128, high: i128) -> String {
    if low == high { format!("{low:#x}") } else { format!("{low:#x}..={high:#x}") }
}

fn name(program: &Program, name: Name) -> String {
    match name {
        Name::Object(object) if program.objects[object].name.is_empty() => "a temporary".to_owned(),
        Name::Object(object) => format!("`{}`", program.objects[object].name),
        Name::Function(function) => format!("the function `{}`", program.functions[function].name),
        Name::Block(site) => format!("the block from `{}`", program.sites[site].text),
        Name::Arguments => "the list of arguments".to_owned(),
        Name::Library => "the library's own data".to_owned(),
    }
}

/// The predicate of a sentence about a pointer.
fn aim(program: &Program, aim: &Aim) -> String {
    let Aim::Known { names, regions, addresses: plain, dangles } = aim else { return "is unknown".to_owned() };
    let mut parts: Vec<String> = names.iter().map(|&it| format!("into {}", name(program, it))).collect();
    parts.dedup();
    if *regions > names.len() {
        parts = vec![format!("into one of {regions} objects")];
    }
    parts.extend(plain.within(0, 0).then_some("null".to_owned()).filter(|_| !plain.is_empty()));
    parts.extend((!plain.within(0, 0)).then(|| addresses(plain.low(), plain.high())));
    parts.extend(dangles.then(|| "into an object that has ended".to_owned()));
    let verb = if parts.first().is_some_and(|first| first.starts_with("into")) { "points" } else { "is" };
    format!("{verb} {}", parts.join(" or "))
}

fn misfit(misfit: Misfit) -> String {
    let needs = |wanted| match wanted {
        Wanted::Bits(bits) => format!("needs an integer or a pointer of {bits} bits"),
        Wanted::Double => "needs a `double`".to_owned(),
        Wanted::LongDouble => "needs a `long double`".to_owned(),
    };
    match misfit {
        Misfit::Missing => "has no argument".to_owned(),
        Misfit::MaybeMissingInList => "may have no argument in the list".to_owned(),
        Misfit::Wrong(wanted, at) => format!("{}, which argument {at} is not", needs(wanted)),
        Misfit::MaybeWrongInList(wanted) => format!("{}, which its argument in the list may not be", needs(wanted)),
    }
}

fn condition(Condition { is_sufficient, ways }: &Condition) -> String {
    format!("it {} when `{}`", if *is_sufficient { "fails" } else { "may fail" }, ways.join("` or `"))
}

pub(super) fn describe(program: &Program, detail: &Detail) -> String {
    let (name, aim) = (|it: &Name| name(program, *it), |it: &Aim| aim(program, it));
    let function = |id: &airtight_ir::FunctionId| &program.functions[*id].name;
    match detail {
        Detail::Nothing => String::new(),
        Detail::When(detail, when) => format!("{}; {}", describe(program, detail), condition(when)),

        Detail::Pointer(it) => format!("the pointer {}", aim(it)),
        Detail::TwoPointers([a, b]) => format!("one {}, and the other {}", aim(a), aim(b)),
        Detail::Overlap([to, from]) if aim(to) == aim(from) => {
            format!("the destination {}, and so may the source", aim(to))
        }
        Detail::Overlap([to, from]) => {
            format!("the destination {}, and the source {}, which may be the same memory", aim(to), aim(from))
        }
        Detail::PartialOverlap => "one side may start inside the other".into(),
        Detail::UnalignedAddress { aim: it, needed } => {
            format!("the pointer {}, and its type needs a multiple of {needed}", aim(it))
        }
        Detail::Unaligned { name: it, position, known, needed } => {
            format!(
                "it is at byte {position} of {}, which is aligned to {known}, and its type needs {needed}",
                name(it)
            )
        }
        Detail::OutsideRegisters { low, high } => {
            format!("the address {} is not inside a register region; `--mmio` declares one", addresses(*low, *high))
        }
        Detail::Index { name: object, member, is_row, values, count } => {
            let object = object.as_ref().map_or("the registers".to_owned(), name);
            let array = if member.is_empty() { object } else { format!("`{member}`") };
            let array = if *is_row { format!("a row of {array}") } else { array };
            match count.map(|count| Int::constant(count.into())) {
                Some(count) => format!("the index is {values}, and {array} has {}", plural(&count, "element")),
                None => format!("the index into {array} is {values}"),
            }
        }
        Detail::OutsideRegion { name: it, size, position, sizes } => {
            let has = sizes.as_ref().map_or("an unknown size".to_owned(), |sizes| plural(sizes, "byte"));
            format!("it takes {} at offset {position} of {}, which has {has}", plural(size, "byte"), name(it))
        }
        Detail::OutsideWindow { name: it, size, offset, window } => {
            let (size, room) =
                (plural(size, "byte"), window.map_or("the rest".to_owned(), |it| plural(&Int::constant(it), "byte")));
            format!("it takes {size} at offset {offset} of a member or row that has {room}, inside {}", name(it))
        }
        Detail::OutsideContract(it) => format!("it may leave the part of {} that the contract calls valid", name(it)),
        Detail::Ended(it) => format!("{} has ended", name(it)),
        Detail::Freed(it) => format!("{} may have been freed", name(it)),
        Detail::Constant(it) => format!("{} is constant", name(it)),
        Detail::Unset { never: true } => "it has not been given a value".into(),
        Detail::Unset { never: false } => "on some paths it has not been given a value".into(),

        Detail::Result { values, width } => {
            let result = if *values == Int::ANY { "too large".to_owned() } else { values.hull().to_string() };
            format!("the result is {result}, and the type holds {}", width.any())
        }
        Detail::FloatResult { value, width } => format!("the value is {value}, and the type holds {}", width.any()),
        Detail::Divisor(values) => format!("the divisor is {values}"),
        Detail::LeastByMinusOne(width) => format!("the dividend can be {} and the divisor -1", width.least()),
        Detail::ShiftCount { count, bits } => format!("the count is {count}, and the type has {bits} bits"),
        Detail::Shifted(values) => format!("the shifted value is {values}"),
        Detail::ArraySize(sizes) => format!("the array's size is {sizes} bytes"),

        Detail::Mismatch { function: id, used, arguments } => {
            let (own, used) = (&program.types[program.functions[*id].ty].name, &program.types[*used].name);
            format!("`{}` has type `{own}`, and is called as `{used}` with {arguments} arguments", function(id))
        }
        Detail::OtherType => "the function has another type than it is called with".into(),
        Detail::NotItsArguments(it) => format!("these are not the arguments of `{it}`"),
        Detail::Callback { aim: it, pointers } => {
            format!("the callback {}, and must be a function of {pointers} pointers", aim(it))
        }
        Detail::ThreadFunction(it) => format!("the thread's function {}", aim(it)),
        Detail::WiderArgument => "the argument may have a wider type".into(),
        Detail::ConfusedArgument => "a float and an integer may be confused".into(),
        Detail::ListNotStarted => "the list was not started".into(),
        Detail::Conversion { spelling, misfit: it } => format!("`{spelling}` {}", misfit(*it)),
        Detail::Stream(it) => format!("the stream {}", aim(it)),
        Detail::ZeroArgument(values) => format!("the argument is {values}, and must not be 0"),
        Detail::Character(values) => {
            format!("the character is {values}, and must be `EOF` or 0..=255; a cast to `unsigned char` ensures that")
        }
        Detail::FailedAssertion => "this call reports a failed assertion".into(),

        Detail::Allocation => "memory is allocated here; `--allow heap` permits that".into(),
        Detail::Recursion(id) => format!("`{}` is already running; `--allow recursion` permits that", function(id)),
        Detail::PossibleRecursion => "the function may call itself; `--allow recursion` permits that".into(),
        Detail::Unmodelled(what) => format!("there is no model of {what}"),
        Detail::UnreadableFormat(cause) => cause.clone(),
        Detail::SharedBlock => "the entry, a task or a handler may still use the block".into(),
        Detail::SharedTokenizer => "another task or handler may use `strtok` too".into(),

        Detail::Clause(site, values) => {
            let show = |(name, value): (&str, &Shown)| match value {
                Shown::Int(int) => format!("`{name}` is {int}"),
                Shown::Float(float) => format!("`{name}` is {float}"),
                Shown::Pointer(it) => format!("`{name}` {}", aim(it)),
            };
            program.sites[*site].text.lines().zip(values).map(show).collect::<Vec<_>>().join(", and ")
        }
        Detail::NotAssignable { name: it, function: id, is_listed: true } => {
            format!("{} may be written outside the part that the `assigns` of `{}` lists", name(it), function(id))
        }
        Detail::NotAssignable { name: it, function: id, is_listed: false } => {
            format!("{} is not in the `assigns` of `{}`", name(it), function(id))
        }
        Detail::UnknownStore => "it stores through a pointer of which nothing is known, or calls through one".into(),
        Detail::OtherRanges => "the function calls itself with other ranges, which only `--modular` follows".into(),
        Detail::EarlierTerminator => "an earlier terminator may lie in its array".into(),
        Detail::UnalignedPair => "one of two pointers may not be aligned for its type".into(),
        Detail::UnknownHandle(it) => format!("no call is known to have made the handle, which {}", aim(it)),
        Detail::UnknownTask(it) => format!("the pointer {}; `--task` names a task", aim(it)),
    }
}
