//! Unformatted input and output of `<stdio.h>`. A stream is checked for null only.

use airtight_domains::{Int, Lattice, Relation, Width};
use airtight_memory::alarms::Detail;
use airtight_memory::facts::constraints;
use airtight_memory::regions::Ghost;
use airtight_memory::term::Term;
use airtight_prepare::Kind;

use super::operands::{EOF, INT, may_be_null, not_null};
use super::{Model, Use, checks};

const STREAM: &[Kind] = &[Kind::Null];

pub(crate) const MODELS: &[Model] = &[
    Model { names: &["fopen", "popen"], arity: 2, kinds: checks::READS_STRING, run: |call| open(call, 0..2) },
    Model { names: &["fdopen"], arity: 2, kinds: checks::READS_STRING, run: |call| open(call, 1..2) },
    Model { names: &["tmpfile"], arity: 0, kinds: &[], run: |call| open(call, 0..0) },
    Model {
        names: &["fclose", "pclose", "feof", "ferror", "clearerr", "fileno", "rewind", "fseek", "ftell"],
        arity: 1,
        kinds: STREAM,
        run: |call| check_stream(call, 0).and_then(|()| call.give_any()),
    },
    Model { names: &["fflush"], arity: 1, kinds: &[], run: |call| call.give(Int::range(EOF, 0)) },
    Model { names: &["getchar"], arity: 0, kinds: &[], run: |call| call.give(Int::range(EOF, 255)) },
    Model {
        names: &["fgetc", "getc"],
        arity: 1,
        kinds: STREAM,
        run: |call| check_stream(call, 0).and_then(|()| call.give(Int::range(EOF, 255))),
    },
    Model { names: &["putchar"], arity: 1, kinds: &[], run: echo },
    Model {
        names: &["fputc", "putc", "ungetc"],
        arity: 2,
        kinds: STREAM,
        run: |call| check_stream(call, 1).and_then(|()| echo(call)),
    },
    Model { names: &["puts"], arity: 1, kinds: checks::READS_STRING, run: puts },
    Model {
        names: &["fputs"],
        arity: 2,
        kinds: checks::READS_STRING,
        run: |call| check_stream(call, 1).and_then(|()| puts(call)),
    },
    Model { names: &["fgets"], arity: 3, kinds: checks::WRITES, run: fgets },
    Model {
        names: &["gets"],
        arity: 1,
        kinds: checks::WRITES,
        run: |call| read_line(call, &Term::constant(call.largest()), 0),
    },
    Model { names: &["fread"], arity: 4, kinds: checks::WRITES, run: fread },
    Model { names: &["fwrite"], arity: 4, kinds: checks::LOOKS, run: fwrite },
];

pub(crate) fn check_stream(call: &mut Use, at: usize) -> Option<()> {
    let stream = call.argument(at);
    let valid = not_null(&stream);
    if may_be_null(&stream) {
        call.fail(Kind::Null, valid.is_none(), |memory| Detail::Stream(memory.aim(&stream.value)));
    }
    valid.map(|_| ())
}

/// `names` are the places of the arguments that are strings.
fn open(call: &mut Use, mut names: std::ops::Range<usize>) -> Option<()> {
    names.try_for_each(|at| call.length(&call.argument(at)).map(|_| ()))?;
    call.give_own_or_null(Ghost::Stream)
}

fn echo(call: &mut Use) -> Option<()> {
    let character = call.integer(0).int().wrap(Width::unsigned(8));
    call.give(character.join(&Int::constant(EOF)))
}

fn puts(call: &mut Use) -> Option<()> {
    call.length(&call.argument(0))?;
    call.give(Int::range(EOF, INT.greatest()))
}

fn fgets(call: &mut Use) -> Option<()> {
    check_stream(call, 2)?;
    let room = call.integer(1);
    if room.int().low() <= 0 {
        call.give(Term::constant(0));
    }
    let most = constraints::assume_sign(call.memory, &mut call.state, room, Relation::Greater)?.plus(-1);
    read_line(call, &most, most.int().low().min(1))
}

/// A read that fails leaves the characters that it had got, without a terminator.
fn read_line(call: &mut Use, most: &Term, least: i128) -> Option<()> {
    let to = call.argument(0);
    call.case(|call| {
        let length = call.between(&Term::constant(least), most)?;
        let line = call.raw_text(&length)?;
        call.write(&to, &line)?;
        call.give(not_null(&to)?)
    });
    call.write_perhaps(&to, most)?;
    call.give(Term::constant(0))
}

/// The bytes of `count` elements of `size` bytes.
pub(crate) fn total(count: &Term, size: &Term) -> Term {
    match (count.value.as_constant(), size.value.as_constant()) {
        (_, Some(size)) => count.times(size),
        (Some(count), _) => size.times(count),
        _ => count.int().multiply(size.int()).into(),
    }
}

/// A short read fills the elements that it counts, and may write a part of the next.
fn fread(call: &mut Use) -> Option<()> {
    check_stream(call, 3)?;
    let (to, size, count) = (call.argument(0), call.size(1)?, call.size(2)?);
    if size.int().contains(0) {
        call.give(Term::constant(0));
    }
    call.case(|call| {
        call.write(&to, &call.any_bytes(total(&count, &size)))?;
        call.give(count.clone())
    });
    let got = call.between(&Term::constant(0), &count.plus(-1))?;
    call.write_perhaps(&to, &total(&count, &size))?;
    call.write(&to, &call.any_bytes(total(&got, &size)))?;
    call.give(got)
}

/// Like a copy, it may move bytes that are not initialised, such as padding.
fn fwrite(call: &mut Use) -> Option<()> {
    check_stream(call, 3)?;
    let (size, count) = (call.size(1)?, call.size(2)?);
    let bytes = call.read(&call.argument(0), &total(&count, &size), false)?.content;
    bytes.for_each_cell(0, bytes.size(), &mut |cell| call.memory.escape(&cell.value));
    let written = call.between(&Term::constant(0), &count)?;
    call.give(written)
}
